import random
from dataclasses import replace

import pytest

from solvers.engines.cp_sat.engine import MOST_CHOICES, run_alone
from solvers.exact.parameters import suits_slot_model
from solvers.exact.solve import candidates_of
from solvers.plan import Trip
from solvers.problem import Costs, Plant, Truck, Window
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.exhaustive import live_case, optimum, tiny_case
from tests.solvers.engines.small_days import MASOUD_1, MASOUD_2, MINUTE, day, order

AMPLE = 600
"""Seconds. These runs end by a proof or a request, never by the clock."""


def new_run(problem, on_plan=None, threads=1):
    return Run(problem, Stop(AMPLE), Incumbent(problem, on_plan), options=Options(threads=threads))


def assert_proves_alone(problem, cost):
    run = new_run(problem)
    run_alone(run)
    assert run.incumbent.rejected == []
    assert run.incumbent.proven
    assert run.incumbent.best.cost == pytest.approx(cost, abs=1e-4)
    assert (run.incumbent.lower_bound or 0) <= cost + 1e-4


@pytest.mark.parametrize("seed", range(30))
def test_its_optimum_is_the_exhaustive_one(seed):
    problem, best = tiny_case(seed)
    assert_proves_alone(problem, best.cost)


@pytest.mark.parametrize("seed", range(8))
def test_so_it_is_later_in_the_day_with_trucks_on_their_way(seed):
    problem = replace(live_case(seed)[0], locks=(), baseline=())
    assert_proves_alone(problem, optimum(problem).cost)


def like_orders_day(seed):
    draw = random.Random(seed)
    down = (Window(20 * MINUTE, 30 * MINUTE),)
    kinds = [
        order(
            draw.choice([10, 15]),
            5 * draw.randint(0, 4),
            unload_seconds=5 * draw.randint(1, 4),
            latest_start=5 * draw.randint(4, 16),
            max_gap=5 * draw.randint(1, 8),
            wash=5 * draw.randint(0, 1),
            max_truck_wait=0,
        )
        for _ in range(2)
    ]
    truck = Truck("T", 10_000, downtime=draw.choice([(), (), down]))
    plant = Plant("P", opens=0, bays=draw.randint(1, 2), downtime=draw.choice([(), down]))
    problem = day([kinds[0], *kinds], [10, 10, 15], [truck] * 2, plant, Costs(20, 50, 1, 3, 1, 10))
    return replace(problem, buffer=draw.choice([0, 5 * MINUTE]))


@pytest.mark.parametrize("seed", range(8))
def test_so_it_is_where_like_orders_are_counted(seed):
    problem = like_orders_day(seed)
    assert suits_slot_model(candidates_of(new_run(problem), MOST_CHOICES))
    assert_proves_alone(problem, optimum(problem).cost)


def test_a_weight_that_is_no_decimal_is_still_proven():
    orders = [replace(order(10), priority=priority) for priority in (1 / 3, 1 / 7)]
    problem = day(orders, [10, 10], 1, costs=Costs(1e7, 1e7))
    assert_proves_alone(problem, optimum(problem).cost)


@pytest.mark.parametrize(
    ("problem", "trucks", "wait"),
    [(MASOUD_1, 15, 195), (MASOUD_1, 12, 210), (MASOUD_2, 36, 885)],
)
def test_it_proves_the_instances_of_masoud_and_belkasim(problem, trucks, wait):
    problem = replace(problem, trucks=problem.trucks[:trucks])
    result = solve(problem, Stop(AMPLE), engine="cp_sat", options=Options(threads=1))
    assert (result.cost, result.lower_bound, result.optimal) == (wait, wait, True)


def test_a_start_with_small_loads_that_beats_all_full_ones_is_kept():
    slow = replace(order(12, max_age=40), rate=12_000)
    problem = day([slow, order(10, 120)], [10, 10], 2, costs=Costs())
    halves = [Trip(0, truck, 0, 6000, 1800 * truck - 600, 1800 * truck) for truck in range(2)]
    start = [*halves, Trip(1, 0, 0, 10_000, 110 * MINUTE, 120 * MINUTE)]
    assert set(solve(problem, Stop(AMPLE), start=start, engine="cp_sat").trips) == set(start)


@pytest.mark.parametrize("threads", [1, 2])
def test_stopping_it_gives_no_false_proof(threads):
    run = new_run(hard_day(), lambda _: run.stop.request(), threads)
    run_alone(run)
    assert run.incumbent.best.trips
    assert not run.incumbent.proven


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_the_callback_reaches_the_caller(threads):
    def fail(_):
        raise OSError("The disk is full.")

    with pytest.raises(OSError, match="disk"):
        run_alone(new_run(hard_day(), fail, threads))


def hard_day():
    orders = [order(30, start, latest_start=start + 90) for start in range(0, 70, 7)]
    return day(orders, range(11, 21), 4, Plant("P"), Costs())


def test_an_order_that_splits_in_countless_ways_is_too_large_for_a_model():
    trucks = [Truck(f"T{size}", 7001 + size**3) for size in range(12)]
    assert candidates_of(new_run(day([order(5000)], [10], trucks)), 10**9) is None
