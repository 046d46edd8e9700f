from tests.app.small_requests import fleet, order, plan_of, request, trip

BUSY_DAY = request(
    order(volume=14, setup_minutes=5, wash_minutes=8),
    order("B", start="10:00"),
    order("C", mix="C50"),
    plants=[{"id": "P", "mixes": ["C30"]}, {"id": "Q", "mixes": []}],
    yards=[{"id": "Y"}],
    trucks=[
        {"id": "T1", "capacity": 8, "start": "Y"},
        {"id": "T2", "capacity": 8},
        {"id": "T3", "capacity": 8, "available_from": "08:30"},
    ],
    travel=[{"from": "Y", "to": "P", "minutes": 10}, {"from": "B", "to": "Y", "minutes": 25}],
)
TRIPS = (
    trip("09:35", "10:00", order="B", plant="Q"),
    trip("07:55", "08:25", truck="T2", volume=6),
    trip("07:30", "08:02"),
)


def at(clock):
    return f"2026-03-02T{clock}:00+01:00"


def test_trips_are_listed_in_loading_order_with_all_their_times():
    trips = plan_of(BUSY_DAY, *TRIPS).trips
    assert [found.id for found in trips] == ["A-1", "A-2", "B-1"]
    assert trips[0].model_dump() == {
        "id": "A-1",
        "order": "A",
        "sequence": 1,
        "truck": "T1",
        "plant": "P",
        "volume": 8,
        "load_start": at("07:30"),
        "load_end": at("07:35"),
        "arrive": at("07:55"),
        "pour_start": at("08:02"),
        "pour_end": at("08:22"),
        "wash_end": at("08:30"),
        "return_to": "Q",
        "return_at": at("08:50"),
        "locked": False,
        "tentative": False,
    }


def test_the_summary_and_the_cost_agree_with_the_trips():
    plan = plan_of(BUSY_DAY, *TRIPS)
    assert plan.summary.model_dump() == {
        "served_volume": 22,
        "unserved_volume": 8,
        "orders_served": 2,
        "trucks_used": 2,
        "site_wait_minutes": 5,
        "truck_wait_minutes": 2,
        "travel_minutes": 135,
        "paid_minutes": 0,
        "overtime_minutes": 0,
        "thin_margin_minutes": 0,
        "pump_travel_minutes": 0,
        "plant_cost": 0,
        "tentative_volume": 0,
        "volume_per_truck_hour": round(22 / ((205 + 78) / 60), 6),
    }
    assert plan.cost == 9 * 1000 + 2 * 5 + 2 + 135 + 2 * 60
    assert (plan.quality, plan.lower_bound, plan.changes) == ("feasible", None, None)


def test_a_trucks_segments_tile_its_day():
    first, second = plan_of(BUSY_DAY, *TRIPS).trucks
    assert (first.call_in, first.finish) == (at("07:20"), at("10:45"))
    assert [(s.kind, s.end, s.trip, s.place) for s in first.segments] == [
        ("drive_empty", at("07:30"), "A-1", "P"),
        ("load", at("07:35"), "A-1", "P"),
        ("drive_loaded", at("07:55"), "A-1", "A"),
        ("setup", at("08:00"), "A-1", "A"),
        ("wait", at("08:02"), "A-1", "A"),
        ("pour", at("08:22"), "A-1", "A"),
        ("wash", at("08:30"), "A-1", "A"),
        ("drive_empty", at("08:50"), "A-1", "Q"),
        ("idle", at("09:35"), None, "Q"),
        ("load", at("09:40"), "B-1", "Q"),
        ("drive_loaded", at("10:00"), "B-1", "B"),
        ("pour", at("10:20"), "B-1", "B"),
        ("drive_empty", at("10:45"), "B-1", "Y"),
    ]
    for truck in (first, second):
        starts, ends = [s.start for s in truck.segments], [s.end for s in truck.segments]
        assert [*starts, truck.finish] == [truck.call_in, *ends]


def test_a_plants_demand_steps_as_trucks_load_and_return():
    plant = plan_of(BUSY_DAY, *TRIPS).plants[0]
    assert (plant.loads, plant.volume) == (2, 14)
    assert [(step.at, step.trucks_busy, step.trucks_available) for step in plant.demand] == [
        (at("07:30"), 1, 2),
        (at("07:55"), 2, 2),
        (at("08:50"), 1, 3),
        (at("09:13"), 0, 3),
    ]


def test_every_order_has_its_status_and_a_reason_unless_served():
    served, _, unserved = plan_of(BUSY_DAY, *TRIPS).orders
    assert (served.status, served.delivered, served.reason) == ("served", 14, None)
    assert (served.late_minutes, served.site_wait_minutes) == (2, 5)
    assert (unserved.status, unserved.reason.code) == ("unserved", "no_plant_for_mix")
    assert "C50" in unserved.reason.message


def test_an_order_that_gets_some_of_its_volume_is_partial():
    document = request(order(volume=16, allow_partial=True, finish_by="08:20"))
    (found,) = plan_of(document, trip()).orders
    assert (found.status, found.delivered, found.reason.code) == ("partial", 8, "cannot_fit_alone")


def test_warnings_come_from_the_request_and_from_locked_trips():
    document = request(
        order(volume=8.0001), trucks=fleet(1, capacity=6), locked_trips=[trip(id="mine")]
    )
    plan = plan_of(document, trip())
    assert (plan.trips[0].id, plan.trips[0].locked) == ("mine", True)
    assert plan.warnings == [
        "The volume of order A, 8.0001, is rounded to 8.",
        "Trip mine: Load 1 of order A is 8, and truck T1 holds 6.",
    ]


def test_changes_are_listed_against_the_earlier_plan_whose_ids_are_kept():
    earlier = [trip(id="first"), trip(id="cancelled", order="gone")]
    document = request(order(volume=16), previous_trips=earlier)
    plan = plan_of(document, trip("07:40", "08:05", truck="T2"), trip("08:00", "08:25"))
    assert {kind: [change.trip for change in changes] for kind, changes in plan.changes} == {
        "added": ["A-2"],
        "dropped": ["cancelled"],
        "moved": ["first"],
        "reassigned": ["first"],
        "resized": [],
    }
