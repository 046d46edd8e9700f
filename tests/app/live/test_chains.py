"""Re-plans of re-plans, on random days, with random changes."""

import random

import pytest

from app.live.quotes import quote
from app.live.risk import assess
from app.schemas.convert import to_day
from app.schemas.live import QuoteRequest, RiskQuery
from app.schemas.reading import validate
from app.schemas.request import PlanRequest
from tests.app.live.mornings import searched, unchanged
from tests.app.live.random_requests import random_request

FACTS = {"id", "order", "truck", "plant", "volume", "load_start", "load_end", "arrive"}
FACTS |= {"pour_start", "pour_end", "wash_end"}


def random_change(draw, before, now):
    day, trips = before.day, before.plan.trips
    order, truck = draw.choice(day.request.orders), draw.choice(day.request.trucks)
    down = {"start": day.clock.iso(now), "end": day.clock.iso(now + 2400)}
    new = {"id": f"N{now}", "volume": 12, "start": day.clock.iso(now + 1800), "travel_minutes": 9}
    changes = [
        {"remove_trucks": [truck.id]},
        {"orders": [new]},
        {"orders": [{"id": order.id, "volume": draw.choice([1, order.volume + 7])}]},
        {"plants": [{"id": draw.choice(day.request.plants).id, "downtime": [down]}]},
    ]
    if len(day.request.orders) > 1:
        changes.append({"cancel_orders": [order.id]})
    if trips:
        delay = {"trip": draw.choice(trips).id, "minutes": draw.choice([5, 20, 90])}
        changes += [{"delays": [delay]}] * 2
    return draw.choice(changes)


def assert_the_past_is_kept(before, after, now, change):
    seconds, delayed = before.day.clock.seconds, {d["trip"] for d in change.get("delays", ())}

    def started(plan):
        return {trip.id: trip for trip in plan.trips if seconds(trip.load_start) < now}

    assert started(after.plan).keys() == started(before.plan).keys()
    for name, trip in started(before.plan).items():
        if name not in delayed:
            assert after.trip(name).model_dump(include=FACTS) == trip.model_dump(include=FACTS)
            if seconds(trip.wash_end) <= now < seconds(trip.return_at):
                assert after.trip(name).return_to == trip.return_to


def running_cost(planned):
    summary = planned.plan.summary
    return summary.travel_minutes, summary.site_wait_minutes, summary.trucks_used


@pytest.mark.parametrize("seed", range(30))
def test_a_chain_of_replans_keeps_the_past_and_every_rule(seed, caplog):
    draw = random.Random(seed)
    before = searched(to_day(validate(PlanRequest, random_request(seed))))
    now = before.day.clock.seconds("07:15")
    for _ in range(5):
        now += draw.randint(1, 50) * 60
        at = before.day.clock.iso(now)

        same = before.changed(now=at)
        assert running_cost(unchanged(same)) == running_cost(before)
        assert unchanged(same).plan.cost <= before.plan.cost + 1e-6

        change = random_change(draw, before, now)
        if draw.random() < 0.3:
            order = {"volume": 10, "start": at, "travel_minutes": 12}
            asked = validate(QuoteRequest, {"order": order, "now": at})
            for offer in quote(before.day, before.plan.trips, asked).offers[-1:]:
                trips = [trip.model_dump() for trip in offer.trips]
                change = {"orders": [offer.order], "locked_trips": trips}
        after = searched(before.changed(now=at, **change), seed=seed)
        assert_the_past_is_kept(before, after, now, change)

        calm = assess(
            after.day, after.plan.trips, RiskQuery(travel_spread=0, unload_spread=0, runs=1)
        )
        assert calm.summary.site_wait_minutes == after.plan.summary.site_wait_minutes
        before = after
    assert not caplog.records
