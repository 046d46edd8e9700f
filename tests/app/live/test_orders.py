"""Will-calls, plus volume, held orders and pours of several mixes through re-plans."""

import pytest

from app.live.quotes import quote
from app.live.replan import replan
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.live import QuoteRequest, ReplanRequest
from tests.app.live.mornings import REQUEST, TRIPS, clock, morning, trip, unchanged

A, B = REQUEST["orders"]
PLUS = A | {"volume": 16, "plus_volume": 8}


def two_mixes():
    second = {"id": "A2", "volume": 8, "after": "A"}
    trips = [*TRIPS[:2], trip("A2", "T3", "08:15", "09:00")]
    return morning(trips, orders=[A | {"volume": 16}, second])


def tentative(planned):
    return [trip.id for trip in planned.plan.trips if trip.tentative]


def test_a_will_call_is_confirmed_and_plus_volume_becomes_volume():
    before = morning(orders=[PLUS, B | {"status": "will_call"}])
    called = [{"id": "A", "volume": 24, "plus_volume": None}, {"id": "B", "status": "firm"}]

    after = unchanged(before.changed(now="07:45", orders=called))

    assert (tentative(before), tentative(after)) == (["A-3", "B-1"], [])
    assert after.plan.summary.served_volume == 32


def test_a_tentative_trip_whose_time_has_passed_is_taken_as_made_with_one_warning():
    after = unchanged(morning(orders=[PLUS, B]).changed(now="08:40"))

    (warning,) = after.plan.warnings
    assert warning.startswith("Trip A-3 was tentative")
    assert after.changed(now="08:45").warnings == ()


def test_a_hold_frees_the_orders_locks_and_promises_nothing():
    locked = unchanged(morning().changed(lock_trips=["B-1"]))

    day = locked.changed(orders=[{"id": "B", "status": "hold"}])

    assert day.warnings == ("The lock on trip B-1 is set free. Order B is on hold.",)
    assert not day.problem.locks and not day.request.orders[1].promised


def test_an_order_with_no_start_needs_one_to_be_released():
    before = morning(orders=[A, B, {"id": "C", "volume": 8, "status": "hold"}])

    with pytest.raises(InvalidInput) as refusal:
        before.changed(orders=[{"id": "C", "status": "firm"}])

    assert [error.path for error in refusal.value.errors] == ["orders[0].start"]


def test_cancelling_an_order_that_has_begun_calls_off_its_plus_volume():
    order = morning(orders=[PLUS, B]).changed(now="07:45", cancel_orders=["A"]).request.orders[0]

    assert (order.volume, order.plus_volume) == (8, 0)


def test_a_cancelled_order_stays_for_as_long_as_another_goes_after_it():
    day = two_mixes().changed(cancel_orders=["A"])

    assert [order.status for order in day.request.orders] == ["cancelled", "firm"]
    assert day.warnings[0].startswith("Order A2 goes after A, which is cancelled")
    assert two_mixes().changed(cancel_orders=["A", "A2"]).request.orders == []


def test_the_second_mix_waits_for_a_late_load_of_the_first():
    day = two_mixes().changed(now="08:20", delays=[{"trip": "A-2", "minutes": 70}])

    assert [clock(t.pour_start) for t in day.request.locked_trips] == ["08:00", "09:40", "10:10"]


def test_the_second_mix_can_be_locked_without_the_first():
    locked = unchanged(two_mixes().changed(lock_trips=["A2-1"]))

    assert [lock.id for lock in locked.changed(now="07:45").problem.locks] == ["A-1", "A2-1"]
    assert not locked.changed(orders=[{"id": "A", "status": "hold"}]).problem.locks


def test_the_rules_on_loads_and_margins_change():
    problem = morning(load_sizing="full").changed(min_load=2, safety_minutes=10).problem

    assert (problem.min_load, problem.safety, problem.is_fitted(0)) == (2000, 600, True)


def test_the_merged_request_is_held_to_the_limits_on_totals(monkeypatch):
    monkeypatch.setattr(Limits, "totals", lambda _: {"plant_costs": 3})
    costs = {"plant_costs": {"P": 1, "far": 2}}
    before = morning(orders=[A | costs, B])
    changes = validate(ReplanRequest, {"orders": [{"id": "B"} | costs]})

    with pytest.raises(InvalidInput, match="4 entries under plant_costs, and the limit is 3"):
        replan(before.day, before.plan.trips, changes, Limits())


@pytest.mark.parametrize("status", ["hold", "cancelled"])
def test_an_order_that_is_not_to_be_delivered_cannot_be_quoted(status):
    before = morning()
    asked = validate(QuoteRequest, {"order": {"volume": 8, "status": status}})

    with pytest.raises(InvalidInput) as refusal:
        quote(before.day, before.plan.trips, asked)

    assert [error.path for error in refusal.value.errors] == ["order.status"]
