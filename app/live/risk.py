"""A plan's risk, in the caller's names and units."""

from __future__ import annotations

from collections.abc import Sequence

from app.conversion.day import Day
from app.conversion.units import to_minutes, to_seconds
from app.schemas.live import OrderRisk, Risk, RiskQuery, RiskSummary
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from solvers.live.risk import Scenario, simulate


def assess(
    day: Day,
    plan: Sequence[PlannedTrip],
    query: RiskQuery,
    pump_jobs: Sequence[PlannedPumpJob] = (),
) -> Risk:
    late_after = to_seconds(query.late_minutes)
    scenario = Scenario(
        query.travel_spread, query.unload_spread, query.runs, query.seed, late_after
    )
    risks = simulate(day.problem, day.to_trips(plan), scenario, day.to_pump_jobs(pump_jobs))
    orders = [
        OrderRisk(
            id=day.problem.orders[index].id,
            late_start=risk.late_start,
            cold_joint=risk.cold_joint,
            over_age=risk.over_age,
            wait_p50_minutes=to_minutes(round(risk.wait_p50)),
            wait_p90_minutes=to_minutes(round(risk.wait_p90)),
        )
        for index, risk in risks.items()
    ]
    summary = RiskSummary(
        late_starts=round(sum(order.late_start for order in orders), 6),
        cold_joints=round(sum(order.cold_joint for order in orders), 6),
        over_age=round(sum(order.over_age for order in orders), 6),
        site_wait_minutes=to_minutes(round(sum(risk.wait_mean for risk in risks.values()))),
    )
    return Risk(**query.model_dump(), orders=orders, summary=summary)
