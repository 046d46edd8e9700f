import pytest

from app.days.previews import preview
from app.schemas.events import Move
from app.schemas.limits import Limits
from tests.app.days.live_days import LiveDay, event, hm, order, request, tick, ticket, with_order

NEW = {"volume": 8, "start": "11:00", "travel_minutes": 10}


def undo(version):
    return event("undo", event=version)


def another_truck(day, trip):
    return next(f"T{n}" for n in (4, 3) if f"T{n}" != day[trip].truck)


def test_a_phoned_order_is_added_and_the_other_trips_keep_their_ids_and_trucks():
    day = LiveDay()
    before = day.decisions

    day.send(order("path", "07:30", **NEW))

    assert [change.trip for change in day.plan.changes.added] == ["path-1"]
    assert before.items() <= day.decisions.items()


@pytest.mark.parametrize(
    ("sent", "path", "cause"),
    [
        (order("path", volume=8), "events[1].order.start", "required"),
        (order("slab", volume=-1), "events[1].order.volume", "greater"),
        (order("north", **NEW), "events[1].order.id", "north"),
        (order("slab", latest_start="07:00"), "events[1].order.latest_start", "before"),
        (
            order("path", **NEW) | {"travel": [{"from": "x", "to": "path", "minutes": 3}]},
            "events[1].travel[0].from",
            "x",
        ),
        ({"type": "tiket"}, "events[1].type", "Did you mean ticket?"),
        ("tick", "events[1]", "object"),
        (ticket("loaded", "08:00", "slab-1"), "events[1].status", "loading"),
        (ticket("loading", "08:00"), "events[1].trip", "a trip or a truck"),
        (ticket("loading", "08:00", "slab-9"), "events[1].trip", "no trip slab-9"),
        (ticket("loading", "08:00", truck="T9"), "events[1].truck", "no truck T9"),
        (ticket("loading", "08:00", "slab-1", order="wall"), "events[1].order", "for order slab"),
        (ticket("loading", None, "slab-1"), "events[1].at", "needs a time"),
        (tick("25:61"), "events[1].at", ""),
        (tick("2027-03-02T08:00"), "events[1].at", "the limit is 7"),
        (event("truck_down", "09:00", truck="T1", until="08:00"), "events[1].until", "not after"),
        (event("plant_up", plant="south"), "events[1].plant", "no plant south"),
        (undo(5), "events[1].event", "only 1 event"),
        (event("change", cancel_orders=["x"]), "events[1].cancel_orders[0]", "no order x"),
        (event("change", trucks=[{"id": "T9"}]), "events[1].trucks[0].capacity", "required"),
        (event("assign", trip="wall-1", truck="T9"), "events[1].truck", "no truck T9"),
    ],
)
def test_a_malformed_event_is_refused_by_its_path(untouched, sent, path, cause):
    error = untouched.refusal(tick(None), sent)

    assert error.path == path
    assert cause in error.message


@pytest.fixture(scope="module")
def untouched():
    return LiveDay()


def test_a_truck_that_goes_down_loses_its_load_and_comes_back_when_it_is_up():
    day = LiveDay(with_order("slab", max_gap_minutes=90) | {"trucks": request()["trucks"][:2]})
    truck = day["slab-1"].truck

    day.send(event("truck_down", "07:50", truck=truck))

    assert [trip.status for trip in day.plan.trips if trip.truck == truck] == ["lost"]
    assert day.outcome("slab").status == "served"

    day.send(day.alert("truck_down").actions[0].event | {"at": "08:30"})

    again = [trip for trip in day.loads("slab") if trip.truck == truck]
    assert again and hm(again[0].load_start) >= "08:30"
    assert "truck_down" not in day.codes
    assert [(o.truck, hm(o.start), hm(o.end)) for o in day.plan.outages] == [
        (truck, "07:50", "08:30")
    ]


@pytest.mark.parametrize(("until", "arrives"), [("08:05", "08:05"), ("12:00", "08:00")])
def test_a_load_that_is_kept_waits_for_its_truck_if_it_can_outlast_the_stop(until, arrives):
    day = LiveDay()

    day.send(event("truck_down", "07:50", truck=day["slab-1"].truck, until=until, keeps_load=True))

    assert (day["slab-1"].status, hm(day["slab-1"].arrive)) == ("to_job", arrives)


