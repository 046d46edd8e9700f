from dataclasses import replace

import pytest

from solvers.engines.registry import engines
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.exhaustive import live_case, tiny_case
from tests.random_problems import random_problem
from tests.solvers.engines.small_days import MASOUD_1, ZHANG_1

AMPLE = 600
"""Seconds. These runs end by a proof, a count or a request, never by the clock."""

SLACK = 1e-4


@pytest.mark.parametrize("seed", range(12))
def test_it_proves_the_exhaustive_optimum_and_returns(seed):
    problem, best = tiny_case(seed)
    result = solve(problem, Stop(AMPLE), options=Options(threads=1 + seed % 2))
    assert result.rejected == ()
    assert result.optimal
    assert result.cost == pytest.approx(best.cost, abs=SLACK)


@pytest.mark.parametrize("seed", range(16))
def test_on_a_live_day_no_engine_beats_the_optimum_and_no_bound_exceeds_it(seed):
    problem, best = live_case(seed)
    for name in (name for name, engine in engines().items() if not engine.refusals(problem)):
        result = solve(problem, Stop(1, iterations=300), engine=name, options=Options(threads=1))
        assert result.rejected == ()
        assert result.verdict.valid
        assert result.verdict.rank >= (0, 0, best.cost - SLACK)
        assert (result.lower_bound or 0) <= best.cost + SLACK


def test_it_proves_what_the_bounds_alone_cannot():
    result = solve(replace(MASOUD_1, trucks=MASOUD_1.trucks[:15]), Stop(AMPLE))
    assert (result.cost, result.optimal) == (195, True)


def test_it_serves_the_first_day_of_zhang_and_zeng_with_16_trucks():
    def stop_there(result):
        totals = result.verdict.totals
        if totals.trucks_used <= 16 and not totals.unserved_volume:
            stop.request()

    stop = Stop(AMPLE)
    totals = solve(ZHANG_1, stop, on_plan=stop_there, options=Options(threads=1)).verdict.totals
    assert (totals.unserved_volume, totals.trucks_used) == (0, 16)


def test_even_its_first_plan_has_a_bound():
    def note(result):
        reports.append(result)
        stop.request()

    stop, reports = Stop(AMPLE), []
    result = solve(random_problem(3, orders=60, trucks=30, plants=3), stop, on_plan=note)
    assert 0 < reports[0].lower_bound <= result.lower_bound <= result.cost


@pytest.mark.parametrize(("orders", "threads"), [(6, 1), (6, 2), (30, 2)])
def test_the_same_seed_threads_and_iterations_give_the_same_plan_and_bound(orders, threads):
    problem, options = random_problem(5, orders=orders), Options(threads=threads)
    first, second = (solve(problem, Stop(AMPLE, 500), 7, options=options) for _ in range(2))
    assert first.trips
    assert (first.trips, first.lower_bound) == (second.trips, second.lower_bound)
