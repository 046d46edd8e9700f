"""Pumps through re-plans."""

import pytest

from app.schemas.errors import InvalidInput
from tests.app.live.mornings import REQUEST, TRIPS, clock, morning, planned, trip, unchanged

A, B = (order | {"pump_reach": 24} for order in REQUEST["orders"])
TIMES = {"setup_minutes": 30, "wash_minutes": 10}
PUMPS = [
    {"id": "long", "reach": 42, "start": "P", **TIMES},
    {"id": "short", "reach": 24, "start": "P", **TIMES},
]


def pumped(trips=TRIPS, orders=(A, B), **pump_of):
    """`long` leaves at 07:10, is at A from 07:30 to 09:40, and drives to B from 09:50 to 10:30."""
    pump_of = pump_of or {"A": "long", "B": "long"}
    return morning(trips, pump_of, orders=list(orders), pumps=PUMPS)


def named(day):
    return {order.id: order.pump for order in day.request.orders if order.pump}


def headings(day):
    pumps = (pump for pump in day.request.pumps if pump.heading)
    return {pump.id: (pump.heading.order, clock(pump.heading.arrives)) for pump in pumps}


def test_the_plan_stays_the_same_through_a_replan_every_few_minutes():
    first = before = pumped()
    for minute in range(7 * 60, 12 * 60 + 30, 7):
        now = f"{minute // 60:02}:{minute % 60:02}"
        for after in (
            unchanged(first.changed(now=now)),
            before := unchanged(before.changed(now=now)),
        ):
            assert (after.plan.pump_jobs, after.plan.cost) == (
                first.plan.pump_jobs,
                first.plan.cost,
            )
            assert after.plan.warnings == []


def test_a_pump_has_a_heading_once_it_sets_out_and_is_pinned_once_a_truck_is_loaded():
    days = [pumped().changed(now=now) for now in ("07:10", "07:20", "07:40", "10:00")]

    assert list(map(headings, days)) == [{}, {"long": ("A", "07:30")}, {}, {"long": ("B", "10:30")}]
    assert list(map(named, days)) == [{}, {}, {"A": "long"}, {"A": "long"}]


def test_a_lock_pins_its_pump_until_it_is_set_free():
    locked = unchanged(unchanged(pumped().changed(lock_trips=["B-1"])).changed(now="06:00"))

    assert named(locked.day) == {"B": "long"}
    assert named(locked.changed(unlock_trips=["B-1"])) == {}


def test_a_pump_that_the_dispatcher_named_stays_when_the_lock_is_set_free():
    locked = unchanged(pumped(orders=[A, B | {"pump": "long"}]).changed(lock_trips=["B-1"]))

    assert named(locked.changed(unlock_trips=["B-1"])) == {"B": "long"}


def test_a_pump_out_of_service_frees_its_locks_and_is_warned_of_where_it_has_begun():
    locked = unchanged(pumped().changed(lock_trips=["B-1"]))

    day = locked.changed(now="08:10", pumps=[{"id": "long", "out_of_service": True}])

    assert named(day) == {"A": "long"}
    assert "the plan counts on it for the rest of order A" in day.warnings[0]
    assert "The lock on trip B-1 is set free" in day.warnings[1]


def test_a_later_load_is_set_free_though_an_unlocked_one_comes_before_it():
    locked = unchanged(pumped().changed(lock_trips=["A-2"]))

    assert not locked.changed(pumps=[{"id": "long", "out_of_service": True}]).problem.locks


def test_a_new_order_that_is_locked_gets_a_pump_that_is_free_or_is_refused():
    new = {"id": "C", "volume": 8, "start": "11:00", "travel_minutes": 10, "pump_reach": 24}
    locks = [trip("C", "T2", "10:45", "11:00")]
    before = unchanged(pumped(A="long", B="short").changed(lock_trips=["B-1"]))

    day = before.changed(orders=[new], locked_trips=locks)

    assert named(unchanged(day).day) == {"B": "short", "C": "long"}
    with pytest.raises(InvalidInput, match="Pump short must leave for order"):
        before.changed(orders=[new | {"pump": "short"}], locked_trips=locks)


def test_the_rest_of_a_pour_waits_for_the_pump_that_takes_it_over():
    limited = A | {"latest_start": "08:10"}
    day = pumped(orders=[limited, B]).changed(now="08:20", orders=[{"id": "A", "pump": "short"}])

    # It drives 20 minutes and sets up for 30.
    assert clock(day.request.orders[0].start) == "09:10"
    assert [clock(t.pour_start) for t in day.request.locked_trips] == ["08:00", "09:10"]
    assert "Pump short can be set up for order A at 2026-03-02T09:10" in day.warnings[1]
    assert {job.order: job.pump for job in day.request.previous_pump_jobs}["A"] == "short"
    assert headings(day) == {"long": ("A", "08:30")}


def test_more_for_a_pour_that_its_pump_has_left_waits_until_it_is_back():
    day = pumped().changed(now="10:00", orders=[{"id": "A", "volume": 32}])

    # It is at B at 10:30, and 40 minutes from A.
    assert (clock(day.request.orders[0].start), headings(day)) == ("11:40", {})


def test_a_pump_that_has_gone_home_is_no_nearer_than_that():
    near = [{"from": "A", "to": "B", "minutes": 5}]
    before = pumped(TRIPS[:3], A="long")

    (away,) = before.changed(now="10:10", travel=near).request.pumps[0].downtime

    assert (clock(away.start), clock(away.end)) == ("10:00", "10:25")


def test_an_order_that_a_pump_has_set_out_for_stays_as_cancelled():
    day = pumped().changed(now="10:00", cancel_orders=["B"])

    after = planned(day, list(day.problem.lock_of))

    assert [order.status for order in after.plan.orders] == ["served", "cancelled"]
    assert after.plan.summary.pump_travel_minutes == 20 + 40 + 20


def test_a_pump_that_is_too_short_for_the_next_mix_keeps_its_pour():
    second = {"id": "A2", "volume": 8, "after": "A", "pump_reach": 60}
    before = pumped(orders=[A, B, second])

    assert named(unchanged(before.changed(now="08:10")).day) == {"A": "long"}


def test_an_error_in_a_pump_has_its_path_in_the_changes():
    with pytest.raises(InvalidInput) as refusal:
        pumped().changed(pumps=[{"id": "new"}])

    assert [error.path for error in refusal.value.errors] == ["pumps[0].reach"]
