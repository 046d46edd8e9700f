import pytest

from app.schemas.errors import InvalidInput
from tests.app.live.mornings import REQUEST, TRIPS, clock, morning, searched, trip, unchanged

STAGES = ["load_start", "load_end", "arrive", "pour_start", "pour_end", "wash_end", "return_at"]


def by_id(items):
    return {item.id: item for item in items}


def locked(day):
    return sorted(trip.id for trip in day.request.locked_trips)


def test_trips_whose_loading_began_before_now_are_locked():
    assert locked(morning().changed(now="08:05")) == ["A-1"]
    assert locked(morning().changed(now="08:05:01")) == ["A-1", "A-2"]
    assert locked(morning().changed()) == []


def test_items_are_added_or_merged_field_by_field():
    day = morning().changed(
        orders=[
            {"id": "B", "volume": 5, "latest_start": None, "max_age_minutes": None},
            {"id": "C", "volume": 3, "start": "12:00"},
        ],
        plants=[{"id": "P", "bays": 2}],
        travel=[{"from": "P", "to": "A", "minutes": 25}, {"from": "P", "to": "C", "km": 4}],
        options={"seed": 4},
    )

    sent = day.request.as_sent()
    assert sent["orders"][1:] == [
        {"id": "B", "volume": 5, "start": "11:00", "travel_minutes": 20, "max_age_minutes": None},
        {"id": "C", "volume": 3, "start": "12:00"},
    ]
    assert sent["plants"] == [{"id": "P", "bays": 2}, {"id": "far"}]
    assert day.problem.roads.to_site[0].tolist() == [25 * 60, 20 * 60, 6 * 60]
    assert sent["options"] == REQUEST["options"] | {"seed": 4}


@pytest.mark.parametrize(
    ("now", "times"),
    [
        ("07:37", "07:35 07:50 08:10 08:10 08:40 08:45 09:05"),
        ("07:50", "07:35 07:40 08:10 08:10 08:40 08:45 09:05"),
        ("08:10", "07:35 07:40 08:00 08:00 08:40 08:45 09:05"),
        ("08:32", "07:35 07:40 08:00 08:00 08:30 08:45 09:05"),
        ("08:40", "07:35 07:40 08:00 08:00 08:30 08:35 09:05"),
        ("09:00", "07:35 07:40 08:00 08:00 08:30 08:35 09:05"),
    ],
)
def test_a_delay_moves_the_stages_that_are_still_ahead(now, times):
    day = morning().changed(now=now, delays=[{"trip": "A-1", "minutes": 10}])

    late = by_id(day.request.locked_trips)["A-1"]
    assert [clock(getattr(late, stage)) for stage in STAGES] == times.split()


def test_a_delay_to_a_future_trip_holds_up_its_truck():
    day = morning().changed(now="10:00", delays=[{"trip": "B-1", "minutes": 30}])

    (window,) = by_id(day.request.trucks)["T1"].downtime
    assert (clock(window.start), clock(window.end)) == ("10:35", "11:05")


def test_a_delay_that_breaks_a_rule_is_a_warning_and_the_pour_is_finished():
    day = morning().changed(now="08:20", delays=[{"trip": "A-2", "minutes": 45}])

    after = searched(day)

    assert any("cold joint" in warning for warning in after.plan.warnings)
    assert clock(after.trip("A-3").pour_start) == "09:45"
    assert after.plan.summary.unserved_volume == 0


def test_a_cancelled_order_goes_with_its_roads_unless_it_has_begun():
    assert "A" not in morning().changed(now="07:00", cancel_orders=["A"]).ids.orders

    after = searched(morning().changed(now="08:10", cancel_orders=["A"]))

    assert (after.plan.orders[0].status, after.plan.orders[0].delivered) == ("served", 16)
    assert [change.trip for change in after.plan.changes.dropped] == ["A-3"]


def test_a_volume_cut_below_what_has_been_loaded_is_a_warning():
    after = searched(morning().changed(now="08:10", orders=[{"id": "A", "volume": 10}]))

    assert after.plan.orders[0].delivered == 16
    assert "Order A gets 16 of the 10 ordered." in after.plan.warnings


