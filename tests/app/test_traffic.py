"""Rush hours, from a request to its plan, its re-plans, quotes and risk."""

import json

import pytest

from app.live.quotes import quote
from app.live.risk import assess
from app.parsing.validation import validate
from app.schemas.live import QuoteRequest, RiskQuery
from solvers.engines.registry import engines
from tests.app.cases import assert_as_expected, played
from tests.app.small_requests import day_of, fleet, order, refusals, request, shared_files


def period(start="07:00", end="09:00", factor=2):
    return {"start": start, "end": end, "factor": factor}


def times(trip, *names):
    return [getattr(trip, name)[11:16] for name in names]


def periods_of(document):
    day = day_of(document)
    return [
        (day.clock.iso(each.start)[8:16], day.clock.iso(each.end)[8:16])
        for each in day.problem.traffic.periods
    ]


@pytest.mark.parametrize("engine", ["auto", "search"])
@pytest.mark.parametrize("path", shared_files("cases/roads/*.json"), ids=lambda path: path.stem)
def test_the_shared_cases_hold(path, engine):
    case = json.loads(path.read_text())
    assert_as_expected(case["request"], case["expect"], case.get("replans", ()), engine)


def test_a_load_leaves_early_for_the_rush_hour_and_is_priced_as_it_is_driven():
    plan = played(request(traffic=[period("07:40", "08:40")])).plan
    (trip,) = plan.trips
    assert times(trip, "load_start", "arrive", "return_at") == ["07:25", "08:00", "08:50"]
    assert plan.summary.travel_minutes == 30 + 30


def test_an_order_waits_until_a_load_can_be_fresh():
    jam = [period("05:00", "10:00", 3)]
    (trip,) = played(request(order(travel_minutes=45), traffic=jam)).plan.trips
    assert times(trip, "load_start", "pour_end") == ["09:25", "10:55"]


def test_an_order_that_cannot_wait_is_told_that_the_traffic_is_why():
    far = order(travel_minutes=45, latest_start="08:30")
    (outcome,) = played(request(far, traffic=[period("05:00", "10:00", 3)])).plan.orders
    assert outcome.reason.message.endswith("It would fit but for the traffic.")


def test_a_site_that_is_too_far_by_day_is_served_by_night():
    far = order(travel_minutes=80, start="04:00")
    assert played(request(far)).plan.orders[0].reason.code == "too_far_for_age"
    assert len(played(request(far, traffic=[period("00:00", "05:00", 0.75)])).plan.trips) == 1


def test_the_default_max_load_allows_for_the_traffic_of_its_pour():
    slow = order(volume=12, unload_minutes=None, volume_per_hour=6)

    def max_load(*traffic):
        return day_of(request(slow, traffic=list(traffic))).problem.orders[0].max_load

    assert max_load() == max_load(period("15:00", "18:00")) == 6500
    assert max_load(period("00:00", "05:00", 0.5)) == 6500
    assert max_load(period()) == 4500


@pytest.mark.parametrize(
    ("traffic", "path", "cause"),
    [
        ([period(), period("08:00", "10:00")], "traffic[1]", "overlaps traffic[0]"),
        ([period("08:00", "08:10"), period()], "traffic[1]", "overlaps traffic[0]"),
        ([period("09:00", "07:00")], "traffic[0].end", "is before start"),
        ([period("00:00", "00:00")], "traffic[0].end", "00:00 to 24:00"),
        ([period(factor=0.4)], "traffic[0].factor", "0.5"),
        ([period(factor=5.1)], "traffic[0].factor", "5"),
        ([period(end="soon")], "traffic[0].end", "time"),
        ([period()] * 701, "traffic", "700"),
    ],
)
def test_a_bad_period_is_refused_at_its_field(traffic, path, cause):
    ((found, message),) = refusals(request(traffic=traffic)).items()
    assert found == path
    assert cause in message


