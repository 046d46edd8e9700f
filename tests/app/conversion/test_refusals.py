"""Bad input is refused with the path and the cause, and never raises anything else."""

import copy
import json
from contextlib import suppress

import pytest

from app.checking import run_check
from app.parsing.documents import parse
from app.schemas.checks import CheckRequest
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from tests.app.small_requests import fleet, order, pump, refusals, request, trip

BACKWARDS = [{"start": "12:30", "end": "12:00"}]
ROAD = {"from": "P", "to": "A", "minutes": 5}


@pytest.mark.parametrize(
    ("document", "path", "cause"),
    [
        (request(order(max_gap=5)), "orders[0].max_gap", "Did you mean max_gap_minutes?"),
        (request({"id": "A", "start": "08:00"}), "orders[0].volume", "required"),
        (request(order(volume="8")), "orders[0].volume", "should be a number"),
        (request(order(volume=True)), "orders[0].volume", "should be a number"),
        (request(order(volume=-1)), "orders[0].volume", "greater than or equal to 0.001"),
        (request(order(priority=0)), "orders[0].priority", "greater than 0"),
        (request(order(plants=[])), "orders[0].plants", "At least one"),
        (request(order("P")), "orders[0].id", "already that of plants[0]"),
        (request(order(plants=["p"])), "orders[0].plants[0]", "no plant p. Did you mean P?"),
        (request(order(latest_start="07:59")), "orders[0].latest_start", "is before start"),
        (
            request(order(min_gap_minutes=10, max_gap_minutes=5)),
            "orders[0].max_gap_minutes",
            "less than min_gap_minutes",
        ),
        (request(order(location={"lat": 91, "lon": 0})), "orders[0].location.lat", "90"),
        (
            request(order(), order("B"), order("C", start="2062-03-02T08:00")),
            "orders[2].start",
            "more than a year",
        ),
        (request(plants=[]), "plants", "At least one"),
        (request(plants=[{"id": "P", "bays": 1.5}]), "plants[0].bays", "whole number"),
        (
            request(plants=[{"id": "P", "opens": "22:00", "closes": "04:00"}]),
            "plants[0].closes",
            "A time on the next day needs its date.",
        ),
        (request(trucks=fleet(1, downtime=BACKWARDS)), "trucks[0].downtime[0].end", "before"),
        (request(trucks=fleet(1, start="A")), "trucks[0].start", "no plant or yard A"),
        (request(travel=[ROAD | {"to": "B"}]), "travel[0].to", "no plant, yard or order B"),
        (request(travel=[ROAD | {"km": 3}]), "travel[0]", "not both"),
        (request(travel=[{"from": "P", "to": "A"}]), "travel[0]", "Give minutes or km"),
        (request(travel=[ROAD, ROAD | {"minutes": 6}]), "travel[1]", "another time"),
        (request(date=None), "date", "A date is needed"),
        (request(date="02/03/2026"), "date", "2026-03-02"),
        (request(timezone="Europe/Brussel"), "timezone", "Did you mean Europe/Brussels?"),
        (request(objective="cheap"), "objective", "balanced"),
        (request(costs={"truck": -1}), "costs.truck", "greater than or equal to 0"),
        (request(options={"engine": "fast"}), "options.engine", "Choose from"),
        (request(locked_trips=[trip(id="x", truck="T9")]), "locked_trips[0].truck", "no truck"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_mistake_is_refused_at_its_path_alone(document, path, cause):
    found = refusals(document)
    assert list(found) == [path]
    assert cause in found[path]


def test_all_mistakes_of_reference_are_listed_at_once():
    document = request(order(plants=["Q"]), order(), trucks=fleet(1, end="Y"))
    assert set(refusals(document)) == {"orders[0].plants[0]", "orders[1].id", "trucks[0].end"}


@pytest.mark.parametrize(
    ("document", "limits", "path"),
    [
        (request(), Limits(trucks=1), "trucks"),
        (request(order(volume=33)), Limits(loads=4), "orders"),
        (request(trucks=[*fleet(1), {"id": "toy", "capacity": 0.1}]), Limits(loads=4), "trucks"),
        (request(order(), order("B", start="2026-03-10T08:00")), Limits(), "orders[1].start"),
        (request(), Limits(solve_seconds=9), "options.time_limit_seconds"),
        (request(options={"threads": 3}), Limits(threads=2), "options.threads"),
    ],
)
def test_a_request_past_a_limit_is_told_the_limit(document, limits, path):
    assert "limit" in refusals(document, limits)[path]


ODD_VALUES = [None, -1, 0, 1e300, "", "A", [], {}, "24:00", "0001-01-01T00:00", "9999-12-31T23:59Z"]
HERE = {"lat": 51, "lon": 4}
FULL = request(
    order(volume=16, latest_start="09:00", volume_per_hour=6, unload_minutes=None, plants=["P"]),
    plants=[{"id": "P", "location": HERE, "opens": "06:00", "volume_per_hour": 90}],
    yards=[{"id": "Y", "location": HERE}],
    trucks=fleet(
        1,
        start="Y",
        available_until="18:00",
        downtime=[{"start": "12:00", "end": "12:30"}],
        heading={"plant": "P", "leaves": "07:00", "arrives": "07:00"},
    ),
    travel=[ROAD],
    now="10:00",
    locked_trips=[trip(id="A-1", arrive="07:50", wash_end="09:30", return_to="P")],
    previous_trips=[trip(id="A-1")],
)


PRODUCER = request(
    order(pump_reach=24, pump="B1", plus_volume=2, plant_costs={"P": 1}, status="firm"),
    {"id": "B", "volume": 4, "after": "A", "finish_by": "12:00", "metadata": {"a": 1}},
    {"id": "C", "volume": 4, "status": "hold"},
    plants=[{"id": "P", "prepare_minutes": 5}],
    trucks=fleet(1, cost=5, work_rules={"break_minutes": 20, "end_minutes": 5}),
    pumps=[pump(start="P", setup_minutes=30, heading={"order": "A", "arrives": "07:00"})],
    work_rules={"break_minutes": 30, "break_after_minutes": 300, "max_shift_minutes": 600},
    load_sizing="fitted",
    min_load=1,
    safety_minutes=15,
    previous_pump_jobs=[{"pump": "B1", "order": "A"}],
)


def slots(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from slots(holder[key])


@pytest.mark.parametrize(
    "body", [{"problem": FULL}, {"problem": PRODUCER, "pump_jobs": [{"pump": "B1", "order": "A"}]}]
)
def test_an_odd_value_in_any_field_is_taken_or_refused(body):
    document = copy.deepcopy(body | {"trips": [trip("10:00", "10:30")]})
    tried = taken = 0
    for holder, key in list(slots(document)):
        usual = holder[key]
        for holder[key] in ODD_VALUES:
            tried += 1
            with suppress(InvalidInput):
                run_check(parse(CheckRequest, json.dumps(document).encode()), Limits())
                taken += 1
        holder[key] = usual
    assert 50 < taken < tried / 2
