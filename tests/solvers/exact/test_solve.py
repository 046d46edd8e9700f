import subprocess
import sys
from dataclasses import replace

import pytest

from solvers.exact.pools import pools_of
from solvers.exact.scope import whole_day
from solvers.exact.solve import candidates_of, solve_whole
from solvers.exact.subproblem import Subproblem
from solvers.features import Declined
from solvers.problem import Truck
from solvers.run import Incumbent, Run
from solvers.stop import Stop
from tests.solvers.engines.small_days import day, order


def run_of(problem):
    return Run(problem, Stop(600), Incumbent(problem))


@pytest.mark.parametrize(
    "enter",
    [
        lambda run: candidates_of(run, 1000),
        lambda run: Subproblem(run.problem, run.incumbent.best, [0]),
        lambda run: solve_whole(run, candidates_of(run_of(day([order(10)], [10], 1)), 1000)),
    ],
)
def test_every_way_in_refuses_a_day_that_the_models_do_not_take(enter):
    promised = day([replace(order(10), promised=True)], [10], 1)
    with pytest.raises(Declined) as refusal:
        enter(run_of(promised))
    assert refusal.value.features == ["promised_orders"]


def test_trucks_share_a_pool_unless_they_differ_once_they_have_set_out():
    truck = Truck("T", 8000)
    trucks = [
        truck,
        replace(truck, available_from=600, features=frozenset({"unasked"})),
        replace(truck, available_until=36_000),
        replace(truck, capacity=9000),
        replace(truck, out_of_service=True),
    ]
    pools = pools_of(whole_day(day([order(10)], [10], trucks), (), 0.0))
    assert [list(pool.entries.values()) for pool in pools] == [[[0], [1]], [[2]], [[3]]]


def test_asking_what_it_takes_loads_no_solver():
    code = "import sys, solvers.exact; print({'numba', 'ortools'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
