import random

import pytest

from solvers.checker import check
from solvers.exact.candidates import Candidates
from solvers.exact.driver import Listener, solve_model
from solvers.exact.subproblem import Subproblem
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem


@pytest.mark.parametrize("seed", range(12))
def test_a_subproblem_prices_its_plans_as_the_checker_prices_the_whole_day(seed):
    problem = random_problem(seed, orders=10, trucks=6, plants=3, loads=2)
    incumbent, rng = Incumbent(problem), random.Random(seed)
    run = Run(problem, Stop(600), incumbent, seed, Options(threads=1))
    incumbent.offer(solve(problem, Stop(600, iterations=1), engine="best_fit").trips)
    subproblem = Subproblem(problem, incumbent.best, rng.sample(range(len(problem.orders)), 2))
    scope, plans, bounds = subproblem.scope(rng), [], []

    assert solve_model(Candidates(scope, 10_000), run, Listener(plans.append, bounds.append))

    verdict = check(problem, subproblem.whole_plan(plans[-1]))
    assert verdict.violations == []
    assert incumbent.best.cost - verdict.cost == pytest.approx(scope.cutoff - bounds[-1], abs=1e-3)
