from solvers.engines.cp_sat.lns import SUBPROBLEM_WORK, improve_by_lns
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
from tests.random_problems import random_problem


def test_it_builds_a_plan_from_nothing_and_claims_no_bound():
    problem = random_problem(1, orders=10, trucks=6, plants=3, loads=2)
    run = Run(problem, Stop(600), Incumbent(problem), 1, Options(threads=1))
    improve_by_lns(run, 4 * SUBPROBLEM_WORK)
    assert run.incumbent.best.trips
    assert run.incumbent.rejected == []
    assert run.incumbent.lower_bound is None
