"""A live day's report: its first plan beside what has happened and what is still expected."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from app.conversion.day import Day
from app.days.report_figures import ON_TIME_MINUTES, Figures
from app.schemas.days import DayPlan, DayTrip
from app.schemas.events import STAGES, TIME_NAMES
from app.schemas.report import DayReport, OrderReport, ReportSummary, TruckReport


def report(day: Day, plan: DayPlan, first_plan: DayPlan) -> DayReport:
    """`day` is the request as it stands. Its limits and its work rules judge both plans."""
    planned, forecast = Figures.of_plan(day, first_plan), Figures.of_plan(day, plan)
    actual = Figures.so_far(day, plan)
    by_order, by_truck = defaultdict(list), defaultdict(list)
    for trip in plan.trips:
        by_order[trip.order].append(trip)
        by_truck[trip.truck].append(trip)
    used = by_truck.keys() | {trip.truck for trip in first_plan.trips}
    return DayReport(
        now=plan.now,
        version=plan.version,
        timezone=plan.timezone,
        volume_unit=plan.volume_unit,
        on_time_minutes=ON_TIME_MINUTES,
        summary=ReportSummary(
            planned=planned.day(),
            actual=actual.day(),
            forecast=forecast.day(),
            ticketed_share=_ticketed_share(plan.trips),
        ),
        orders=[
            OrderReport(
                id=order.id,
                customer=order.customer,
                planned=planned.order(order.id),
                actual=actual.order(order.id),
                forecast=forecast.order(order.id),
                ticketed_share=_ticketed_share(by_order[order.id]),
            )
            for order in day.request.orders
        ],
        trucks=[
            TruckReport(
                id=truck.id,
                driver=truck.driver,
                planned=planned.truck(truck.id),
                actual=actual.truck(truck.id),
                forecast=forecast.truck(truck.id),
                ticketed_share=_ticketed_share(by_truck[truck.id]),
            )
            for truck in day.request.trucks
            if truck.id in used
        ],
    )


def _ticketed_share(trips: Iterable[DayTrip]) -> float | None:
    ticketed = [
        name in trip.actual
        for trip in trips
        if trip.status != "planned" and trip.status != "lost"
        for name in TIME_NAMES[: STAGES.index(trip.status) + 1]
    ]
    return round(sum(ticketed) / len(ticketed), 6) if ticketed else None