def test_a_truck_that_has_poured_loses_nothing():
    day = LiveDay()

    day.send(event("truck_down", "08:25", truck=day["slab-1"].truck))

    assert "lost" not in {trip.status for trip in day.plan.trips}


def test_a_plant_that_is_down_loads_nothing_until_it_is_up():
    day = LiveDay().send(event("plant_down", "12:00", plant="north"))

    assert (day.loads("wall"), day.alert("unserved").order) == ([], "wall")

    day.send(event("plant_up", "12:50", plant="north"))

    assert hm(day.loads("wall")[0].load_start) == "12:50"


@pytest.mark.parametrize(
    ("at", "saving", "truck"), [("12:00", 30, "new"), ("12:20", 30, "old"), ("12:20", 300, "new")]
)
def test_a_driver_who_has_been_told_a_load_is_moved_only_for_a_real_gain(at, saving, truck):
    wall = request()["orders"][1] | {"volume": 8}
    day = LiveDay(request(orders=[wall], trucks=[{"id": "old", "capacity": 8, "cost": saving}]))

    day.send(event("change", at, trucks=[{"id": "new", "capacity": 8, "cost": 0}]))

    assert (hm(day["wall-1"].load_start), day["wall-1"].truck) == ("12:40", truck)


def test_an_assigned_trip_stays_through_re_plans_until_it_is_released():
    day = LiveDay()
    truck = another_truck(day, "wall-1")

    day.send(event("assign", trip="wall-1", truck=truck, load_start="12:45"))
    day.send(order("path", "07:00", **NEW))

    trip = day["wall-1"]
    assert (trip.truck, hm(trip.load_start), trip.locked, trip.assigned) == (
        truck,
        "12:45",
        True,
        True,
    )
    assert not day.send(event("release", trip="wall-1"))["wall-1"].locked


def test_a_ticket_sent_with_an_assignment_finds_the_assigned_truck():
    day = LiveDay(tracking="tickets")
    truck = another_truck(day, "slab-1")

    day.send(
        event("assign", "07:00", trip="slab-1", truck=truck), ticket("loading", "07:35", "slab-1")
    )

    assert (day["slab-1"].truck, day["slab-1"].status) == (truck, "loading")


@pytest.mark.parametrize(
    ("move", "rule"),
    [
        ({"trip": "wall-1", "truck": "small"}, "over_capacity"),
        ({"trip": "wall-1", "load_start": "10:00"}, "too_old"),
        ({"trip": "slab-3", "load_start": "15:00"}, "cold_joint"),
        ({"trip": "slab-3", "truck": "of slab-2"}, "truck_overlap"),
    ],
)
def test_an_assignment_that_breaks_a_rule_is_refused_unless_it_is_forced(move, rule):
    trucks = [*request()["trucks"], {"id": "small", "capacity": 4, "cost": 9000}]
    day = LiveDay(request(trucks=trucks)).send(tick("08:00"))
    move = move | ({"truck": day["slab-2"].truck} if move.get("truck") == "of slab-2" else {})

    assert rule in day.refusal(event("assign", **move)).message
    shown = preview(day.head, day.state, Move(**move), Limits())
    assert (shown.violations[0].code, shown.extra_cost) == (rule, None)

    day.send(event("assign", force=True, **move))

    trip = day[move["trip"]]
    assert (trip.truck, trip.load_start, trip.assigned) == (
        shown.trip.truck,
        shown.trip.load_start,
        True,
    )
    assert rule in day.codes


def test_a_preview_tells_what_a_move_costs():
    day = LiveDay()
    move, cost = {"trip": "wall-2", "load_start": "13:05"}, day.plan.cost

    shown = preview(day.head, day.state, Move(**move), Limits())

    assert shown.extra_cost == day.send(event("assign", **move)).plan.cost - cost == 20
    assert [change.trip for change in shown.changes.moved] == ["wall-2"]


def test_a_trip_that_has_begun_cannot_be_assigned():
    day = LiveDay().send(tick("07:40"))

    assert "has begun" in day.refusal(event("assign", trip="slab-1", truck="T4")).message


def test_a_breakdown_sets_an_assignment_free_and_says_so():
    day = LiveDay()
    truck = day["wall-1"].truck
    day.send(event("assign", trip="wall-1"), event("truck_down", "12:00", truck=truck))

    assert day["wall-1"].truck != truck
    assert f"Truck {truck} is down" in day.alert("assignment_freed").message
    assert day.send(undo(2))["wall-1"].assigned


