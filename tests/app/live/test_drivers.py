"""Drivers' shifts through re-plans."""

import pytest

from app.schemas.request import GivenTrip
from tests.app.live.mornings import REQUEST, TRIPS, clock, morning, planned, trip, unchanged

RULES = {"start_minutes": 10, "end_minutes": 15, "break_minutes": 30, "break_after_minutes": 180}


def shifts(planned):
    return {t.id: (clock(t.call_in), t.paid_minutes) for t in planned.plan.trucks}


def with_trips(day, *trips):
    stated = [GivenTrip(**fields) for fields in trips]
    return planned(day, [*day.problem.lock_of, *day.to_trips(stated)])


def truck(day, name):
    return day.request.trucks[day.ids.trucks[name]]


def windows(day, name):
    return [(clock(window.start), clock(window.end)) for window in truck(day, name).downtime]


def test_the_shifts_stay_the_same_through_a_replan_every_few_minutes():
    first = before = morning(work_rules=RULES)
    for minute in range(7 * 60 + 20, 12 * 60, 7):
        before = unchanged(before.changed(now=f"{minute // 60:02}:{minute % 60:02}"))
        assert (shifts(before), before.plan.cost) == (shifts(first), first.plan.cost)
        assert before.plan.warnings == []


def test_a_driver_who_is_at_the_checks_is_paid_from_the_call_in_though_the_load_is_put_off():
    sooner = {"id": "B", "start": "09:00"}
    day = morning(work_rules=RULES).changed(now="07:30", cancel_orders=["A"], orders=[sooner])

    assert shifts(with_trips(day, trip("B", "T1", "08:35", "09:00"))) == {"T1": ("07:25", 145)}


def test_new_start_minutes_hold_only_for_drivers_who_are_not_yet_called_in():
    day = morning(work_rules=RULES).changed(now="08:00", work_rules={"start_minutes": 5})

    call_ins = {name: shift[0] for name, shift in shifts(unchanged(day)).items()}
    assert call_ins == {"T1": "07:25", "T2": "07:55", "T3": "08:20"}


def test_a_breakdown_on_the_first_drive_leaves_the_call_in():
    repair = {"id": "T3", "downtime": [{"start": "08:30", "end": "09:00"}]}
    day = morning(work_rules=RULES).changed(now="08:30", trucks=[repair])

    after = with_trips(day, trip("A", "T3", "09:05", "09:30"))

    assert shifts(after)["T3"][0] == "08:15"


def test_a_lost_first_load_leaves_the_call_in():
    day = morning(work_rules=RULES).changed(now="07:45", lost_trips=["A-1"])

    after = with_trips(
        day,
        trip("A", "T1", "08:05", "08:30"),
        trip("A", "T2", "08:35", "09:00"),
        trip("A", "T3", "09:05", "09:30"),
    )

    assert shifts(after)["T1"][0] == "07:25"


def test_the_time_of_a_lost_trip_does_not_pass_for_a_break():
    orders = [REQUEST["orders"][0], REQUEST["orders"][1] | {"start": "09:25"}]
    trips = [*TRIPS[:3], trip("B", "T1", "09:00", "09:25")]
    before = morning(trips, orders=orders, work_rules=RULES)

    day = before.changed(now="09:20", lost_trips=["B-1"])

    # Called in at 07:25, the driver may work until 10:25, and needs 15 minutes to wash out.
    assert windows(day, "T1") == [("09:00", "09:35"), ("10:10", "10:40")]
    assert any("truck T1 has worked since 2026-03-02T07:25" in text for text in day.warnings)


def test_a_load_that_is_lost_while_it_is_prepared_has_not_left_the_plant():
    plants = [{"id": "P", "prepare_minutes": 10}, {"id": "far"}]
    before = morning([trip("B", "T1", "10:25", "11:00")], plants=plants)

    assert windows(before.changed(now="10:38", lost_trips=["B-1"]), "T1") == [("10:25", "10:38")]


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ({"end_minutes": 5}, RULES | {"end_minutes": 5}),
        ({"break_minutes": None}, {"start_minutes": 10, "end_minutes": 15}),
        (None, None),
    ],
)
def test_the_shared_rules_are_merged_field_by_field(change, rules):
    day = morning(work_rules=RULES).changed(work_rules=change)

    assert day.request.as_sent().get("work_rules") == rules


def test_a_trucks_rules_are_merged_and_its_null_lifts_a_shared_rule():
    def changed(before, rules):
        return unchanged(before.changed(trucks=[{"id": "T1", "work_rules": rules}]))

    lifted = changed(
        changed(morning(work_rules=RULES), {"end_minutes": 5}), {"start_minutes": None}
    )

    assert shifts(lifted)["T1"] == ("07:35", 245)
    assert shifts(changed(lifted, None))["T1"] == ("07:25", 265)


def test_a_shorter_shift_sets_free_the_lock_that_would_pass_it():
    locked = unchanged(morning(work_rules=RULES).changed(now="07:45", lock_trips=["B-1"]))

    day = locked.changed(work_rules={"max_shift_minutes": 200})

    assert [lock.id for lock in day.problem.locks] == ["A-1"]
    assert "The shift of truck T1 lasts 265 minutes" in day.warnings[0]
