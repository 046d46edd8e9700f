"""A newer sheet is compared with a live day, and its events make the day agree."""

from datetime import date

import pytest

from app.days.newer_sheet import compare_sheet
from app.files.choices import Choices
from app.files.uploads import Upload
from app.schemas.limits import Limits
from tests.app.days.live_days import LiveDay, event, hm, order, request, tick, with_order
from tests.app.files.saving import as_xlsx

HEADER = "Order,Qty,Time,Travel\n"
SLAB, WALL = "slab,48,8:00 AM,20\n", "wall,16,13h,15\n"


def compared(day, content, **choices):
    data = content.encode() if isinstance(content, str) else content
    return compare_sheet(day.state, Upload(data, "new.csv"), None, Choices(**choices), Limits())


def listed(changes):
    return [
        (each.id, each.change, [field.field for field in each.fields], each.doubt is not None)
        for each in changes.differences
    ]


def applied(day, content):
    """What differed. Once it is sent, only what is in doubt does."""
    changes = compared(day, content)
    day.send(*changes.events)
    assert listed(compared(day, content)) == [each for each in listed(changes) if each[-1]]
    return listed(changes)


def test_the_same_day_written_otherwise_differs_in_nothing():
    changes = compared(LiveDay(), HEADER + SLAB + WALL)
    assert (changes.differences, changes.events, changes.unchanged) == ([], [], 2)


def test_changes_and_new_orders_become_events_and_other_fields_stay():
    day = LiveDay().send(tick("08:10"))
    sheet = "Order,Qty,Time,Travel,After,Status\nslab,56,8:00,20,,Pouring\n"
    sheet += "top,4,,,kerb,\nkerb,8+,15:00,10,,\nwall,16,14:00,15,,Cancelled\n"
    assert sorted(applied(day, sheet)) == [
        ("kerb", "added", ["volume", "travel_minutes", "start", "plus_volume"], False),
        ("slab", "changed", ["volume"], False),
        ("top", "added", ["volume", "after"], False),
        ("wall", "changed", ["status"], False),
    ]
    assert (day.outcome("slab").delivered, day.outcome("wall").status) == (56, "cancelled")
    assert day.problem["orders"][0]["unload_minutes"] == 20


def test_what_the_dispatcher_has_changed_since_is_not_undone_unasked():
    phoned = order("phoned", volume=4, start="11:00", travel_minutes=9)
    day = LiveDay().send(tick("07:00"), order("wall", volume=20), phoned)
    assert applied(day, HEADER + SLAB + "wall,16,14:00,15") == [
        ("wall", "changed", ["start"], False),
        ("wall", "changed", ["volume"], True),
        ("phoned", "missing", ["status"], True),
    ]
    assert (day.outcome("wall").delivered, hm(day.outcome("wall").start)) == (20, "14:00")
    day.send(*compared(day, HEADER + SLAB + WALL).differences[-1].events)
    assert day.outcome("phoned").status == "cancelled"


def test_a_will_call_is_not_made_firm_by_a_sheet_that_has_no_statuses():
    day = LiveDay(with_order("wall", status="will_call"))
    assert listed(compared(day, HEADER + SLAB + WALL)) == [("wall", "changed", ["status"], True)]


def test_an_order_is_held_with_no_time_and_released_with_one():
    day = LiveDay().send(tick("07:00"))
    applied(day, HEADER + SLAB + WALL + "kerb,8,TBD,10")
    assert day.outcome("kerb").status == "on_hold"
    applied(day, HEADER + SLAB + WALL + "kerb,8,15:00,10")
    assert day.outcome("kerb").status == "served"


def test_asap_is_now_and_is_not_moved_again():
    day, sheet = LiveDay().send(tick("10:30")), HEADER + SLAB + WALL + "kerb,8,ASAP,10"
    applied(day, sheet)
    assert hm(day.outcome("kerb").start) == "10:30"
    assert compared(day.send(tick("10:45")), sheet).differences == []


def test_trucks_and_drives_are_compared_too():
    day = LiveDay(request(travel=[{"from": "north", "to": "wall", "minutes": 15}]))
    day.send(event("truck_down", "06:00", truck="T2"))
    trucks = [["T1", 8, "In shop"], ["T2", 9, "OK"], ["T3", 8, "OK"], ["T9", 10, "OK"]]
    book = {"Trucks": [["Truck", "Capacity", "Status"], *trucks]}
    book["Travel"] = [[None, "north"], ["wall", 25]]
    assert applied(day, as_xlsx(book)) == [
        ("T1", "changed", ["out_of_service"], False),
        ("T2", "changed", ["capacity"], False),
        ("T9", "added", ["capacity"], False),
        ("wall", "changed", ["travel from north"], False),
        ("T2", "changed", ["out_of_service"], True),
        ("T4", "missing", ["out_of_service"], True),
    ]
    assert {trip.truck for trip in day.plan.trips}.isdisjoint({"T1", "T2"})


def test_an_order_for_another_day_is_not_added_unasked():
    sheet = f"{HEADER}2 March\n{SLAB}{WALL}3 March\nkerb,8,9:00,10"
    ((*_, is_in_doubt),) = listed(compared(LiveDay(), sheet))
    assert is_in_doubt


@pytest.mark.parametrize(
    ("sheet", "path"),
    [
        ("Pours for 3 March\n" + HEADER + SLAB, "date"),
        ("Qty,Time\n8,08:00", "columns"),
        (HEADER + "slab,lots,8:00,20", "orders[0].volume"),
        ('{"orders": []}', "file"),
    ],
)
def test_a_file_that_cannot_be_compared_is_refused(sheet, path):
    assert [error.path for error in compared(LiveDay(), sheet).errors] == [path]


def test_the_days_date_overrules_a_stale_title():
    sheet = "Pours for 3 March\n" + HEADER + SLAB + WALL
    assert compared(LiveDay(), sheet, date=date(2026, 3, 2)).unchanged == 2


def test_only_a_new_order_is_warned_of_for_having_only_an_address():
    sheet = "Order,Qty,Time,Address\nslab,48,8:00,Kaai 1\nkerb,8,9:00,Kaai 2"
    (warning,) = compared(LiveDay(), sheet).warnings
    assert "these orders: kerb." in warning