@pytest.mark.parametrize(
    "sent",
    [
        order("path", **NEW),
        order("slab", status="hold"),
        order("wall", start="08:00"),
        event("truck_down", truck="T1"),
        event("plant_down", plant="north", until="09:00"),
        event("load_lost", trip="slab-1"),
        event("assign", trip="slab-4", truck="T4", load_start="08:40"),
        event("change", remove_trucks=["T1", "T2"], buffer_minutes=10),
        tick("12:00"),
    ],
    ids=lambda sent: sent["type"],
)
def test_an_undo_puts_the_plan_back_and_may_itself_be_undone(sent):
    day = LiveDay().send(tick("07:45"))
    before, statuses = day.decisions, [trip.status for trip in day.plan.trips]
    problem = day.send(sent).problem

    day.send(undo(2))

    assert (day.decisions, [trip.status for trip in day.plan.trips]) == (before, statuses)
    assert (hm(day.plan.now), day.alerts) == ("07:45", [])
    assert "undone already" in day.refusal(undo(2)).message
    assert day.send(undo(3)).problem["orders"] == problem["orders"]


def test_an_assignment_is_undone_though_another_dispatcher_has_changed_something_since():
    day = LiveDay()
    before, truck = day.decisions["wall-1"], another_truck(day, "wall-1")
    day.send(event("assign", trip="wall-1", truck=truck)).send(order("slab", notes="Gate B"))

    assert day.send(undo(1)).decisions["wall-1"] == before


def test_an_event_that_a_later_one_rests_on_cannot_be_undone():
    day = LiveDay().send(order("path", **NEW), order("path", volume=16))

    assert "must be undone first" in day.refusal(undo(1)).message
    assert day.send(undo(2), undo(1)).loads("path") == []


def test_an_order_that_has_tickets_cannot_be_undone():
    day = LiveDay().send(order("path", **NEW))
    day.send(ticket("loading", "10:45", truck=day["path-1"].truck))

    assert "Ticket 2 rests on it" in day.refusal(undo(1)).message


def test_a_will_call_is_held_when_its_notice_runs_out_and_can_still_be_made_firm():
    day = LiveDay(with_order("wall", status="will_call")).send(tick("11:29"))
    assert [trip.tentative for trip in day.loads("wall")] == [True, True]

    day.send(tick("11:30"))

    assert (day.outcome("wall").status, day.loads("wall")) == ("on_hold", [])

    day.send(day.alert("will_call_held").actions[0].event)

    assert ([trip.tentative for trip in day.loads("wall")], day.alerts) == ([False, False], [])


def test_a_tentative_trip_never_begins_by_the_clock_alone():
    day = LiveDay(with_order("wall", plus_volume=8))
    assert day["wall-3"].tentative

    day.send(tick("13:15"))
    assert (day["wall-3"].status, day["wall-3"].tentative) == ("planned", True)

    day.send(tick("16:00"))
    assert ([trip.id for trip in day.loads("wall")], day.alerts) == (["wall-1", "wall-2"], [])


def test_a_change_takes_what_a_re_plan_does():
    day = LiveDay()
    locked = {"order": "path", "truck": "T4", "plant": "north", "volume": 8}
    locked |= {"load_start": "10:45", "pour_start": "11:00"}

    day.send(
        event(
            "change",
            now="07:50",
            orders=[{"id": "path"} | NEW],
            locked_trips=[locked],
            cancel_orders=["wall"],
            delays=[{"trip": "slab-1", "minutes": 10}],
            lock_trips=["slab-6"],
        )
    )

    assert (hm(day.plan.now), hm(day["slab-1"].arrive)) == ("07:50", "08:10")
    assert (day["path-1"].truck, day["path-1"].locked, day["slab-6"].locked) == ("T4", True, True)
    assert day.outcome("wall").status == "cancelled"


def test_a_day_goes_on_from_a_re_plan_with_its_started_and_its_locked_trips():
    first = LiveDay().send(event("assign", "08:00", trip="wall-1", truck="T4"))

    day = LiveDay(first.problem, tracking="tickets")

    assert [trip.status for trip in day.loads("slab")[:3]] == ["to_job", "loading", "planned"]
    day.send(ticket("pouring", "08:01", "slab-1"))
    assert (day["slab-1"].actual, day["wall-1"].truck, day["wall-1"].assigned) == (
        ["pour_start"],
        "T4",
        True,
    )