def test_a_removed_truck_keeps_its_started_trip_and_can_come_back():
    before = morning()

    after = searched(before.changed(now="07:50", remove_trucks=["T1", "T3"]))

    assert list(after.day.ids.trucks) == ["T1", "T2"]
    assert [trip.id for trip in after.plan.trips if trip.truck == "T1"] == ["A-1"]
    assert after.trip("A-1").pour_start == before.trip("A-1").pour_start
    assert after.plan.summary.unserved_volume == 0
    assert not after.changed(trucks=[{"id": "T1", "capacity": 8}]).request.trucks[0].out_of_service


def test_the_whole_fleet_can_be_removed():
    after = searched(morning().changed(now="06:00", remove_trucks=["T1", "T2", "T3"]))

    assert (after.plan.trips, len(after.plan.changes.dropped)) == ([], 4)


def test_a_truck_that_has_set_out_goes_to_its_plant():
    day = morning().changed(now="08:30")

    heading = by_id(day.request.trucks)["T3"].heading
    assert (heading.plant, clock(heading.leaves), clock(heading.arrives)) == ("P", "08:25", "08:35")
    assert unchanged(day).plan.cost == morning().plan.cost
    assert by_id(morning().changed(now="08:25").request.trucks)["T3"].heading is None


def test_a_truck_on_its_way_between_plants_is_not_free_before_it_arrives():
    done = trip("A", "T1", "07:35", "08:00", id="A-1", return_to="P")
    trips = [TRIPS[0], trip("B", "T1", "10:35", "11:00", plant="far")]
    before = morning(trips, now="09:00", locked_trips=[done])

    day = before.changed(now="10:20")

    (window,) = day.request.trucks[0].downtime
    assert day.request.locked_trips[0].return_to == "far"
    assert (clock(window.start), clock(window.end)) == ("10:20", "10:35")
    assert unchanged(day).plan.cost == before.plan.cost


def test_the_change_weight_follows_the_cost_of_driving_unless_it_is_given():
    def weight(before, **changes):
        return before.changed(**changes).problem.costs.change

    assert weight(morning()) == 10
    assert weight(morning(objective="max_volume")) == 0.001
    assert weight(morning(costs={"change": 3})) == 3
    assert weight(morning(), costs={"change": 0}) == 0


def test_an_engine_that_takes_no_live_day_gives_way_unless_it_is_asked_for():
    before = morning(options={"engine": "best_fit"})

    assert before.changed(now="08:00").request.options.engine == "auto"
    with pytest.raises(InvalidInput, match="best_fit does not take"):
        before.changed(now="08:00", options={"engine": "best_fit"})


def test_a_parent_with_no_date_takes_a_clock_time():
    order = {"id": "A", "volume": 8, "start": "2026-03-02T08:00"}
    trips = [trip("A", "T1", "2026-03-02T07:35", "2026-03-02T08:00")]

    assert locked(morning(trips, date=None, orders=[order]).changed(now="08:00")) == ["A-1"]


def test_a_future_trip_stays_locked_until_it_is_unlocked():
    held = unchanged(morning().changed(now="08:00", lock_trips=["A-1", "B-1"]))

    assert locked(held.changed(now="08:01")) == ["A-1", "B-1"]
    assert locked(held.changed(unlock_trips=["B-1"])) == ["A-1"]


def test_a_trip_can_be_moved_and_locked():
    moved = trip("B", "T2", "11:05", "11:30", id="B-1")

    after = searched(morning().changed(now="08:00", locked_trips=[moved]))

    assert (after.trip("B-1").truck, clock(after.trip("B-1").pour_start)) == ("T2", "11:30")


@pytest.mark.parametrize(
    "change",
    [
        {"remove_trucks": ["T1"]},
        {"cancel_orders": ["B"]},
        {"plants": [{"id": "P", "closes": "10:00"}]},
        {"delays": [{"trip": "A-1", "minutes": 120}]},
        {"orders": [{"id": "B", "volume": 4}]},
    ],
)
def test_an_earlier_lock_gives_way_to_a_change_that_makes_it_impossible(change):
    held = unchanged(morning().changed(now="08:00", lock_trips=["B-1"]))

    assert locked(held.changed(**change)) == ["A-1"]


def test_the_other_locks_of_an_order_go_with_the_one_whose_truck_is_removed():
    held = unchanged(morning().changed(now="07:00", lock_trips=["A-1", "A-2", "A-3", "B-1"]))

    assert locked(held.changed(remove_trucks=["T2"])) == ["B-1"]


