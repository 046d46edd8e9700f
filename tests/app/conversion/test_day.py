from dataclasses import asdict

import pytest

from app.examples import DESCRIPTIONS, example_data
from solvers.problem import NO_LIMIT, NO_ROAD, PRESETS, Costs, Order, Plant, Truck, Window
from tests.app.small_requests import day_of, fleet, order, request, trip

MINUTE, HOUR = 60, 3600
LUNCH = [{"start": "12:00", "end": "12:30"}]
LUNCH_WINDOW = (Window(12 * HOUR, 12 * HOUR + 30 * MINUTE),)


def test_what_is_left_out_has_the_models_default():
    day = day_of(request({"id": "A", "volume": 8, "start": "08:00"}, trucks=fleet(1)))
    assert day.problem.plants == (Plant("P", bays=1, load_seconds=5 * MINUTE),)
    assert day.problem.trucks == (Truck("T1", 8000, unload_seconds=15 * MINUTE),)
    assert day.problem.orders == (Order("A", 8000, 8 * HOUR, max_age=90 * MINUTE, priority=1),)
    assert day.problem.costs == Costs(1000, 1000, 2, 1, 1, 60)
    options = day.request.options
    assert (options.engine, options.time_limit_seconds, options.seed) == ("auto", 10, 0)


def test_every_field_of_a_plant_is_converted():
    plant = {"id": "P", "opens": "06:00", "closes": "17:00", "bays": 2, "load_minutes": 1.5}
    plant |= {"volume_per_hour": 90, "mixes": ["C30"], "downtime": LUNCH}
    assert day_of(request(plants=[plant])).problem.plants == (
        Plant("P", 6 * HOUR, 17 * HOUR, 2, 90, 90_000, frozenset({"C30"}), LUNCH_WINDOW),
    )


def test_a_plant_with_only_a_rate_has_no_fixed_loading_time():
    (plant,) = day_of(request(plants=[{"id": "P", "volume_per_hour": 60}])).problem.plants
    assert plant.load_time(8000) == 8 * MINUTE


def test_every_field_of_a_truck_is_converted():
    truck = {"id": 7, "capacity": 7.6, "start": "Y", "end": "P", "unload_minutes": 8.3}
    truck |= {"available_from": "06:00", "available_until": "2026-03-03T01:00"}
    truck |= {"features": ["conveyor"], "downtime": LUNCH}
    assert day_of(request(trucks=[truck], yards=[{"id": "Y"}])).problem.trucks == (
        Truck("7", 7600, 1, 0, 6 * HOUR, 25 * HOUR, 498, frozenset({"conveyor"}), LUNCH_WINDOW),
    )


def test_every_field_of_an_order_is_converted():
    minutes = ["min_gap", "spacing", "max_gap", "max_age", "max_truck_wait", "setup", "wash"]
    same = {"mix": "C30", "single_plant": True, "allow_partial": True, "priority": 2.5}
    same |= {"promised": True}
    stated = order(volume=22.8, latest_start="09:00", finish_by="12:00", volume_per_hour=30, **same)
    stated |= {f"{name}_minutes": figure for figure, name in enumerate(minutes, start=1)}
    stated |= {"plants": ["Q"], "requires": ["belt"], "max_truck_capacity": 9, "max_load": 6.5}
    stated |= {"plant_costs": {"Q": 3}, "pump_reach": 24.5, "pump": "B2", "after": "first"}
    stated |= {"plus_volume": 2.5}
    pumps = [{"id": "B1", "reach": 20}, {"id": "B2", "reach": 32}]
    document = request(stated, order("first"), plants=[{"id": "P"}, {"id": "Q"}], pumps=pumps)
    found, _ = day_of(document).problem.orders
    assert asdict(found) == {
        "id": "A",
        "volume": 22_800,
        "unload_seconds": 20 * MINUTE,
        "rate": 30_000,
        "start": 8 * HOUR,
        "latest_start": 9 * HOUR,
        "finish_by": 12 * HOUR,
        **{name: figure * MINUTE for figure, name in enumerate(minutes, start=1)},
        "plants": {1},
        "requires": {"belt"},
        "max_truck_capacity": 9000,
        "max_load": 6500,
        "plant_costs": ((1, 3),),
        "pump_reach": 24_500,
        "pump": 1,
        "after": 1,
        "plus_volume": 2500,
        "will_call": False,
        "withdrawn": False,
        **same,
    }


