"""Replays days with seeded disruptions, re-planning after each, beside solving the rest afresh.

python -m benchmarks.replan FOLDER --sample 2 --jobs 2

The day goes on from each re-plan. The plan made afresh has the same locked trips, engine and time,
but no starting plan and no cost of change. Costs are the whole day's, without the cost of change.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from random import Random
from statistics import fmean, geometric_mean
from typing import Annotated

import typer

from app.live.replan import replan
from app.parsing.validation import validate
from app.schemas.live import ReplanRequest
from benchmarks.cases import Case, find_cases
from benchmarks.disruptions import Changes, disrupt, rewritten
from benchmarks.planning import Planned, Planner
from solvers.checker import check
from solvers.run import usable_cores


@dataclass(frozen=True, slots=True)
class Outcome:
    valid: bool
    started_moved: int
    cost: float
    changed_trips: int
    begun_left_short: bool
    seconds: float


@dataclass(frozen=True, slots=True)
class Step:
    case: Case
    kind: str
    replanned: Outcome
    afresh: Outcome


def replay(
    planner: Planner, first_seconds: float, seconds: float, count: int, case: Case
) -> list[Step]:
    before = planner.plan(case.day(), first_seconds)
    draw = Random(f"{planner.seed} {case.path.stem}")
    # Disruptions come when loads do, so most fall in the busy hours.
    loadings = [trip.load_start for trip in before.plan.trips]
    steps = []
    for moment in sorted(draw.choices(loadings, k=count) if loadings else ()):
        now = max(before.day.clock.seconds(moment) // 60 * 60, before.day.problem.now + 60)
        kind, changes = disrupt(before.day, before.plan, now, draw)
        asked = validate(ReplanRequest, changes)
        day = replan(before.day, before.plan.trips, asked, pump_jobs=before.plan.pump_jobs)
        after, afresh = planner.plan(day, seconds), planner.plan(day, seconds, afresh=True)
        steps.append(Step(case, kind, *(_judge(before, p, changes) for p in (after, afresh))))
        before = after
    return steps


def _judge(before: Planned, after: Planned, changes: Changes) -> Outcome:
    day, plan = after.day, after.plan
    verdict = check(day.problem, day.to_trips(plan.trips), day.to_pump_jobs(plan.pump_jobs))
    return Outcome(
        after.valid,
        len(rewritten(day, before.plan, plan, changes)),
        verdict.cost - day.problem.costs.change * verdict.totals.changes,
        len({change.trip for _, listed in plan.changes or () for change in listed}),
        verdict.shortfall > 0,
        plan.solve_seconds,
    )


HEADING = (
    f"{'':<22}{'re-plans':>9}{'valid':>7}{'started':>9}{'mean cost':>22}{'ratio':>8}"
    f"{'changed trips':>18}{'left short':>17}{'longest':>9}\n"
    f"{'':<38}{'moved':>9}{'re-plan':>11}{'afresh':>11}{'':>8}"
    f"{'re-plan':>10}{'afresh':>8}{'re-plan':>9}{'afresh':>8}{'seconds':>9}"
)


def line(label: str, steps: list[Step]) -> str:
    """The ratio is the geometric mean of the re-plan's cost ÷ that of the plan made afresh."""
    ours, afresh = [step.replanned for step in steps], [step.afresh for step in steps]
    ratio = geometric_mean(max(s.replanned.cost, 1) / max(s.afresh.cost, 1) for s in steps)
    return (
        f"{label:<22}{len(steps):>9}{sum(o.valid for o in ours):>7}"
        f"{sum(o.started_moved for o in ours):>9}"
        f"{fmean(o.cost for o in ours):>11,.0f}{fmean(o.cost for o in afresh):>11,.0f}{ratio:>8.3f}"
        f"{fmean(o.changed_trips for o in ours):>10.1f}"
        f"{fmean(o.changed_trips for o in afresh):>8.1f}"
        f"{sum(o.begun_left_short for o in ours):>9}{sum(o.begun_left_short for o in afresh):>8}"
        f"{max(o.seconds for o in ours):>9.2f}"
    )


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json cases.")],
    engine: str = "auto",
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for a re-plan.")] = 2,
    first_limit: Annotated[float, typer.Option(min=0, help="For the morning's plan.")] = 10,
    disruptions: Annotated[int, typer.Option(min=1, help="In each day.")] = 10,
    seed: Annotated[int, typer.Option(min=0)] = 0,
    sample: Annotated[int | None, typer.Option(min=1, help="So many days of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as '2011-01-*'.")] = "*",
    jobs: Annotated[int, typer.Option(min=1, help="Days at one time.")] = 1,
) -> None:
    """The exit status is 1 if any plan is invalid or has moved a started trip."""
    planner = Planner(engine, max(1, usable_cores() // jobs), seed)
    measure = partial(replay, planner, first_limit, time_limit, disruptions)
    days = planner.each_day(measure, find_cases(folders, match, sample), jobs, HEADING)
    steps: list[Step] = []
    for day in filter(None, days):
        print(line(day[0].case.path.stem, day), flush=True)
        steps += day
    for labels in ([s.kind for s in steps], [s.case.group for s in steps], ["all"] * len(steps)):
        groups = defaultdict(list)
        for label, step in zip(labels, steps, strict=True):
            groups[label].append(step)
        print("", *(line(label, groups[label]) for label in sorted(groups)), sep="\n")
    outcomes = [outcome for step in steps for outcome in (step.replanned, step.afresh)]
    raise typer.Exit(int(any(o.started_moved or not o.valid for o in outcomes)))


if __name__ == "__main__":
    typer.run(main)
