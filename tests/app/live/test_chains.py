"""Re-plans of re-plans, on random days, with random changes."""

import random

import pytest

from app.conversion.day import to_day
from app.conversion.units import to_minutes
from app.live.quotes import quote
from app.live.risk import assess
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.live import QuoteRequest, RiskQuery
from app.schemas.request import PlanRequest
from benchmarks.disruptions import disrupt, rewritten
from solvers.shifts import shift_of
from solvers.timeline import lay_out
from tests.app.cases import assert_no_two_pours_at_once
from tests.app.live.mornings import searched, unchanged
from tests.app.live.random_requests import IN_TRAFFIC, random_producer_request, random_request


def assert_the_past_is_kept(before, after, change):
    assert rewritten(after.day, before.plan, after.plan, change) == []
    seconds, delayed = before.day.clock.seconds, {d["trip"] for d in change.get("delays", ())}
    for trip in before.plan.trips:
        driving_back = seconds(trip.wash_end) <= seconds(change["now"]) < seconds(trip.return_at)
        if driving_back and trip.id not in delayed:
            assert after.trip(trip.id).return_to == trip.return_to


def running_cost(planned):
    summary = planned.plan.summary
    return summary.travel_minutes, summary.site_wait_minutes, summary.trucks_used


@pytest.mark.parametrize("seed", [*range(12), *IN_TRAFFIC[:4]])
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

        _, change = disrupt(before.day, before.plan, now, draw)
        if draw.random() < 0.3:
            order = {"volume": 10, "start": at, "travel_minutes": 12}
            asked = validate(QuoteRequest, {"order": order, "now": at})
            for offer in quote(before.day, before.plan.trips, asked).offers[-1:]:
                trips = [trip.model_dump() for trip in offer.trips]
                change = {"now": at, "orders": [offer.order], "locked_trips": trips}
        after = searched(before.changed(**change), seed=seed)
        assert_the_past_is_kept(before, after, change)

        calm = assess(
            after.day, after.plan.trips, RiskQuery(travel_spread=0, unload_spread=0, runs=1)
        )
        assert calm.summary.site_wait_minutes == after.plan.summary.site_wait_minutes
        before = after
    assert not caplog.records


@pytest.mark.parametrize("seed", [*range(12), *IN_TRAFFIC[:4]])
def test_lost_loads_and_late_trucks_never_leave_two_pours_at_once(seed, caplog):
    draw = random.Random(seed)
    before = searched(to_day(validate(PlanRequest, random_request(seed))))
    seconds, lost = before.day.clock.seconds, set()
    now = seconds("07:45")
    for _ in range(5):
        now += draw.randint(1, 30) * 60
        started = [trip.id for trip in before.plan.trips if seconds(trip.load_start) < now]
        change = {"now": before.day.clock.iso(now)}
        for name in draw.sample(started, min(len(started), draw.randint(1, 2))):
            if seconds(before.trip(name).pour_start) >= now and draw.random() < 0.6:
                change.setdefault("delays", []).append(
                    {"trip": name, "minutes": draw.randint(5, 40)}
                )
            else:
                change.setdefault("lost_trips", []).append(name)
                lost.add(name)
        after = searched(before.changed(**change), seed=seed)
        trips = {trip.id for trip in after.plan.trips}
        assert trips >= set(started) - lost and not trips & lost
        assert_no_two_pours_at_once(after)
        before = after
    assert not caplog.records


