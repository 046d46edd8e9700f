"""A re-plan follows what has happened, and says what it did about it."""

import pytest

from app.schemas.errors import InvalidInput
from tests.app.cases import assert_as_expected, played
from tests.app.live.mornings import clock
from tests.app.small_requests import fleet, order, request

THREE_LOADS = request(order(volume=24), trucks=fleet(3, available_from="06:00"), costs={"truck": 0})
ONE_TRUCK = request(order(latest_start="08:30"), trucks=fleet(1))
RIVAL = order("B", latest_start="08:30", priority=2)
LOCKED = {"now": "06:00", "lock_trips": ["A-1"]}
ENGINES = ["auto", "search"]


def outage(start, end, now):
    return {"now": now, "plants": [{"id": "P", "downtime": [{"start": start, "end": end}]}]}


def said(plan, *words):
    return any(all(word in warning for word in words) for warning in plan.warnings)


@pytest.mark.parametrize(
    ("news", "cause"),
    [
        ({"remove_trucks": ["T1"], "trucks": fleet(2)[1:]}, "Truck T1 is out of service"),
        (outage("07:30", "07:40", "06:30"), "plant P is down"),
        ({"delays": [{"trip": "A-1", "minutes": 10}]}, "delayed"),
        ({"cancel_orders": ["A"]}, "cancelled"),
        ({"orders": [{"id": "A", "start": "08:20"}]}, "too early"),
        ({"orders": [{"id": "A", "volume": 4}]}, "4"),
    ],
)
def test_a_lock_that_is_set_free_is_told_with_its_cause(news, cause):
    assert said(played(ONE_TRUCK, LOCKED, {"now": "06:30"} | news).plan, "A-1", "set free", cause)


def test_a_lock_that_is_undone_on_request_needs_no_word_and_promises_nothing():
    planned = played(ONE_TRUCK, LOCKED, {"unlock_trips": ["A-1"], "orders": [RIVAL]})
    assert [trip.order for trip in planned.plan.trips] == ["B"]
    assert planned.plan.warnings == []


def test_an_order_stays_promised_through_later_replans():
    replans = [LOCKED, outage("07:30", "07:40", "06:30"), {"now": "06:45", "orders": [RIVAL]}]
    assert_as_expected(ONE_TRUCK, {"statuses": {"A": "served", "B": "unserved"}}, replans)


def test_a_promised_order_goes_late_rather_than_not_at_all():
    plan = played(ONE_TRUCK, LOCKED, outage("06:30", "09:00", "06:30")).plan
    assert [clock(trip.pour_start) for trip in plan.trips] == ["09:25"]
    assert said(plan, "A-1", "55 minutes")


def test_a_promise_that_cannot_be_kept_is_told():
    plan = played(ONE_TRUCK, LOCKED, {"now": "06:30", "remove_trucks": ["T1"]}).plan
    assert plan.trips == []
    assert said(plan, "Order A", "promised")


def test_a_load_with_another_volume_is_resized_and_nothing_else():
    plan = played(THREE_LOADS, {"now": "06:00", "orders": [{"id": "A", "volume": 20}]}).plan
    (change,) = plan.changes.resized
    assert (change.trip, change.before.volume, change.after.volume) == ("A-3", 8, 4)
    assert plan.changes.moved == plan.changes.reassigned == []


def test_a_removed_truck_with_a_load_on_board_is_told_but_not_one_that_has_poured():
    truck = played(THREE_LOADS).trip("A-1").truck
    loaded, empty = ({"now": now, "remove_trucks": [truck]} for now in ("07:50", "08:30"))
    assert said(played(THREE_LOADS, loaded).plan, "A-1", truck, "lost_trips")
    assert not said(played(THREE_LOADS, empty).plan, "lost_trips")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("now", ["07:37", "07:50", "08:10", "08:30"])
def test_a_lost_load_is_sent_again_under_another_id(now, engine):
    plan = played(THREE_LOADS, {"now": now, "lost_trips": ["A-1"]}, {}, engine=engine).plan
    assert plan.summary.served_volume == 24
    assert len(plan.trips) == 3
    assert "A-1" not in {trip.id for trip in plan.trips}


def test_a_lost_load_is_dropped_and_its_truck_must_first_drive_back():
    plan = played(ONE_TRUCK, {"now": "07:55", "lost_trips": ["A-1"]}).plan
    assert [clock(trip.load_start) for trip in plan.trips] == ["08:10"]
    assert [change.trip for change in plan.changes.dropped] == ["A-1"]
    assert len(plan.changes.added) == 1


def test_a_lost_load_of_a_cancelled_order_is_not_sent_again():
    news = {"now": "07:50", "lost_trips": ["A-1"], "cancel_orders": ["A"]}
    assert played(THREE_LOADS, news).plan.trips == []


@pytest.mark.parametrize(
    ("news", "cause"),
    [
        ({"lost_trips": ["A-9"]}, "no trip A-9"),
        ({"lost_trips": ["A-3"]}, "has not begun to load"),
        ({"lost_trips": ["A-1"], "lock_trips": ["A-1"]}, "both lost and locked"),
    ],
)
def test_a_loss_that_cannot_be_is_refused(news, cause):
    with pytest.raises(InvalidInput, match=rf"lost_trips\[0\]: .*{cause}"):
        played(THREE_LOADS, {"now": "07:50"} | news)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("now", ["07:40", "07:50"])
def test_the_rest_of_a_begun_order_waits_for_its_new_start(now, engine):
    day = THREE_LOADS | {"orders": [order(volume=24, latest_start="08:00")]}
    news = {"now": now, "orders": [{"id": "A", "start": "10:00"}]}
    begun = sum(clock(trip.load_start) < now for trip in played(day, engine=engine).plan.trips)
    expect = {"served_volume": 24, "pours_from": [["A", begun + 1, "10:00"]], "warns": ["A-1"]}
    assert_as_expected(day, expect, [news, {"now": "08:05"}], engine)


def test_a_late_truck_holds_up_each_loaded_one_behind_it():
    far = THREE_LOADS | {"orders": [order(volume=32, travel_minutes=50)], "trucks": fleet(4)}
    plan = played(far, {"now": "07:58", "delays": [{"trip": "A-1", "minutes": 15}]}).plan
    assert [clock(trip.pour_start) for trip in plan.trips] == ["08:15", "08:35", "08:55", "09:15"]
    assert said(plan, "A-2", "15 minutes", "behind A-1")
    assert said(plan, "A-3", "behind A-2")


def test_a_loaded_truck_that_can_be_done_first_does_not_wait():
    late = {"now": "07:58", "delays": [{"trip": "A-1", "minutes": 45}]}
    planned = played(THREE_LOADS, late)
    assert [clock(planned.trip(name).pour_start) for name in ("A-2", "A-1")] == ["08:20", "08:45"]
