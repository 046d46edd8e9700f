"""An order that is left out is told the cause that really keeps it out."""

import pytest

from tests.app.cases import played
from tests.app.small_requests import fleet, order, request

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