def test_null_lifts_the_age_limit():
    assert day_of(request(order(max_age_minutes=None))).problem.orders[0].max_age == NO_LIMIT


def test_a_weight_overrides_only_its_part_of_the_preset():
    costs = day_of(request(objective="max_volume", costs={"travel": 0.5})).problem.costs
    assert asdict(costs) == asdict(PRESETS["max_volume"]) | {"travel": 0.5}


def test_the_far_dates_that_systems_write_for_no_limit_are_none():
    trucks = fleet(1, available_from="1900-01-01T00:00", available_until="9999-12-31T23:59")
    assert day_of(request(trucks=trucks)).problem.trucks == (Truck("T1", 8000),)


def test_a_volume_finer_than_a_thousandth_is_rounded_with_a_warning():
    assert day_of(request(order(volume=7.6456))).warnings == (
        "The volume of order A, 7.6456, is rounded to 7.646.",
    )


def way(origin, to, **length):
    return {"from": origin, "to": to, **length}


PLACED = [{"id": "P", "location": {"lat": 51, "lon": 4}}]
TENTH_NORTH = {"lat": 51.1, "lon": 4}
"""11.12 km away, which at 40 km/h and × 1.3 is 1,301 seconds."""


@pytest.mark.parametrize(
    ("own", "travel", "out", "back"),
    [
        ({"travel_minutes": 9}, [way("P", "A", minutes=5), way("A", "P", km=4)], 300, 360),
        ({"travel_minutes": 9}, [way("A", "P", minutes=5)], 300, 300),
        ({}, [way("P", "A", minutes=5), way("A", "P", minutes=None)], 300, NO_ROAD),
        ({"travel_minutes": 9, "distance_km": 1, "location": TENTH_NORTH}, [], 540, 540),
        ({"distance_km": 10.001, "location": TENTH_NORTH}, [], 901, 901),
        ({"location": TENTH_NORTH}, [], 1301, 1301),
        ({}, [], NO_ROAD, NO_ROAD),
    ],
)
def test_travel_comes_from_the_strongest_source(own, travel, out, back):
    stated = order(**{"travel_minutes": None} | own)
    roads = day_of(request(stated, plants=PLACED, travel=travel)).problem.roads
    assert (roads.to_site[0, 0], roads.from_site[0, 0], roads.between[0, 0]) == (out, back, 0)


def test_a_yard_that_no_road_reaches_is_warned_of():
    (warning,) = day_of(request(yards=[{"id": "Y"}], trucks=fleet(1, start="Y"))).warnings
    assert warning.startswith("No road leads from yard Y to a plant")


@pytest.mark.parametrize(
    ("fields", "max_load"),
    [
        ({}, 6500),
        ({"setup_minutes": 4}, 6000),
        ({"max_load": 9}, 9000),
        ({"max_age_minutes": None}, NO_LIMIT),
        ({"unload_minutes": 20}, NO_LIMIT),
        ({"volume_per_hour": 30}, NO_LIMIT),
        ({"plants": ["Q"]}, 5500),
    ],
)
def test_a_slow_pour_gets_the_largest_load_that_is_poured_in_time(fields, max_load):
    slow = order(volume=20, unload_minutes=None, volume_per_hour=6) | fields
    plants = [{"id": "P"}, {"id": "Q"}]
    day = day_of(request(slow, plants=plants, travel=[way("Q", "A", minutes=30)]))
    assert day.problem.orders[0].max_load == max_load
    assert [f"max_load is set to {max_load / 1000:g} m3" in text for text in day.warnings] == (
        [True] if max_load < 8000 else []
    )


def test_a_locked_trip_has_the_times_that_it_states_and_works_out_the_rest():
    locked = trip(id="A-1", pour_end="08:30")
    (lock,) = day_of(request(order(wash_minutes=5), locked_trips=[locked])).problem.locks
    times = lock.load_end, lock.arrive, lock.pour_end, lock.wash_end
    assert [(time - 8 * HOUR) / MINUTE for time in times] == [-20, 0, 30, 35]


@pytest.mark.parametrize("example", DESCRIPTIONS)
def test_a_bundled_example_is_a_request(example):
    document = example_data(example)
    day = day_of(document)
    assert day.request.as_sent() == document
    assert len(day.problem.orders) == len(document["orders"])
