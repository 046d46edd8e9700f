"""Risk against cost: plans days at several buffers, and simulates each plan.

python -m benchmarks.risk FOLDER --buffers 0,5,10

Late starts, cold joints and over-age concrete are the mean number of orders that meet each in a
simulated day. The wait is the minutes that all sites wait in such a day.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from app.conversion.day import to_day
from app.live.risk import assess
from app.schemas.live import RiskQuery, RiskSummary
from benchmarks.cases import Case, find_cases
from benchmarks.planning import Planned, Planner
from solvers.run import usable_cores


@dataclass(frozen=True, slots=True)
class Buffered:
    case: Case
    minutes: float
    planned: Planned
    risk: RiskSummary


def at_buffers(
    planner: Planner, seconds: float, buffers: list[float], query: RiskQuery, case: Case
) -> list[Buffered]:
    request, rows = case.day().request, []
    for minutes in buffers:
        day = to_day(request.model_copy(update={"buffer_minutes": minutes}), solving=False)
        planned = planner.plan(day, seconds)
        risk = assess(day, planned.plan.trips, query, planned.plan.pump_jobs)
        rows.append(Buffered(case, minutes, planned, risk.summary))
    return rows


HEADING = (
    f"{'':<18}{'buffer':>7}{'cost':>11}{'trucks':>8}{'unserved':>10}{'orders':>8}"
    f"{'late starts':>13}{'cold joints':>13}{'over age':>10}{'wait':>9}"
)


def line(label: str, rows: list[Buffered]) -> str:
    """Totals over those days."""
    plans, risks = [row.planned.plan for row in rows], [row.risk for row in rows]
    return (
        f"{label:<18}{rows[0].minutes:>7g}{sum(plan.cost for plan in plans):>11,.0f}"
        f"{sum(plan.summary.trucks_used for plan in plans):>8}"
        f"{sum(plan.summary.unserved_volume for plan in plans):>10,.1f}"
        f"{sum(plan.summary.orders_served for plan in plans):>8}"
        f"{sum(risk.late_starts for risk in risks):>13.2f}"
        f"{sum(risk.cold_joints for risk in risks):>13.2f}"
        f"{sum(risk.over_age for risk in risks):>10.2f}"
        f"{sum(risk.site_wait_minutes for risk in risks):>9,.0f}"
    )


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json cases.")],
    engine: str = "auto",
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each plan.")] = 10,
    buffers: Annotated[str, typer.Option(help="Minutes, with commas between.")] = "0,5,10",
    spread: Annotated[float, typer.Option(min=0, max=2, help="Of drives and pours.")] = 0.2,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    sample: Annotated[int | None, typer.Option(min=1, help="So many days of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as '2011-01-*'.")] = "*",
    jobs: Annotated[int, typer.Option(min=1, help="Days at one time.")] = 1,
) -> None:
    """The exit status is 1 if any plan fails the checker."""
    planner = Planner(engine, max(1, usable_cores() // jobs), seed)
    query = RiskQuery(travel_spread=spread, unload_spread=spread, seed=seed)
    measure = partial(at_buffers, planner, time_limit, [*map(float, buffers.split(","))], query)
    days = []
    for day in planner.each_day(measure, find_cases(folders, match, sample), jobs, HEADING):
        print(*(line(row.case.path.stem, [row]) for row in day), sep="\n", flush=True)
        days.append(day)
    print("", *(line("all", list(rows)) for rows in zip(*days, strict=True)), sep="\n")
    raise typer.Exit(int(not all(row.planned.valid for day in days for row in day)))


if __name__ == "__main__":
    typer.run(main)
