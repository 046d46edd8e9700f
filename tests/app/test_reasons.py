"""An order that is left out is told the cause that really keeps it out."""

import pytest

from tests.app.cases import played
from tests.app.small_requests import fleet, order, pump, request

MORNING_OFF = [{"start": "06:00", "end": "12:00"}]
SOON = order(latest_start="08:30")
HERE, NULL_ISLAND = {"lat": 50.85, "lon": 4.35}, {"lat": 0, "lon": 0}

CAUSES = {
    "a small order of low priority": (
        request(order(volume=1, priority=0.01)),
        ("not_worth_serving", "cost about 100, and leaving it costs 20"),
    ),
    "a drive of days": (
        request(
            order(location=HERE),
            plants=[{"id": "P", "location": HERE}],
            yards=[{"id": "Y", "location": NULL_ISLAND}],
            trucks=fleet(1, start="Y"),
        ),
        ("not_worth_serving", "leaving it costs 9,000"),
    ),
    "trucks cut off from the plant": (
        request(order(plants=["P"]), plants=[{"id": "P"}, {"id": "Q"}], trucks=fleet(1, start="Q")),
        ("no_road", "where its trucks start (Q)"),
    ),
    "trucks that cannot get home": (
        request(
            yards=[{"id": "Y"}],
            trucks=fleet(1, start="P", end="Y"),
        ),
        ("no_road", "Y"),
    ),
    "a plant that is down": (
        request(SOON, plants=[{"id": "P", "opens": "06:00", "downtime": MORNING_OFF}]),
        ("cannot_fit_alone", "but for the plants' downtime"),
    ),
    "trucks in the workshop": (
        request(SOON, trucks=fleet(2, available_from="06:00", downtime=MORNING_OFF)),
        ("cannot_fit_alone", "but for the trucks' downtime"),
    ),
    "shifts that end too soon": (
        request(trucks=fleet(2, available_until="07:00")),
        ("cannot_fit_alone", "but for the trucks' shifts"),
    ),
    "a time that has passed": (
        request(SOON, now="09:00"),
        ("cannot_fit_alone", "55 minutes after its latest start"),
    ),
    "a fleet that is out of service": (
        request(trucks=fleet(2, out_of_service=True)),
        ("no_suitable_truck", "a truck that is in service"),
    ),
    "a trip that is longer than a shift": (
        request(work_rules={"max_shift_minutes": 60}),
        ("cannot_fit_alone", "but for the longest shift (max_shift_minutes)"),
    ),
    "a trip that is longer than a driver may go with no break": (
        request(work_rules={"break_minutes": 30, "break_after_minutes": 60}),
        ("cannot_fit_alone", "but for the drivers' breaks"),
    ),
    "checks that make the first load late": (
        request(SOON, trucks=fleet(2, available_from="08:00"), work_rules={"start_minutes": 10}),
        ("cannot_fit_alone", "but for the drivers' start_minutes"),
    ),
    "a volume that loads of min_load cannot make up": (
        request(order(volume=9), min_load=5),
        ("cannot_fit_alone", "but for min_load"),
    ),
    "a min_load that is poured too slowly": (
        request(order(unload_minutes=None, volume_per_hour=3), min_load=4),
        ("too_far_for_age", "even a load of 4, the min_load, would be 105 minutes old"),
    ),
    "time at the slump rack": (
        request(order(travel_minutes=60), plants=[{"id": "P", "prepare_minutes": 10}]),
        ("too_far_for_age", "prepares a load for 10 minutes"),
    ),
    "a guarantee that is dearer than the order": (
        request(order(priority=0.03), work_rules={"guarantee_minutes": 180}),
        ("not_worth_serving", "cost about 280, and leaving it costs 270"),
    ),
    "no pump at all": (request(order(pump_reach=24)), ("no_suitable_pump", "the day has no pump")),
    "pumps that are too short": (
        request(order(pump_reach=42), pumps=[pump()]),
        ("no_suitable_pump", "reaches 42 m, and the longest reaches 32 m"),
    ),
    "a named pump that is out of service": (
        request(order(pump="B1"), pumps=[pump(out_of_service=True), pump("B2")]),
        ("no_suitable_pump", "needs pump B1, and that one is out of service"),
    ),
    "a pump that comes on too late": (
        request(SOON | {"pump_reach": 24}, pumps=[pump(available_from="08:00")]),
        ("cannot_fit_alone", "but for the pumps' hours"),
    ),
    "full loads from the far plant, where the near one is down": (
        request(
            SOON | {"volume": 16, "unload_minutes": None, "volume_per_hour": 6},
            plants=[{"id": "P", "downtime": [{"start": "00:00", "end": "24:00"}]}, {"id": "far"}],
            travel=[{"from": "far", "to": "A", "minutes": 40}],
        ),
        ("cannot_fit_alone", "set load_sizing to fitted"),
    ),
    "a max_load that is poured too slowly": (
        request(order(unload_minutes=None, volume_per_hour=6, max_load=8)),
        ("too_far_for_age", "set load_sizing to fitted"),
    ),
}


