"""Days that are short of trucks."""

from dataclasses import replace

import numpy as np
import pytest

from solvers.checker import check
from solvers.engines.search.shortage import Shortage
from solvers.kernels.sequence.chain import SequenceChain
from solvers.kernels.timetable.packing import PackingChain
from solvers.problem import Costs, Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
from tests.random_problems import HOUR, MINUTE
from tests.solvers.engines.search.days import (
    full_day,
    producer_day,
    producer_day_in_traffic,
    searched,
    volume_day,
)


def peak_day(trucks=16):
    """Four pours of all day, and at ten o'clock four more. Each needs four trucks to run on."""
    terms = {"rate": 30_000, "max_gap": 20 * MINUTE, "max_age": 2 * HOUR}
    orders = [Order(f"L{n}", 240_000, 7 * HOUR, 7 * HOUR + 30 * MINUTE, **terms) for n in range(4)]
    orders += [
        Order(f"S{n}", 48_000, 10 * HOUR, 10 * HOUR + 30 * MINUTE, **terms) for n in range(4)
    ]
    drives = np.full((1, len(orders)), 22 * MINUTE)
    return Problem(
        (Plant("P", bays=4, load_seconds=4 * MINUTE),),
        tuple(Truck(f"T{n}", 8000) for n in range(trucks)),
        tuple(orders),
        Roads(drives, drives.T, np.zeros((1, 1), np.int64)),
    )


def shortage_of(problem):
    first = searched(problem, 0)
    incumbent = Incumbent(problem)
    incumbent.offer(first.trips, first.pump_jobs)
    return Shortage(Run(problem, Stop(), incumbent, options=Options(1)))


@pytest.mark.parametrize("seed", range(3))
def test_long_pours_slow_down_at_the_peak_so_that_all_are_served(seed):
    assert searched(peak_day(), 0).verdict.totals.unserved_volume > 0
    assert searched(peak_day(), 20_000, seed).verdict.totals.unserved_volume == 0


def test_the_same_seed_threads_and_iterations_give_the_same_plan():
    first, second = (searched(peak_day(trucks=12), 3000, threads=2) for _ in range(2))
    assert first.verdict.totals.unserved_volume > 0
    assert first.trips == second.trips


@pytest.mark.parametrize("make_day", [full_day, producer_day, producer_day_in_traffic])
def test_its_best_plan_has_no_hired_truck_and_lacks_what_it_says(make_day):
    packed = hired = 0
    for seed in range(25):
        problem = replace(make_day(seed), trucks=make_day(seed).trucks[:4])
        if not (shortage := shortage_of(problem)):
            continue
        (chain,), packed = shortage.chains(), packed + 1
        for progress in (0.1, 0.5, 0.9):
            chain.adapt(progress)
            chain.advance(200, chain.start_temperature * (1 - progress))
            hired += chain.search.tally["hired"]
            verdict = check(problem, chain.best_plan(), chain.best_pump_jobs())
            assert verdict.violations == [], seed
            assert chain.best_cost == pytest.approx(firm_loss(problem, verdict), abs=1e-3), seed
    assert packed > 10 and hired > 0


def firm_loss(problem, verdict):
    costs, loss = problem.costs, 0.0
    for order, pours in zip(problem.orders, verdict.timeline.by_order, strict=True):
        missing = order.volume - sum(pour.trip.volume for pour in pours)
        if missing > 0 and not (order.will_call or order.withdrawn):
            loss += order.priority * (costs.unserved_order + costs.unserved_volume * missing / 1000)
    return loss


def test_an_order_that_no_fleet_could_serve_is_no_shortage():
    problem = peak_day(trucks=40)
    too_far = replace(problem.orders[0], max_age=10 * MINUTE)
    assert not shortage_of(replace(problem, orders=(too_far, *problem.orders[1:])))


def test_nor_is_one_where_a_load_is_worth_little_more_than_its_trip():
    assert shortage_of(peak_day())
    assert not shortage_of(replace(peak_day(), costs=Costs(unserved_volume=12, unserved_order=0)))


def test_sequences_pack_a_day_whose_rules_they_take_whatever_its_costs():
    problem = replace(volume_day(1), trucks=volume_day(1).trucks[:2], costs=Costs())
    assert isinstance(shortage_of(problem).chains()[0], SequenceChain)
    assert isinstance(shortage_of(peak_day()).chains()[0], PackingChain)