def test_a_lock_may_rely_on_the_trip_that_brings_its_truck_to_the_plant():
    trips = [*TRIPS[:3], trip("B", "T1", "10:35", "11:00", plant="far")]
    before = morning(trips, travel=REQUEST["travel"][:-1])

    assert locked(before.changed(lock_trips=["B-1"])) == ["B-1"]


def test_a_lock_that_broke_a_rule_in_a_plain_request_is_left_alone():
    early = trip("B", "T1", "09:35", "10:00", id="B-1")

    assert locked(morning([early], locked_trips=[early]).changed(now="07:00")) == ["B-1"]


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        ({"now": "07:59"}, "now", "before the parent's now"),
        ({"cancel_orders": ["B", "Z"]}, "cancel_orders[1]", "no order Z"),
        ({"remove_trucks": ["Z"]}, "remove_trucks[0]", "no truck Z"),
        ({"delays": [{"trip": "Z", "minutes": 5}]}, "delays[0].trip", "no trip Z"),
        ({"delays": [{"trip": "A-1", "minutes": -5}]}, "delays[0].minutes", "greater"),
        ({"orders": [{"id": "C", "start": "10:00"}]}, "orders[0].volume", "required"),
        ({"orders": [{"id": "B", "volume": -1}]}, "orders[0].volume", "greater"),
        ({"orders": [{"id": "B", "volum": 1}]}, "orders[0].volum", "Did you mean volume"),
        ({"orders": [{"id": "B", "start": "13:00"}]}, "orders[0].latest_start", "before start"),
        ({"orders": [{"id": "B"}, {"id": "B"}]}, "orders[1].id", "already"),
        ({"plants": [{"id": "B"}]}, "plants[0].id", "already"),
        ({"trucks": [{"id": "T3", "start": "Z"}]}, "trucks[0].start", "no plant or yard Z"),
        ({"travel": [{"from": "P", "to": "Z", "minutes": 1}]}, "travel[0].to", "Z"),
        ({"unlock_trips": ["A-1"]}, "unlock_trips[0]", "has started"),
        ({"lock_trips": ["B-1"], "remove_trucks": ["T1"]}, "lock_trips[0]", "out of service"),
        ({"lock_trips": ["A-2"], "remove_trucks": ["T2"]}, "lock_trips[0].truck", "no truck T2"),
        (
            {"lock_trips": ["B-1"], "plants": [{"id": "P", "closes": "10:00"}]},
            "lock_trips[0]",
            "B-1",
        ),
        ({"locked_trips": [trip("B", "T1", "10:50", "11:00")]}, "locked_trips[0]", "is ready"),
        ({"locked_trips": [trip("B", "T1", "12:35", "13:00")]}, "locked_trips[0]", "latest start"),
        ({"locked_trips": [trip("A", "T2", "07:55", "08:30")]}, "locked_trips[0]", "before now"),
        ({"locked_trips": [trip("A", "T1", "08:05", "08:30")]}, "locked_trips[0]", "it is back"),
        ({"locked_trips": [TRIPS[1] | {"id": "A-1"}]}, "locked_trips[0]", "has started"),
    ],
)
def test_a_bad_change_is_refused_at_its_own_path(change, path, words):
    before = unchanged(morning().changed(now="08:00"))

    with pytest.raises(InvalidInput) as refusal:
        before.changed(**change)

    assert any(e.path == path and words in e.message for e in refusal.value.errors), refusal.value


def test_an_overdue_load_goes_first_when_the_plants_come_back():
    down = [{"id": id, "downtime": [{"start": "07:50", "end": "11:00"}]} for id in ("P", "far")]

    after = searched(morning().changed(now="07:50", plants=down))

    assert clock(after.trip("A-2").pour_start) == "11:25"


def test_an_order_left_short_on_purpose_does_not_make_a_replan_worse():
    urgent = {"start": "09:20", "latest_start": "09:20", "priority": 10}
    orders = [REQUEST["orders"][0] | {"allow_partial": True}, REQUEST["orders"][1] | urgent]
    trucks = [REQUEST["trucks"][0] | {"available_until": "11:40"}]
    before = morning([TRIPS[0], trip("B", "T1", "08:55", "09:20")], orders=orders, trucks=trucks)

    assert searched(before.changed(now="07:50")).plan.cost == before.plan.cost