def test_periods_may_touch_and_come_in_any_order():
    found = periods_of(request(traffic=[period("09:00", "10:00"), period()]))
    assert found == [("02T07:00", "02T09:00"), ("02T09:00", "02T10:00")]


def test_a_period_may_be_the_whole_day():
    assert periods_of(request(traffic=[period("00:00", "24:00")])) == [("02T00:00", "03T00:00")]


def test_a_nights_work_meets_the_traffic_after_midnight():
    night = order(start="22:00"), order("B", start="2026-03-03T05:30")
    traffic = [period("16:00", "18:00"), period("23:00", "02:00", 0.8), period("06:00", "09:00")]
    assert periods_of(request(*night, traffic=traffic)) == [
        ("02T16:00", "02T18:00"),
        ("02T23:00", "03T02:00"),
        ("03T06:00", "03T09:00"),
    ]
    assert "the traffic" in day_of(request(*night, traffic=traffic)).warnings[0]


def test_an_afternoons_work_leaves_the_mornings_traffic_where_it_is():
    day = day_of(request(order(start="16:00"), traffic=[period()]))
    assert day.warnings == ()


@pytest.mark.parametrize("engine", sorted(engines().keys() - {"auto", "search"}))
def test_other_engines_decline_it_by_name(engine):
    document = request(traffic=[period()], options={"engine": engine})
    assert "does not take traffic. These do: auto, search." in refusals(document)["options.engine"]
    assert day_of(document | {"traffic": [period(factor=1)]}).problem.traffic.periods == ()


def test_a_locked_trip_gets_the_times_of_its_traffic():
    locked = {"id": "A-1", "order": "A", "truck": "T1", "plant": "P", "volume": 8}
    locked |= {"load_start": "07:10", "pour_start": "08:00", "return_to": "P"}
    (trip,) = played(request(traffic=[period()], locked_trips=[locked], now="08:30")).plan.trips
    assert times(trip, "arrive", "return_at") == ["07:55", "09:00"]


def test_a_truck_that_loses_its_load_turns_back_into_the_jam():
    """It has covered 10 minutes of road, which now take 40."""
    document = request(traffic=[period("07:50", "12:00", 4)], trucks=fleet(1))
    document["plants"][0]["opens"], document["orders"][0]["max_age_minutes"] = "07:35", 200
    (trip,) = played(document, {"now": "07:50", "lost_trips": ["A-1"]}).plan.trips
    assert times(trip, "load_start") == ["08:30"]


def test_a_new_jam_moves_the_later_loads_and_names_those_that_are_on_the_road():
    jam = {"now": "07:50", "traffic": [period("07:50", "12:00")]}
    plan = played(request(order(), order("B", start="11:00")), jam).plan
    assert [times(trip, "load_start")[0] for trip in plan.trips] == ["07:35", "10:15"]
    (warning,) = plan.warnings
    assert warning.startswith("Trip A-1 keeps its times, but in this traffic it would arrive at")
    assert "10 min" in warning
    assert played(request(traffic=jam["traffic"]), {"now": "07:50"}).plan.warnings == []


def test_an_offer_in_the_rush_hour_loads_sooner_and_costs_more():
    planned = played(request(order(start="14:00"), traffic=[period()]))

    def first_offer(start):
        asked = validate(QuoteRequest, {"order": order("new", start=start)})
        return quote(planned.day, planned.plan.trips, asked).offers[0]

    rush, calm = first_offer("08:00"), first_offer("11:00")
    assert times(rush.trips[0], "load_start", "pour_start") == ["07:15", "08:00"]
    assert rush.extra_cost == calm.extra_cost + 40


def test_a_drive_that_is_late_for_a_jam_is_much_later():
    """The plan is the same with the jam and without, since it arrives just as that begins."""

    def site_wait(*traffic):
        planned = played(request(traffic=list(traffic)))
        return assess(planned.day, planned.plan.trips, RiskQuery()).summary.site_wait_minutes

    assert site_wait(period("08:00", "10:00", 3)) == pytest.approx(3 * site_wait(), rel=0.02)
