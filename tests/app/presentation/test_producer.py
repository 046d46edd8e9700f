"""What a plan shows of shifts, pumps, statuses and the caller's own text."""

from app.schemas.plan import Plan
from tests.app.small_requests import fleet, order, plan_of, pump, request, trip

RULES = {"start_minutes": 10, "end_minutes": 15, "guarantee_minutes": 180}
RULES |= {"overtime_after_minutes": 240, "break_minutes": 30, "break_after_minutes": 200}


def bars(day):
    """They must tile the day."""
    starts, ends = [s.start for s in day.segments], [s.end for s in day.segments]
    assert [*starts, day.finish] == [day.call_in, *ends]
    return [(s.kind, s.start[11:16], s.trip, s.place) for s in day.segments]


def test_a_shift_shows_its_checks_preparing_break_and_washout():
    document = request(
        *(order(name) for name in "ABCD"),
        plants=[{"id": "P", "prepare_minutes": 5}],
        yards=[{"id": "Y"}],
        trucks=fleet(2, start="Y", end="P"),
        travel=[{"from": "Y", "to": "P", "minutes": 10}],
        work_rules=RULES,
    )
    plan = plan_of(
        document,
        trip("07:30"),
        trip("09:09", "09:39", order="B"),
        trip("10:49", "11:19", order="C"),
        trip("08:00", "08:30", order="D", truck="T2"),
    )
    long, short = plan.trucks
    assert [bar for bar in bars(long) if bar[2] in (None, "A-1")] == [
        ("pre_trip", "07:10", None, "Y"),
        ("drive_empty", "07:20", "A-1", "P"),
        ("load", "07:30", "A-1", "P"),
        ("prepare", "07:35", "A-1", "P"),
        ("drive_loaded", "07:40", "A-1", "A"),
        ("pour", "08:00", "A-1", "A"),
        ("drive_empty", "08:20", "A-1", "P"),
        ("idle", "08:40", None, "P"),
        ("break", "10:19", None, "P"),
        ("post_trip", "11:59", None, "P"),
    ]
    assert [(t.paid_minutes, t.overtime_minutes) for t in (long, short)] == [(304, 64), (180, 0)]
    assert (plan.summary.paid_minutes, plan.summary.overtime_minutes) == (484, 64)
    assert plan.summary.volume_per_truck_hour == round(32 / ((304 + 105) / 60), 6)


def test_with_no_break_rule_a_long_gap_is_idle():
    document = request(order(), order("B"), work_rules={})
    (truck,) = plan_of(document, trip(), trip("12:00", "12:25", order="B")).trucks
    assert [kind for kind, _, name, _ in bars(truck) if name is None] == ["idle"]


def test_a_pumps_day_runs_from_its_start_through_its_jobs_and_back():
    document = request(
        order(pump_reach=24),
        {"id": "A2", "volume": 8, "after": "A"},
        order("B", pump="B1"),
        pumps=[pump("spare"), pump(start="P")],
    )
    plan = plan_of(
        document,
        trip(),
        trip("08:00", "08:25", order="A2", truck="T2"),
        trip("10:35", "11:00", order="B"),
        pump_jobs=[{"pump": "B1", "order": name} for name in "BA"],
    )
    assert [(j.pump, j.order, j.arrive[11:16], j.leave[11:16]) for j in plan.pump_jobs] == [
        ("B1", "A", "07:15", "08:20"),
        ("B1", "A2", "08:20", "09:10"),
        ("B1", "B", "10:15", "11:50"),
    ]
    (worked,) = plan.pumps
    assert bars(worked) == [
        ("drive_empty", "06:55", None, "A"),
        ("setup", "07:15", None, "A"),
        ("pour", "08:00", "A-1", "A"),
        ("wait", "08:20", None, "A"),
        ("pour", "08:25", "A2-1", "A2"),
        ("wash", "08:40", None, "A2"),
        ("idle", "09:10", None, "A2"),
        ("drive_empty", "09:35", None, "B"),
        ("setup", "10:15", None, "B"),
        ("pour", "11:00", "B-1", "B"),
        ("wash", "11:20", None, "B"),
        ("drive_empty", "11:50", None, "P"),
    ]
    assert (worked.id, plan.summary.pump_travel_minutes) == ("B1", 80)
    assert [(o.start[11:16], o.late_minutes) for o in plan.orders[:2]] == [
        ("08:00", 0),
        ("08:00", 5),
    ]


def test_held_and_cancelled_orders_are_listed_with_no_reason_and_no_cost():
    plan = plan_of(request(order(status="hold"), {"id": "B", "volume": 8, "status": "cancelled"}))
    assert [(o.status, o.reason, o.start) for o in plan.orders] == [
        ("on_hold", None, "2026-03-02T08:00:00+01:00"),
        ("cancelled", None, None),
    ]
    assert (plan.cost, plan.summary.unserved_volume, plan.summary.volume_per_truck_hour) == (
        0,
        0,
        0,
    )


def test_an_order_that_is_cancelled_under_way_shows_what_it_got_and_is_not_late():
    cancelled = order(volume=16, status="cancelled", start=None)
    (found,) = plan_of(request(cancelled, locked_trips=[trip(id="A-1")]), trip()).orders
    assert (found.status, found.delivered, found.late_minutes) == ("cancelled", 8, 0)


def test_will_calls_and_plus_loads_are_tentative():
    document = request(order(plus_volume=4), order("B", status="will_call"))
    plus = trip("07:55", "08:20", truck="T2", volume=3)
    plan = plan_of(document, trip(), plus, trip("09:00", "09:25", order="B"))
    assert [found.tentative for found in plan.trips] == [False, True, True]
    assert [(o.status, o.delivered, o.tentative_volume) for o in plan.orders] == [
        ("served", 8, 3),
        ("served", 8, 8),
    ]
    assert (plan.summary.served_volume, plan.summary.tentative_volume) == (16, 11)


def test_text_and_metadata_come_back_unchanged():
    text = {name: f"<{name}> =é" for name in ("address", "contact", "phone", "reference", "notes")}
    data = [{"n": n, "deep": [None, 1.5, {"é": True}], "big": 2**70} for n in range(3)]
    document = request(
        order(**text, metadata=data[0]),
        plants=[{"id": "P", "metadata": data[1]}],
        trucks=fleet(1, driver="An", metadata=data[2]),
    )
    plan = Plan.model_validate_json(plan_of(document, trip()).model_dump_json())
    assert plan.orders[0].model_dump(include=set(text)) == text
    assert [each[0].metadata for each in (plan.orders, plan.plants, plan.trucks)] == data
    assert plan.trucks[0].driver == "An"
