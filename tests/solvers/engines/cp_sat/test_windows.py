import random

import pytest

from solvers.checker import check
from solvers.engines.cp_sat.outline import Outline
from solvers.engines.cp_sat.solver import Listener, solve_outline
from solvers.engines.cp_sat.windows import WINDOW_WORK, Cutout, improve_by_windows
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem


def new_run(seed):
    problem = random_problem(seed, orders=10, trucks=6, plants=3, loads=2)
    return Run(problem, Stop(600), Incumbent(problem), seed, Options(threads=1))


def test_windows_build_a_plan_from_nothing_and_claim_no_bound():
    run = new_run(1)
    improve_by_windows(run, 4 * WINDOW_WORK)
    assert run.incumbent.best.trips
    assert run.incumbent.rejected == []
    assert run.incumbent.lower_bound is None


@pytest.mark.parametrize("seed", range(12))
def test_a_window_prices_its_plans_as_the_checker_prices_the_whole_day(seed):
    run, draw = new_run(seed), random.Random(seed)
    problem, incumbent = run.problem, run.incumbent
    incumbent.offer(solve(problem, Stop(600, iterations=1), engine="best_fit").trips)
    cutout = Cutout(problem, incumbent.best, draw.sample(range(len(problem.orders)), 2))
    scope, plans, bounds = cutout.scope(draw), [], []

    assert solve_outline(Outline(scope, 10_000), run, Listener(plans.append, bounds.append))

    verdict = check(problem, cutout.whole_plan(plans[-1]))
    assert verdict.violations == []
    assert incumbent.best.cost - verdict.cost == pytest.approx(scope.ceiling - bounds[-1], abs=1e-3)
