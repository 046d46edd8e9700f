"""A whole plan: its summary, its trips, each order's outcome and the warnings."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache

from app.conversion.day import Day
from app.conversion.units import to_minutes, to_volume
from app.presentation.changes import list_changes, name_trips
from app.presentation.demand import to_plant_days
from app.presentation.segments import Iso, to_pump_day, to_pump_jobs, to_truck_day
from app.schemas.errors import path_of
from app.schemas.plan import OrderOutcome, Plan, PlannedTrip, Reason, Summary
from solvers import explain
from solvers.checker import Verdict
from solvers.cost import Totals, is_tentative
from solvers.problem import Problem
from solvers.solve import Result
from solvers.timeline import Delivery

_ABOUT_A_WHOLE_ORDER = {"over_delivered", "incomplete_order"}
_MAY_LOSE_THE_LOAD = {"truck_out_of_service", "truck_downtime", "too_old", "early_start"}
_GIVEN_BACK = ("customer", "address", "contact", "phone", "reference", "notes", "metadata")
_LOAD_ON_BOARD = " The plan counts on the load on board. If it is lost, put it in lost_trips."


def to_plan(
    day: Day,
    result: Result,
    reasons: Mapping[int, explain.Reason],
    trip_ids: list[str] | None = None,
) -> Plan:
    """`reasons` are those of `solvers.explain.Explainer` for this result.

    `trip_ids` go with its trips. By default they follow from the request's `previous_trips`.
    """
    problem, timeline, iso = day.problem, result.verdict.timeline, cache(day.clock.iso)
    trip_ids = trip_ids or name_trips(day, timeline)
    loadings = sorted(timeline.deliveries, key=lambda d: (d.trip.load_start, d.trip))
    trips = [to_planned_trip(problem, d, trip_ids[d.index], iso) for d in loadings]
    plants, pump_tours = to_plant_days(problem, timeline, iso), result.verdict.pump_tours
    return Plan(
        engine=result.engine,
        quality="optimal" if result.optimal else "feasible",
        cost=result.cost,
        lower_bound=None if result.lower_bound is None else round(result.lower_bound, 6),
        solve_seconds=round(result.seconds, 3),
        warnings=[*day.warnings, *dict.fromkeys(_broken_rules(problem, result.verdict, trip_ids))],
        timezone=day.request.timezone,
        volume_unit=day.request.volume_unit,
        summary=to_summary(result.verdict.totals),
        trips=trips,
        orders=[
            _outcome(day, index, pours, reasons.get(index), iso)
            for index, pours in enumerate(timeline.by_order)
        ],
        trucks=[
            to_truck_day(problem, stated, tour, trip_ids, iso)
            for stated, tour in zip(day.request.trucks, timeline.by_truck, strict=True)
            if tour
        ],
        plants=[
            shown.model_copy(update={"metadata": stated.metadata})
            for stated, shown in zip(day.request.plants, plants, strict=True)
        ],
        pump_jobs=to_pump_jobs(problem, pump_tours, iso),
        pumps=[to_pump_day(problem, tour, trip_ids, iso) for tour in pump_tours],
        after_midnight={
            path_of(rollover.steps): rollover.dated
            for rollover in day.after_midnight
            if rollover.days
        },
        changes=list_changes(day, trips),
    )


def _broken_rules(problem: Problem, verdict: Verdict, trip_ids: list[str]) -> Iterator[str]:
    """The checker's warnings, each under the id of its trip, by which a re-plan can answer it."""
    for found in verdict.warnings:
        if found.trip is None or found.code in _ABOUT_A_WHOLE_ORDER:
            yield found.message
            continue
        delivery = verdict.timeline.deliveries[found.trip]
        on_board = delivery.trip.load_start < problem.now < delivery.pour_end
        advice = _LOAD_ON_BOARD if on_board and found.code in _MAY_LOSE_THE_LOAD else ""
        yield f"Trip {trip_ids[found.trip]}: {found.message}{advice}"


def to_summary(totals: Totals) -> Summary:
    hours = totals.truck_time / 3600
    return Summary(
        served_volume=to_volume(totals.served_volume),
        unserved_volume=to_volume(totals.unserved_volume),
        orders_served=totals.orders_served,
        site_wait_minutes=to_minutes(totals.site_wait),
        truck_wait_minutes=to_minutes(totals.truck_wait),
        travel_minutes=to_minutes(totals.travel),
        trucks_used=totals.trucks_used,
        paid_minutes=to_minutes(totals.paid),
        overtime_minutes=to_minutes(totals.overtime),
        thin_margin_minutes=to_minutes(totals.thin_margin),
        pump_travel_minutes=to_minutes(totals.pump_travel),
        plant_cost=totals.plant_cost,
        tentative_volume=to_volume(totals.tentative_volume),
        volume_per_truck_hour=round(to_volume(totals.carried_volume) / hours, 6) if hours else 0,
    )


def to_planned_trip(problem: Problem, delivery: Delivery, name: str, iso: Iso) -> PlannedTrip:
    trip = delivery.trip
    return PlannedTrip(
        id=name,
        order=problem.orders[trip.order].id,
        sequence=delivery.sequence,
        truck=problem.trucks[trip.truck].id,
        plant=problem.plants[trip.plant].id,
        volume=to_volume(trip.volume),
        load_start=iso(trip.load_start),
        load_end=iso(delivery.load_end),
        arrive=iso(delivery.arrive),
        pour_start=iso(trip.pour_start),
        pour_end=iso(delivery.pour_end),
        wash_end=iso(delivery.wash_end),
        return_to=problem.depot_id(delivery.return_to),
        return_at=iso(delivery.return_at),
        locked=delivery.lock is not None,
        tentative=is_tentative(problem, delivery),
    )


def _outcome(
    day: Day, index: int, pours: list[Delivery], reason: explain.Reason | None, iso: Iso
) -> OrderOutcome:
    problem, order, stated = day.problem, day.problem.orders[index], day.request.orders[index]
    carried = sum(pour.trip.volume for pour in pours)
    delivered = carried - min(order.plus_volume, max(0, carried - order.volume))
    waits = [max(0, pour.trip.pour_start - pour.due) for pour in pours]
    status = "served" if delivered >= order.volume else "partial" if pours else "unserved"
    return OrderOutcome(
        id=order.id,
        status={"hold": "on_hold", "cancelled": "cancelled"}.get(stated.status, status),
        delivered=to_volume(delivered),
        reason=Reason(code=reason.code, message=reason.message) if reason else None,
        start=iso(order.start) if stated.start or not order.withdrawn else None,
        late_minutes=to_minutes(waits[0] if waits else 0),
        site_wait_minutes=to_minutes(sum(waits)),
        tentative_volume=to_volume(sum(p.trip.volume for p in pours if is_tentative(problem, p))),
        **{field: getattr(stated, field) for field in _GIVEN_BACK},
    )
