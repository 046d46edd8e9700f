"""Both kernels keep their own account of a plan. The checker's must agree with it."""

from dataclasses import replace

import pytest

from solvers.checker import check
from solvers.kernels.sequence.chain import SequenceChain
from solvers.kernels.timetable.chain import TimetableChain
from solvers.problem import Costs, Window
from tests.exhaustive import optimum, tiny_case
from tests.random_problems import random_problem
from tests.solvers.engines.search.days import (
    first_chain,
    for_sequences,
    full_day,
    full_day_in_traffic,
    searched,
    volume_day,
)

DAYS = pytest.mark.parametrize("make_day", [full_day, volume_day])


@pytest.mark.parametrize("make_day", [full_day, full_day_in_traffic, volume_day])
def test_every_best_plan_is_valid_and_costs_what_the_checker_says(make_day):
    for seed in range(60):
        problem = make_day(seed)
        chain = first_chain(problem)
        for temperature in (0.0, 3.0, 0.1):
            chain.advance(150, temperature * chain.start_temperature)
            verdict = check(problem, chain.best_plan())
            assert verdict.violations == [], seed
            assert chain.best_cost == pytest.approx(verdict.cost, rel=1e-9, abs=1e-3), seed


@DAYS
def test_sets_of_more_than_64_trucks_orders_and_many_plants_work(make_day):
    problem = random_problem(5, orders=200, trucks=180, plants=30)
    problem = for_sequences(problem) if make_day is volume_day else problem
    assert min(len(problem.orders), len(problem.trucks)) > 64 and len(problem.plants) > 8
    result = searched(problem, 1500)
    assert result.cost <= searched(problem, 0).cost
    assert result.verdict.totals.orders_served > 64


@DAYS
@pytest.mark.parametrize("threads", [1, 2, 3])
def test_the_same_seed_threads_and_iterations_give_the_same_plan(make_day, threads):
    for seed in range(5):
        first, second = (searched(make_day(seed), 600, seed, threads) for _ in range(2))
        assert first.trips == second.trips


@DAYS
def test_a_chain_goes_on_from_the_plan_it_is_given(make_day):
    for seed in range(15):
        best = searched(make_day(seed))
        assert first_chain(make_day(seed), best.trips).best_cost <= best.cost + 1e-3


def test_it_finds_the_optimum_of_nearly_every_tiny_day():
    missed = [
        seed
        for seed, (problem, best) in enumerate(map(tiny_case, range(30)))
        if searched(problem, 20_000).cost > best.cost * 1.001 + 1e-6
    ]
    assert len(missed) <= 1, missed


def test_sequences_find_the_optimum_of_tiny_days():
    for seed in range(20):
        problem = for_sequences(tiny_case(seed)[0], seed)
        assert searched(problem).cost == pytest.approx(optimum(problem).cost), seed


@pytest.mark.parametrize(
    ("part", "change"),
    [
        ("plants", {"bays": 1, "load_seconds": 300}),
        ("plants", {"opens": 0}),
        ("plants", {"rate": 60_000}),
        ("trucks", {"downtime": (Window(0, 60),)}),
        ("trucks", {"start": None, "end": None}),
        ("orders", {"max_age": 60}),
        ("orders", {"allow_partial": True}),
    ],
)
def test_a_rule_that_needs_fixed_times_gets_the_timetable_kernel(part, change):
    problem = volume_day(1)
    assert isinstance(first_chain(problem), SequenceChain)
    changed = tuple(replace(member, **change) for member in getattr(problem, part))
    assert isinstance(first_chain(replace(problem, **{part: changed})), TimetableChain)


def test_a_cost_of_time_gets_the_timetable_kernel():
    assert isinstance(first_chain(replace(volume_day(1), costs=Costs())), TimetableChain)
