import math
import threading
from dataclasses import replace

import numpy as np
import pytest

from solvers.bounds import conflicts as conflict_bound
from solvers.bounds.backtracking import try_places
from solvers.bounds.branching import BranchAndBound
from solvers.bounds.cells import cells_of
from solvers.bounds.conflicts import Conflicts
from solvers.bounds.feasibility import FeasibilityTest
from solvers.bounds.load_tables import load_tables_of
from solvers.bounds.quick import quick_bound
from solvers.bounds.rounding import cost_step
from solvers.bounds.subgradient import _iterate
from solvers.bounds.tighten import expected_seconds, lower_bound, tighten, warm_up
from solvers.features import FEATURES, Feature, Takes
from solvers.plan import Lock, Trip
from solvers.problem import NO_LIMIT, PRESETS, Heading, Order, Plant, Roads
from solvers.run import Incumbent, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.exhaustive import live_case, optimum, tiny_case
from tests.random_problems import HOUR, random_problem
from tests.solvers.bounds.days import day, dual_of, network_bound, rush

SEEDS = range(30)


@pytest.fixture(scope="module", autouse=True)
def compiled():
    warm_up()


def run_of(problem, trips=(), seconds=5.0):
    incumbent = Incumbent(problem)
    incumbent.offer(trips)
    return Run(problem, Stop(seconds), incumbent)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_exceeds_the_optimum(seed):
    problem, best = tiny_case(seed)
    run = run_of(problem, seconds=0.15)
    tighten(run)
    assert quick_bound(problem) <= run.incumbent.lower_bound <= best.cost + 1e-6


@pytest.mark.parametrize("seed", range(12))
def test_no_bound_exceeds_the_optimum_of_a_live_day(seed):
    problem, best = live_case(seed)
    run = run_of(problem, seconds=0.1)
    tighten(run)
    assert run.incumbent.lower_bound <= best.cost + 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_no_bound_exceeds_the_optimum_of_a_day_that_is_planned_late(seed):
    problem = replace(tiny_case(seed)[0], now=8 * HOUR + 900 * (seed % 4))
    run = run_of(problem, seconds=0.1)
    tighten(run)
    assert run.incumbent.lower_bound <= optimum(problem).cost + 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_branching_alone_never_passes_the_optimum(seed):
    problem, best = tiny_case(seed)
    run = run_of(problem)
    if tables := load_tables_of(problem):
        dual, multipliers = dual_of(tables, cells_of(tables)[-1], run.incumbent.best.cost)
        BranchAndBound(run, dual, multipliers, []).raise_bound(Stop(0.05))
    assert (run.incumbent.lower_bound or 0) <= best.cost + 1e-6


@pytest.mark.parametrize("seed", range(20))
def test_bounds_hold_for_a_searched_plan_whatever_the_cells(seed):
    problem = random_problem(seed, orders=8, trucks=5, step=1 if seed % 2 else 60)
    found = solve(problem, Stop(5, iterations=300), engine="search")
    assert quick_bound(problem) <= found.cost + 1e-6
    for level in (0, -1):
        assert network_bound(problem, level) <= found.cost + 1e-6
    served = [
        index
        for index, pours in enumerate(found.verdict.timeline.by_order)
        if sum(pour.trip.volume for pour in pours) == problem.orders[index].volume
    ]
    if served:
        assert FeasibilityTest(load_tables_of(problem)).fits(served, 10**6, Stop()) is not False


def test_the_network_sees_that_orders_compete_for_trucks():
    problem = day(rush(5), trucks=2)
    assert quick_bound(problem) == 0
    assert network_bound(problem) == pytest.approx(24, abs=0.5)


def test_the_network_counts_trucks_that_are_out_together():
    problem = day(rush(3), trucks=5, costs=PRESETS["balanced"])
    assert quick_bound(problem) == 3 * 20 + 60
    assert network_bound(problem) == pytest.approx(3 * 20 + 3 * 60, abs=1)


@pytest.mark.parametrize(("trucks", "size"), [(1, 2), (2, 3), (4, 5)])
def test_conflicts_are_the_least_sets_that_do_not_fit(trucks, size):
    problem = day(rush(5), trucks)
    run = run_of(problem)
    conflicts = Conflicts(run, load_tables_of(problem))
    assert not conflicts.raise_bound(run.stop)
    assert {len(conflict) for conflict in conflicts.found} == {size}
    assert run.incumbent.lower_bound == (5 - trucks) * 8


def test_the_orders_that_no_conflict_rules_out_become_the_plan():
    run = run_of(day(rush(5), trucks=2), seconds=60)
    tighten(run)
    assert len(run.incumbent.best.trips) == 2
    assert run.incumbent.proven