@pytest.mark.parametrize("name", CAUSES)
def test_the_reason_names_the_real_cause(name):
    document, (code, words) = CAUSES[name]
    (outcome,) = played(document).plan.orders
    assert outcome.reason.code == code
    assert words in outcome.reason.message


def test_an_order_that_loses_its_truck_to_a_dearer_one_is_crowded_out():
    rivals = order(latest_start="08:00", priority=0.1), order("B", latest_start="08:00")
    assert played(request(*rivals, trucks=fleet(1))).plan.orders[0].reason.code == "crowded_out"


@pytest.mark.parametrize(
    ("drive", "age"),
    [(66.72, "92 minutes"), (65.2, "90 minutes 12 seconds"), (80.4, "105 minutes")],
)
def test_minutes_are_whole_unless_a_limit_would_then_seem_to_be_met(drive, age):
    (outcome,) = played(request(order(travel_minutes=drive))).plan.orders
    assert f"would be {age} old" in outcome.reason.message


def test_fitted_loads_are_not_suggested_where_they_would_not_help():
    (outcome,) = played(request(order(travel_minutes=70))).plan.orders
    assert (outcome.reason.code, "fitted" in outcome.reason.message) == ("too_far_for_age", False)


RIVALS = order(latest_start="08:00", priority=5), order("B", latest_start="08:00")


@pytest.mark.parametrize(
    ("document", "code", "words"),
    [
        (
            request(order(status="hold"), order("B", after="A")),
            *("follows_unserved", "goes after order A, which is on hold or cancelled"),
        ),
        (
            request(order(travel_minutes=100), order("B", after="A")),
            *("follows_unserved", "goes after order A, which is not served whole"),
        ),
        (
            request(*(rival | {"pump_reach": 24} for rival in RIVALS), pumps=[pump()]),
            *("crowded_out", "jobs then for 1 of the pumps that it can have (1)"),
        ),
        (
            request(
                RIVALS[0], RIVALS[1] | {"status": "will_call", "priority": 99}, trucks=fleet(1)
            ),
            *("crowded_out", "gives way to firm orders"),
        ),
        (
            request(
                RIVALS[0],
                order("B", start="17:00", latest_start="17:00"),
                trucks=fleet(1),
                work_rules={"max_shift_minutes": 480},
            ),
            *("crowded_out", "max_shift_minutes"),
        ),
    ],
)
def test_a_rule_that_sets_two_orders_against_each_other_is_named(document, code, words):
    reason = played(document).plan.orders[1].reason
    assert reason.code == code
    assert words in reason.message


def test_an_order_that_takes_a_part_is_told_that_smaller_loads_would_bring_more():
    slow = order(unload_minutes=None, volume_per_hour=12, finish_by="08:20", allow_partial=True)
    assert "would serve more of it" in played(request(slow)).plan.orders[0].reason.message


def test_an_order_that_is_crowded_out_of_its_near_plant_is_told_of_the_far_one():
    slow = {"unload_minutes": None, "volume_per_hour": 8}
    document = request(
        *(rival | slow for rival in RIVALS),
        trucks=fleet(3),
        plants=[{"id": "P", "opens": "07:35"}, {"id": "far"}],
        travel=[{"from": "far", "to": name, "minutes": 40} for name in "AB"],
    )
    reason = played(document).plan.orders[1].reason
    assert reason.code == "crowded_out"
    assert "Plant far could send it smaller loads" in reason.message
    assert played(document | {"load_sizing": "fitted"}).plan.summary.served_volume == 16
