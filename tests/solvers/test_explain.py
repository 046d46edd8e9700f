from dataclasses import replace

import pytest

from solvers.checker import check
from solvers.explain import Explainer
from solvers.problem import PRESETS, Plant, Truck
from tests.exhaustive import optimum, tiny_case
from tests.solvers.engines.small_days import MINUTE, day, order


def reasons(problem, trips=()):
    return Explainer(problem).reasons(check(problem, trips))


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (
            day([order(10, latest_start=10)], [30], 1, Plant("P", opens=0)),
            "ready 25 minutes after its latest start",
        ),
        (
            day([order(30, finish_by=40)], [10], 5),
            "pouring it takes 45 minutes, and there are 40 minutes",
        ),
        (
            day([order(50, max_gap=5)], [30], 2),
            "a round trip takes 75 minutes and a pour must begin every 20 minutes, "
            "which takes 4 trucks, and it can have 2. At most 20 of 50",
        ),
        (
            day([order(200, max_gap=0)], [5], 20, Plant("P", load_seconds=30 * MINUTE)),
            "a loading takes 30 minutes and a pour must begin every 15 minutes",
        ),
        (
            day([order(10)], [10], [Truck("T", 10_000, available_until=0)]),
            "the trucks' shifts",
        ),
    ],
)
def test_an_order_that_cannot_fit_alone_is_told_why(problem, words):
    reason = reasons(problem)[0]
    assert reason.code == "cannot_fit_alone"
    assert words in reason.message


def test_a_crowded_out_order_is_told_how_many_trucks_are_taken():
    problem = day([order(10, latest_start=0), order(10, latest_start=0)], [10, 20], 1)
    ((_, reason),) = reasons(problem, optimum(problem).trips).items()
    assert reason.code == "crowded_out"
    assert "trips for 1 of the trucks that it can have (1)" in reason.message


def test_an_order_is_crowded_out_exactly_when_exhaustive_search_serves_it_alone():
    for seed in range(25):
        problem = replace(tiny_case(seed)[0], costs=PRESETS["max_volume"])
        for index, reason in reasons(problem).items():
            possible = optimum(problem.with_orders([index])).cost == 0
            assert (reason.code == "crowded_out") == possible, (seed, index, reason)