def test_warming_up_leaves_nothing_to_compile():
    problem = random_problem(3, orders=8, trucks=3, plants=3)
    tighten(run_of(problem, seconds=0.3))
    FeasibilityTest(load_tables_of(problem)).fits([0, 1], 100, Stop())
    assert len(_iterate.signatures) == len(try_places.signatures) == 1


def test_orders_do_not_conflict_if_another_is_a_short_cut_between_them():
    orders = [Order(f"O{n}", 8000, at, latest_start=at) for n, at in enumerate((0, 1800, 3600))]
    far = 7200
    roads = Roads(
        to_site=np.array([[600, 600, far], [far, far, 600]]),
        from_site=np.array([[600, far], [far, 600], [600, 600]]),
        between=np.array([[0, far], [far, 0]]),
    )
    plants = (Plant("P", load_seconds=0), Plant("Q", load_seconds=0))
    problem = replace(day(orders, trucks=1), plants=plants, roads=roads)
    assert FeasibilityTest(load_tables_of(problem)).fits([0, 2], 1000, Stop())


def test_it_returns_as_soon_as_the_plan_is_proven():
    trips = [Trip(order, order, 0, 8000, -600, 0) for order in range(2)]
    run = run_of(day(rush(5), trucks=2), trips, seconds=math.inf)
    tighten(run)
    assert run.incumbent.proven


def test_a_request_from_another_thread_stops_it():
    orders = [
        Order(f"O{n}", 8000 * (2 + n % 4), 420 * n, finish_by=420 * n + 5400, max_gap=300)
        for n in range(40)
    ]
    run = run_of(day(orders, trucks=9), seconds=math.inf)
    worker = threading.Thread(target=tighten, args=(run,), daemon=True)
    worker.start()
    worker.join(0.5)
    assert worker.is_alive()
    run.stop.request()
    worker.join(20)
    assert not worker.is_alive()


def test_a_live_day_gets_the_quick_bound_alone():
    problem = day([Order("O", 16_000, 0, max_age=NO_LIMIT)], 1, PRESETS["balanced"])
    lock = Lock("1", Trip(0, 0, 0, 8000, -600, 0), -600, 0, 600, 600, 0, 1200)
    run = run_of(replace(problem, locks=(lock,), now=700))
    tighten(run)
    assert run.incumbent.lower_bound == pytest.approx(60 + 20 + 20)
    assert expected_seconds(run.problem) == math.inf > expected_seconds(problem)


def test_a_bound_needs_no_run_and_no_plan():
    assert lower_bound(day(rush(5), trucks=2), Stop(60)) == 24


@pytest.mark.parametrize("trucks", [(0, 1), (0, 0, 0, 0, 0)], ids=["best", "invalid"])
def test_a_plan_does_not_move_the_bound_off_the_optimum(trucks):
    plan = [Trip(order, truck, 0, 8000, -600, 0) for order, truck in enumerate(trucks)]
    assert lower_bound(day(rush(5), trucks=2), Stop(60), plan) == 24


def test_with_no_time_the_bound_is_the_quick_one():
    problem = day(rush(3), trucks=5, costs=PRESETS["balanced"])
    assert lower_bound(problem, Stop(0)) == quick_bound(problem) == 120


def test_an_unknown_feature_leaves_no_bound_and_no_error(monkeypatch):
    monkeypatch.setitem(FEATURES, "invented", Feature(is_used=lambda _: True))
    problem = day(rush(5), trucks=2, costs=PRESETS["balanced"])
    assert lower_bound(problem, Stop(60)) == cost_step(problem) == 0
    assert expected_seconds(problem) == math.inf


def test_one_that_only_restricts_leaves_the_bounds_but_no_rounding(monkeypatch):
    feature = Feature(is_used=lambda _: True, only_restricts=True)
    monkeypatch.setitem(FEATURES, "invented", feature)
    problem = day(rush(5), trucks=2)
    assert cost_step(problem) == 0
    assert lower_bound(problem, Stop(60)) == pytest.approx(24, abs=1e-3)


def test_conflicts_add_nothing_on_a_day_that_only_the_network_takes(monkeypatch):
    monkeypatch.setattr(conflict_bound, "TAKES", Takes(""))
    run = run_of(replace(day(rush(5), trucks=2), buffer=60))
    assert not Conflicts(run, load_tables_of(run.problem)).raise_bound(run.stop)
    assert run.incumbent.lower_bound is None


def test_a_truck_on_its_way_rules_out_the_network_and_the_step_though_now_does_not():
    late = replace(day(rush(2), trucks=1), now=-900)
    heading = replace(late, trucks=(replace(late.trucks[0], heading=Heading(0, -1000, -800)),))
    assert (expected_seconds(late) < math.inf, cost_step(late)) == (True, 8)
    assert (expected_seconds(heading), cost_step(heading)) == (math.inf, 0)
