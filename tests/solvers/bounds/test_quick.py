from dataclasses import replace

import numpy as np
import pytest

from solvers.bounds.quick import quick_bound
from solvers.bounds.rounding import cost_step, round_up
from solvers.problem import PRESETS, Order, Plant, Problem, Roads, Truck


def one_order(**fields):
    """Three loads; a round trip takes 5 to load, 10 out, 15 to pour and 10 back."""
    drive = np.full((1, 1), 600)
    trucks = tuple(Truck(f"T{index}", 8000) for index in range(3))
    order = Order("O", 20_000, 0, **fields)
    return Problem((Plant("P"),), trucks, (order,), Roads(drive, drive, drive * 0))


def test_it_weighs_a_truck_against_the_wait_without_it():
    # One truck keeps the site waiting 50 minutes, two 10, and three not at all.
    assert quick_bound(one_order()) == 60 + 2 * 60 + 2 * 10


def test_a_short_gap_calls_for_more_trucks():
    assert quick_bound(one_order(max_gap=0)) == 60 + 3 * 60


@pytest.mark.parametrize(
    "fields",
    [{"max_age": 600}, {"requires": frozenset("x")}, {"plants": frozenset()}, {"finish_by": 1500}],
)
def test_an_order_that_cannot_be_served_costs_its_penalty(fields):
    assert quick_bound(one_order(**fields)) == 21_000


def test_no_orders_cost_nothing():
    assert quick_bound(one_order().with_orders([])) == 0


def test_costs_step_by_the_volumes_that_can_be_missing():
    costs = PRESETS["max_volume"]
    assert cost_step(replace(one_order(), costs=costs)) == 20
    assert cost_step(replace(one_order(allow_partial=True, priority=0.5), costs=costs)) == 2


def test_rounding_up_forgives_floating_point_error():
    assert [round_up(bound, 5) for bound in (-3, 10, 10 + 1e-9, 10.01)] == [0, 10, 10, 15]
