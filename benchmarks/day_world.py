"""Real days in a simulated world: the morning's plan followed, beside a live day fed by tickets.

python -m benchmarks.day_world FOLDER --sample 2 --seeds 2 --jobs 2

Both start from the same plan and meet the same drives and pours. The live day gets its tickets in
batches and re-plans after each; the time that takes does not pass in the world.
"""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from app.conversion.day import Day, to_day
from app.days.effects import LOADING
from app.days.replay import Replay
from app.days.world.conditions import Conditions
from app.days.world.record import Outcome, measure
from app.days.world.simulation import World
from app.parsing.validation import validate
from app.schemas.request import PlanRequest
from benchmarks.cases import Case, find_cases
from benchmarks.planning import Planner
from benchmarks.producer import beside
from solvers.run import usable_cores

TOLD_SECONDS = 30 * 60
"""A driver is taken to have been told of a load so long before its loading."""
LONGEST_DAY_SECONDS = 48 * 3600


@dataclass(frozen=True, slots=True)
class Setup:
    conditions: Conditions
    seeds: range
    producer: bool
    planner: Planner
    first_seconds: float
    replan_seconds: float
    batch_seconds: int


@dataclass(frozen=True, slots=True)
class Run:
    case: Case
    seed: int
    followed: Outcome
    live: Outcome
    loads: int
    changed_trucks: int
    searches: int
    seconds: float


def run_case(setup: Setup, case: Case) -> list[Run]:
    request = case.document() | (beside(case, "producer.json") if setup.producer else {})
    request["options"] = {"threads": setup.planner.threads}
    day = to_day(validate(PlanRequest, request), solving=False)
    morning, runs = setup.planner.plan(day, setup.first_seconds).plan.model_dump_json(), []
    for seed in setup.seeds:
        replay = Replay(request, morning, tracking="tickets", replan_seconds=setup.replan_seconds)
        conditions = replace(setup.conditions, seed=seed)
        followed = World(day, replay.plan, conditions)
        followed.advance()
        world, began = World(day, replay.plan, conditions), time.monotonic()
        changed, searches = play(day, world, replay, setup.batch_seconds)
        kept, live = (measure(day, each.loads.values()) for each in (followed, world))
        seconds = time.monotonic() - began
        runs.append(Run(case, seed, kept, live, len(world.loads), changed, searches, seconds))
    return runs


def play(day: Day, world: World, replay: Replay, batch_seconds: int) -> tuple[int, int]:
    """The loads that changed trucks shortly before loading, and the re-plans that searched.

    A load that is new to the plan counts as changed, so that none is hidden by a new id.
    """
    first = min((day.clock.seconds(trip.load_start) for trip in replay.plan.trips), default=0)
    changed_at, searches = dict[str, int](), 0
    for now in range(first, first + LONGEST_DAY_SECONDS, batch_seconds):
        if world.done:
            break
        trucks = {trip.id: trip.truck for trip in replay.plan.trips}
        replay.post([*world.advance(now), {"type": "tick", "at": day.clock.iso(now)}])
        searches += replay.searched
        changed_at |= {t.id: now for t in replay.plan.trips if trucks.get(t.id) != t.truck}
        world.follow(replay.plan)
    else:
        raise SystemExit(f"{day.request.name} has not ended after two days.")
    changed = sum(
        world.loads[trip].times[LOADING] - at <= TOLD_SECONDS
        for trip, at in changed_at.items()
        if trip in world.loads
    )
    return changed, searches


_COLUMNS: dict[str, Callable[[Outcome], float]] = {
    "cold joints": lambda outcome: outcome.cold_joints,
    "site wait": lambda outcome: outcome.totals.site_wait / 60,
    "truck wait": lambda outcome: outcome.totals.truck_wait / 60,
    "over age": lambda outcome: outcome.over_age,
    "delivered": lambda outcome: outcome.totals.served_volume / 1000,
    "left short": lambda outcome: outcome.left_short,
    "trucks": lambda outcome: outcome.totals.trucks_used,
    "cost": lambda outcome: outcome.totals.cost,
}
HEADING = (
    f"{'':<22}{''.join(f'{name:>16}' for name in _COLUMNS)}{'loads':>7}{'changed':>9}"
    f"{'searches':>9}{'seconds':>8}\n{'':<22}{'    plan    live' * len(_COLUMNS)}"
    f"{'trucks':>16}"
)


def _sums(runs: list[Run]) -> list[tuple[float, float]]:
    return [
        (sum(figure(run.followed) for run in runs), sum(figure(run.live) for run in runs))
        for figure in _COLUMNS.values()
    ]


def line(label: str, runs: list[Run]) -> str:
    return (
        f"{label:<22}{''.join(f'{plan:>8.0f}{live:>8.0f}' for plan, live in _sums(runs))}"
        f"{sum(run.loads for run in runs):>7}{sum(run.changed_trucks for run in runs):>9}"
        f"{sum(run.searches for run in runs):>9}{sum(run.seconds for run in runs):>8.0f}"
    )


def ratios(runs: list[Run]) -> str:
    cells = (f"{live / plan - 1:>+16.1%}" if plan else " " * 16 for plan, live in _sums(runs))
    changed = sum(run.changed_trucks for run in runs) / max(1, sum(run.loads for run in runs))
    return f"{'  live against plan':<22}{''.join(cells)}{changed:>16.1%}"


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json cases.")],
    producer: Annotated[bool, typer.Option(help="Merge the producer.json beside them.")] = False,
    first_limit: Annotated[float, typer.Option(min=0.01, help="For the morning's plan.")] = 10,
    replan_seconds: Annotated[float, typer.Option(min=0.01, help="For a re-plan.")] = 1,
    batch_minutes: Annotated[float, typer.Option(min=0.1, help="Between re-plans.")] = 3,
    spread: Annotated[float, typer.Option(min=0, help="Of drives and pours.")] = 0.2,
    slow_share: Annotated[float, typer.Option(min=0, max=1, help="Of the sites.")] = 0.25,
    seed: Annotated[int, typer.Option(min=0, help="Of the first world.")] = 0,
    seeds: Annotated[int, typer.Option(min=1, help="Worlds for each day.")] = 1,
    sample: Annotated[int | None, typer.Option(min=1, help="So many days of each set.")] = None,
    match: Annotated[str, typer.Option(help="Patterns for names, such as '2011-01-*'.")] = "*",
    jobs: Annotated[int, typer.Option(min=1, help="Days at one time.")] = 1,
) -> None:
    """Waits are in minutes, and `changed trucks` counts loads in the half hour before loading.

    `left short` counts orders begun and not finished. `cost` is that of what was delivered.
    """
    planner = Planner("auto", max(1, usable_cores() // jobs), seed)
    setup = Setup(
        Conditions(spread=spread, slow_share=slow_share),
        range(seed, seed + seeds),
        producer,
        planner,
        first_limit,
        replan_seconds,
        round(batch_minutes * 60),
    )
    cases, groups = find_cases(folders, match, sample), defaultdict(list)
    for runs in planner.each_day(partial(run_case, setup), cases, jobs, HEADING):
        for run in runs:
            print(line(f"{run.case.path.stem} #{run.seed}", [run]), flush=True)
            groups[run.case.group].append(run)
    if len(groups) > 1:
        groups["all"] = [run for runs in groups.values() for run in runs]
    for group, runs in groups.items():
        print("", line(group, runs), ratios(runs), sep="\n")


if __name__ == "__main__":
    typer.run(main)