def producer_news(before, now, draw):
    """A change that only a producer's day can have, or else any other."""
    request, seconds, iso = before.day.request, before.day.clock.seconds, before.day.clock.iso
    order, plan = draw.choice(request.orders), before.plan
    started = [trip.id for trip in plan.trips if seconds(trip.load_start) < now]
    news = [
        {
            "orders": [
                {"id": order.id, "status": draw.choice(["firm", "firm", "hold", "cancelled"])}
            ]
        },
        {
            "orders": [
                {"id": order.id, "volume": order.volume + order.plus_volume, "plus_volume": 0}
            ]
        },
        {"work_rules": {"start_minutes": draw.randint(0, 20)}, "safety_minutes": 10},
        {"lost_trips": draw.sample(started, min(1, len(started)))},
        {"lock_trips": [trip.id for trip in plan.trips]},
        {"unlock_trips": [trip.id for trip in plan.trips if trip.id not in started]},
    ]
    for job in plan.pump_jobs[:1]:
        spare = {"id": f"spare at {now}", "reach": 50, "start": request.plants[0].id}
        news += [
            {"pumps": [{"id": job.pump, "out_of_service": True}]},
            {"pumps": [spare], "orders": [{"id": job.order, "pump": spare["id"]}]},
        ]
    if draw.random() < 0.4:
        return disrupt(before.day, plan, now, draw)[1]
    return {"now": iso(now)} | draw.choice(news)


def accepted_offer(before, now, draw):
    at, plan = before.day.clock.iso(now), before.plan
    order = {"volume": 10, "start": at, "travel_minutes": 12}
    order |= {"pump_reach": 24} if before.day.request.pumps and draw.random() < 0.7 else {}
    asked = validate(QuoteRequest, {"order": order, "now": at})
    for offer in quote(before.day, plan.trips, asked, pump_jobs=plan.pump_jobs).offers[:1]:
        trips = [trip.model_dump() for trip in offer.trips]
        return {"now": at, "orders": [offer.order], "locked_trips": trips}
    return None


def shifts(planned):
    return {
        t.id: (t.call_in, t.finish, t.paid_minutes) for t in planned.plan.trucks if t.paid_minutes
    }


def shifts_at(planned, now):
    """A truck that stood at a depot and has left for home is taken to have driven straight on."""
    day, expected = planned.day, shifts(planned)
    tours = lay_out(day.problem, day.to_trips(planned.plan.trips)).by_truck
    for truck, tour in zip(day.problem.trucks, tours, strict=True):
        for drive in tour[-1].drives_after if truck.id in expected else ():
            if drive.start < now:
                shift = shift_of(truck, tour)
                finish = shift.finish - (drive.start - tour[-1].return_at)
                paid = to_minutes(max(finish - shift.call_in, truck.rules.guarantee))
                expected[truck.id] = expected[truck.id][0], day.clock.iso(finish), paid
    return expected


@pytest.mark.parametrize("seed", [*range(20), 118, 244, *IN_TRAFFIC[:6]])
def test_a_producers_chain_keeps_its_shifts_and_pumps_and_every_rule(seed, caplog):
    draw = random.Random(seed)
    before = searched(to_day(validate(PlanRequest, random_producer_request(seed))))
    seconds = before.day.clock.seconds
    now = seconds("07:00")
    for _ in range(6):
        now += draw.randint(1, 45) * 60

        same = unchanged(before.changed(now=before.day.clock.iso(now)))
        assert running_cost(same) == running_cost(before)
        assert same.plan.pump_jobs == before.plan.pump_jobs
        assert shifts(same) == shifts_at(before, now)

        change = producer_news(before, now, draw)
        if draw.random() < 0.25:
            change = accepted_offer(before, now, draw) or change
        try:
            day = before.changed(**change)
        except InvalidInput as refusal:
            # A trip that is in the plan only by an excuse cannot be locked anew.
            assert all(path.startswith("lock_trips") for path, _ in refusal.errors)
            continue
        after = searched(day, seed=seed)
        called_in = {t: s[0] for t, s in shifts(before).items() if seconds(s[0]) < now}
        assert all(called_in.get(t, s[0]) == s[0] for t, s in shifts(after).items())
        begun = {trip.order for trip in after.plan.trips if seconds(trip.load_start) < now}
        if "pumps" not in change or "orders" not in change:
            pumps = {job.order: job.pump for job in before.plan.pump_jobs if job.order in begun}
            assert pumps.items() <= {(job.order, job.pump) for job in after.plan.pump_jobs}

        calm = RiskQuery(travel_spread=0, unload_spread=0, runs=1)
        risk = assess(after.day, after.plan.trips, calm, after.plan.pump_jobs)
        assert risk.summary.site_wait_minutes == after.plan.summary.site_wait_minutes
        before = after
    assert not caplog.records
