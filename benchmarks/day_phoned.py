"""Days whose orders came in by phone, replayed call by call, against planning with hindsight.

python -m benchmarks.day_phoned FOLDER --seeds 3

A case is `{request, calls}`: the whole day, and by order the time at which it was phoned in. A live
day opens with the other orders and gets an event at each call. Chained re-plans of jobs go on from
the same first plan. Hindsight plans the whole request at once, so it may load before a call.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Annotated, Any

import typer

from app.conversion.day import Day, to_day
from app.days.replay import Replay
from app.live.replan import replan
from app.parsing.documents import read_json
from app.parsing.validation import validate
from app.schemas.live import ReplanRequest
from app.schemas.plan import Plan, PlannedTrip
from app.schemas.request import PlanRequest
from benchmarks.cases import Case, find_cases
from benchmarks.planning import Planner
from solvers.checker import Verdict, check
from solvers.run import usable_cores

Data = dict[str, Any]
Step = tuple[Day, Plan]


@dataclass(frozen=True, slots=True)
class Setup:
    planner: Planner
    seeds: range
    first_seconds: float
    replan_seconds: float
    hindsight_seconds: float


@dataclass(frozen=True, slots=True)
class Outcome:
    plans: int
    valid: int
    cost: float
    """Of the last plan, without the cost of change."""
    unserved: float
    changed_trips: int


@dataclass(frozen=True, slots=True)
class Run:
    label: str
    hindsight: float
    live: Outcome
    chained: Outcome


def split(case: Case) -> tuple[Data, list[Data]]:
    """The request as it is known before the first call, and the calls as `order` events."""
    request, times = case.document(), read_json(case.path.read_bytes()).get("calls")
    if not times:
        raise typer.BadParameter(f"{case.path} has no `calls`.")
    known = request | {"orders": [], "travel": []}
    calls: dict[str, Data] = {}
    for order in request["orders"]:
        if at := times.get(order["id"]):
            calls[order["id"]] = {"type": "order", "at": at, "order": order, "travel": []}
        else:
            known["orders"].append(order)
    for road in request.get("travel", ()):
        calls.get(road["to"], calls.get(road["from"], known))["travel"].append(road)
    clock = case.day().clock
    return known, sorted(calls.values(), key=lambda call: clock.seconds(call["at"]))


def run_case(setup: Setup, case: Case) -> list[Run]:
    (known, calls), whole, runs = split(case), case.day(), []
    for seed in setup.seeds:
        planner = replace(setup.planner, seed=seed)
        options = {"time_limit_seconds": setup.first_seconds, "threads": planner.threads}
        request = known | {"options": options | {"seed": seed}}
        replay = Replay(request, tracking="planned", replan_seconds=setup.replan_seconds)
        first = _day(request), replay.plan
        chained = [first, *_chain(planner, setup.replan_seconds, first, calls)]
        live = [first, *_replay(replay, calls)]
        hindsight = planner.plan(whole, setup.hindsight_seconds)
        if not hindsight.valid:
            raise SystemExit(f"The plan of {case.path.stem} with hindsight breaks a rule.")
        outcomes = (judge(steps, calls) for steps in (live, chained))
        runs.append(Run(f"{case.path.stem} #{seed}", hindsight.plan.cost, *outcomes))
    return runs


def _day(request: Data) -> Day:
    return to_day(validate(PlanRequest, request), solving=False)


def _replay(replay: Replay, calls: list[Data]) -> Iterator[Step]:
    for call in calls:
        replay.post([call])
        yield _day(replay.problem), replay.plan


def _chain(planner: Planner, seconds: float, first: Step, calls: list[Data]) -> Iterator[Step]:
    day, plan = first
    for call in calls:
        changes = {"now": call["at"], "orders": [call["order"]], "travel": call["travel"]}
        day = replan(day, plan.trips, validate(ReplanRequest, changes), pump_jobs=plan.pump_jobs)
        plan = planner.plan(day, seconds).plan
        yield day, plan


def judge(steps: list[Step], calls: list[Data]) -> Outcome:
    """A plan is valid if the checker has nothing against it, and it leaves the past as it was."""
    verdicts = [_check(*step) for step in steps]
    pasts = [True] + [
        _past(day, before, call["at"]) == _past(day, after, call["at"])
        for (_, before), (day, after), call in zip(steps, steps[1:], calls, strict=False)
    ]
    return Outcome(
        len(steps),
        sum(v.valid and not v.warnings and kept for v, kept in zip(verdicts, pasts, strict=True)),
        verdicts[-1].cost,
        verdicts[-1].totals.unserved_volume / 1000,
        sum(
            len(
                {
                    change.trip
                    for kind, listed in plan.changes
                    if kind != "added"
                    for change in listed
                }
            )
            for _, plan in steps[1:]
            if plan.changes
        ),
    )


def _check(day: Day, plan: Plan) -> Verdict:
    problem = replace(day.problem, costs=replace(day.problem.costs, change=0))
    return check(problem, *day.to_trips_and_jobs(plan.trips, plan.pump_jobs))


def _past(day: Day, plan: Plan, now: str) -> set[tuple[object, ...]]:
    def has_begun(trip: PlannedTrip) -> bool:
        return day.clock.seconds(trip.load_start) < day.clock.seconds(now)

    return {(t.id, *day.to_trips([t])) for t in plan.trips if has_begun(t)}


_OF_EACH = f"{'valid':>9}{'cost':>9}{'above':>8}{'unserved':>10}{'changed':>9}"
HEADING = (
    f"{'':<18}{'hindsight':>10}{'':>4}{'live day':<45}chained re-plans\n{'cost':>28}{_OF_EACH * 2}"
)


def line(label: str, runs: list[Run]) -> str:
    """`above` is the geometric mean over the runs, and the other figures are sums."""
    cells = [f"{label:<18}{sum(run.hindsight for run in runs):>10,.0f}"]
    for outcomes in ([run.live for run in runs], [run.chained for run in runs]):
        valid = f"{sum(o.valid for o in outcomes)}/{sum(o.plans for o in outcomes)}"
        above = geometric_mean(o.cost / r.hindsight for o, r in zip(outcomes, runs, strict=True))
        cells.append(
            f"{valid:>9}{sum(o.cost for o in outcomes):>9,.0f}{above - 1:>+8.1%}"
            f"{sum(o.unserved for o in outcomes):>10g}{sum(o.changed_trips for o in outcomes):>9}"
        )
    return "".join(cells)


def main(
    folders: Annotated[list[Path], typer.Argument(exists=True, help="Of .json cases.")],
    first_limit: Annotated[float, typer.Option(min=0.01, help="For the morning's plan.")] = 10,
    replan_seconds: Annotated[float, typer.Option(min=0.01, help="For a re-plan.")] = 1,
    hindsight_limit: Annotated[float, typer.Option(min=0.01, help="For the whole day.")] = 30,
    seed: Annotated[int, typer.Option(min=0, help="Of the first run.")] = 0,
    seeds: Annotated[int, typer.Option(min=1, help="Runs of each day.")] = 1,
    match: Annotated[str, typer.Option(help="Patterns for names, such as 'o30*'.")] = "*",
    jobs: Annotated[int, typer.Option(min=1, help="Days at one time.")] = 1,
) -> None:
    """`changed` counts planned trips that a call changed. The status is 1 if a plan is invalid."""
    planner = Planner("auto", max(1, usable_cores() // jobs), seed)
    setup = Setup(planner, range(seed, seed + seeds), first_limit, replan_seconds, hindsight_limit)
    runs = []
    for day in planner.each_day(
        partial(run_case, setup), find_cases(folders, match), jobs, HEADING
    ):
        print(*(line(run.label, [run]) for run in day), sep="\n", flush=True)
        runs += day
    print("", line("all", runs), sep="\n")
    raise typer.Exit(int(any(o.valid < o.plans for run in runs for o in (run.live, run.chained))))


if __name__ == "__main__":
    typer.run(main)
