import os
from pathlib import Path

import pytest

from benchmarks.cases import Case
from solvers.engines.papers.mip.fix_and_optimize import FixAndOptimize
from solvers.plan import Trip
from solvers.problem import PRESETS
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem
from tests.solvers.engines.small_days import MINUTE, day, order

SHARED = os.environ.get("POURPLAN_SHARED")
ONE_THREAD = Options(threads=1)


def run(problem, stop, **more):
    result = solve(problem, stop, engine="fix_optimize", options=ONE_THREAD, **more)
    assert result.rejected == ()
    return result


def test_it_moves_a_planned_order_to_make_room_for_an_unsatisfied_one():
    orders = [order(10, latest_start=60), order(10, latest_start=0)]
    problem = day(orders, [10, 10], trucks=1, costs=PRESETS["max_volume"])
    start = [Trip(0, 0, 0, 10_000, -10 * MINUTE, 0)]
    assert run(problem, Stop(300, iterations=1), start=start).cost == 0


def test_an_iteration_leaves_the_orders_that_do_not_overlap_as_they_were():
    orders = [order(80, latest_start=0), order(10, start=900)]
    problem = day(orders, [10, 10], trucks=3)
    needlessly_late = Trip(1, 0, 0, 10_000, 920 * MINUTE, 930 * MINUTE)
    result = run(problem, Stop(300, iterations=1), start=[needlessly_late])
    assert result.verdict.totals.unserved_volume == 0
    assert needlessly_late in result.trips


def test_it_builds_a_plan_from_the_empty_one():
    problem = day([order(20, start=30 * n) for n in range(4)], [10] * 4, trucks=3)
    incumbent = Incumbent(problem)
    FixAndOptimize(Run(problem, Stop(), incumbent, options=ONE_THREAD)).build(Stop(300))
    assert incumbent.best.verdict.totals.unserved_volume == 0


@pytest.mark.parametrize("seed", range(8))
def test_subproblems_keep_every_rule_around_the_fixed_trips(seed):
    problem = random_problem(seed, orders=8, trucks=5, step=1 if seed % 2 else 60)
    incumbent = Incumbent(problem)
    FixAndOptimize(Run(problem, Stop(), incumbent, options=ONE_THREAD)).build(Stop(300))
    assert incumbent.rejected == []


@pytest.mark.skipif(not SHARED, reason="POURPLAN_SHARED is not set")
def test_it_reaches_the_papers_volume_on_kinables_instance():
    problem, stop = Case(Path(SHARED, "cdplib", "A_3_10_2.rmc")).day().problem, Stop(300)

    def stop_at_the_optimum(result):
        if result.verdict.totals.served_volume >= 230_000:
            stop.request()

    result = run(problem, stop, on_plan=stop_at_the_optimum)
    assert result.verdict.totals.served_volume == 230_000
