import pytest

from solvers.cost import add_up
from solvers.problem import PRESETS, Costs
from solvers.timeline import lay_out
from tests.solvers.small_plans import FIRST, MINUTE, PLAN, SECOND, A, Q, Y, day, lock, trip

NOTHING = dict.fromkeys(Costs.__slots__, 0)

# A begins 4 minutes late, and its second pour 6 after it is due. The trucks wait 4 and 10.
LATE = (trip(A, 0, 75, 104), trip(A, 1, 90, 125, volume=5))


def totals(problem, trips):
    return add_up(problem, lay_out(problem, trips))


@pytest.mark.parametrize(
    ("weight", "amount"),
    [
        ("unserved_volume", 3 * 2.5 + 8),
        ("unserved_order", 2.5 + 1),
        ("site_wait", (4 + 6) * 2.5),
        ("truck_wait", 4 + 10),
        ("travel", 2 * (20 + 25)),
        ("truck", 2),
    ],
)
def test_each_weight_prices_its_own_amount_and_priority_only_the_sites(weight, amount):
    problem = day({"priority": 2.5}, costs=Costs(**NOTHING | {weight: 10}))
    assert totals(problem, LATE).cost == 10 * amount


def test_the_figures_are_not_weighted_by_priority():
    found = totals(day({"priority": 9}), LATE)
    assert (found.served_volume, found.unserved_volume, found.orders_served) == (13_000, 11_000, 0)
    assert (found.site_wait, found.truck_wait) == (10 * MINUTE, 14 * MINUTE)
    assert (found.travel, found.trucks_used) == (90 * MINUTE, 2)


def test_the_presets_price_a_plan_that_leaves_one_order():
    assert totals(day(), PLAN).cost == 8 * 1000 + 1000 + 90 + 2 * 60
    assert totals(day(costs=PRESETS["max_volume"]), PLAN).cost == 8


def test_travel_counts_the_way_from_the_start_and_back_to_the_end():
    assert totals(day(truck={"start": Y}), [FIRST]).travel == (8 + 20 + 40) * MINUTE
    assert totals(day(truck={"start": Y, "end": Q}), [FIRST]).travel == (8 + 20 + 35) * MINUTE


def test_setting_up_is_not_waiting():
    assert totals(day({"setup": 3 * MINUTE}), LATE).truck_wait == (1 + 7) * MINUTE


def test_a_gap_that_the_order_asks_for_is_not_waiting():
    assert totals(day({"min_gap": 6 * MINUTE}), LATE).site_wait == 4 * MINUTE
    assert totals(day({"spacing": 20 * MINUTE}), LATE).site_wait == (4 + 1) * MINUTE


def test_too_much_concrete_earns_nothing():
    found = totals(day({"volume": 10_000}), PLAN)
    assert (found.served_volume, found.unserved_volume) == (10_000, 8000)


@pytest.mark.parametrize(
    ("trips", "changes"),
    [
        (PLAN, 0),
        ([FIRST, trip(A, 1, 85, 115)], 0),
        ([FIRST], 1),
        ([FIRST, trip(A, 2, 90, 115)], 1),
        ([FIRST, trip(A, 1, 95, 120)], 1),
        ([FIRST, trip(A, 2, 80, 115, Q)], 2),
    ],
)
def test_a_change_is_a_trip_dropped_moved_or_given_to_another_truck(trips, changes):
    problem = day(baseline=PLAN, costs=Costs(**NOTHING | {"change": 7}))
    assert totals(problem, trips).cost == 7 * changes


@pytest.mark.parametrize(
    ("told_until", "cost"), [(SECOND.load_start, 7), (SECOND.load_start + 1, 57)]
)
def test_taking_a_load_from_a_driver_who_has_been_told_costs_more(told_until, cost):
    costs = Costs(**NOTHING | {"change": 7, "told_change": 50})
    problem = day(baseline=PLAN, costs=costs, told_until=told_until)
    assert totals(problem, [FIRST, trip(A, 2, 90, 115)]).cost == cost
    assert totals(problem, [FIRST, trip(A, 1, 95, 120)]).cost == 7


def test_a_delay_to_a_locked_trip_is_no_change():
    delayed = trip(A, 0, 75, 105)
    assert totals(day(baseline=PLAN, locks=(lock(delayed),)), [delayed, SECOND]).changes == 0
