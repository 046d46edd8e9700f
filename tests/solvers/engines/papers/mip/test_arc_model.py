from dataclasses import replace

import pytest

from solvers.engines.papers.mip.arc_model import ArcModel
from solvers.exact.candidates import Candidates, TooLarge
from solvers.exact.driver import Listener, solve_model
from solvers.exact.scope import whole_day
from solvers.problem import PRESETS, Plant, Truck
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
from tests.exhaustive import tiny_case
from tests.solvers.engines.small_days import MINUTE, day, order, pours


def candidates_of(problem):
    return Candidates(whole_day(problem, (), Incumbent(problem).best.cost), 10_000)


def solved(problem):
    """By the arc-flow model alone, from the empty plan."""
    incumbent, candidates = Incumbent(problem), candidates_of(problem)
    run = Run(problem, Stop(120), incumbent, options=Options(threads=1))
    listener = Listener(incumbent.offer, incumbent.raise_bound)
    solve_model(candidates, run, listener, built=ArcModel(candidates, 10_000))
    assert incumbent.rejected == []
    assert incumbent.proven
    return incumbent.best


@pytest.mark.parametrize("seed", range(40))
def test_its_optimum_is_that_of_an_exhaustive_search(seed):
    problem, best = tiny_case(seed)
    assert solved(problem).cost == pytest.approx(best.cost, abs=1e-4)


def test_one_truck_revisits_a_site():
    best = solved(day([order(30, unload_seconds=10)], [10], trucks=1))
    assert pours(best.trips) == [0, 30, 60]


@pytest.mark.parametrize(("bays", "site_wait"), [(1, 10 + 20), (2, 10), (3, 0)])
def test_loadings_queue_for_the_bays(bays, site_wait):
    plant = Plant("P", opens=-20 * MINUTE, bays=bays, load_seconds=10 * MINUTE)
    assert solved(day([order(10)] * 3, [10] * 3, 3, plant)).cost == site_wait


@pytest.mark.parametrize(("max_age", "served"), [(25, 10_000), (24, 0)])
def test_concrete_is_poured_before_it_is_too_old(max_age, served):
    problem = day([order(10, max_age=max_age)], [10], trucks=1)
    assert solved(problem).verdict.totals.served_volume == served


@pytest.mark.parametrize(("allow_partial", "served"), [(True, 20_000), (False, 0)])
def test_an_order_that_cannot_be_finished_is_served_in_part_if_it_may_be(allow_partial, served):
    wanted = order(30, allow_partial=allow_partial, finish_by=30)
    assert solved(day([wanted], [10], trucks=3)).verdict.totals.served_volume == served


def test_only_the_last_load_is_short():
    trucks = [Truck("small", 6000), Truck("large", 10_000)]
    problem = day([order(13, max_gap=0)], [10], trucks, costs=PRESETS["max_volume"])
    trips = sorted(solved(problem).trips, key=lambda trip: trip.pour_start)
    assert [trip.volume for trip in trips] in ([6000, 7000], [10_000, 3000])


def test_every_row_is_linear():
    built = ArcModel(candidates_of(tiny_case(1)[0]), 10_000)
    list(built.build())
    rows = built.model.proto.constraints
    assert len(rows) > 10
    assert all(row.has_linear() and not row.enforcement_literal for row in rows)


def test_too_many_arcs_are_not_built():
    problem = replace(day([order(100)] * 3, [10] * 3, trucks=4), costs=PRESETS["max_volume"])
    with pytest.raises(TooLarge):
        list(ArcModel(candidates_of(problem), most_arcs=100).build())
