"""Plans made on straight lines and on the roads, both driven on the roads. Nobody steps in."""

from __future__ import annotations

import asyncio
from collections import Counter
from collections.abc import Iterator

import numpy as np

from app.conversion.day import Day, to_day
from app.conversion.routed import Unrouted, with_drives
from app.days.effects import POURING
from app.days.world.conditions import AS_PLANNED, Conditions
from app.days.world.record import measure
from app.days.world.simulation import World
from app.roads.road_times import RoadTimes
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest
from benchmarks.planning import Planner
from benchmarks.rig import Item
from solvers.problem import NO_ROAD

COLUMNS = ("loads", "unserved m³", "late 5", "late 15", "too old", "cold joints", "site wait")
Figures = Counter[str]


def both_ways(document: Item, roads: RoadTimes) -> dict[str, Day]:
    """Without any site that lacks a road, since the simulation would reach it in no time."""
    routed = _routed(PlanRequest.model_validate(document | {"travel_source": "roads"}), roads)
    tables = to_day(routed).problem.roads
    if (tables.between >= NO_ROAD).any():
        raise ValueError("No road joins two of the plants. Try another seed.")
    reached = (tables.to_site < NO_ROAD).all(axis=0) & (tables.from_site < NO_ROAD).all(axis=1)
    orders = [document["orders"][position] for position in np.flatnonzero(reached)]
    straight = PlanRequest.model_validate(document | {"orders": orders})
    by_road = routed.model_copy(update={"orders": straight.orders})
    return {"straight": to_day(straight), "roads": to_day(by_road)}


def errors_in_minutes(days: dict[str, Day]) -> list[float]:
    """For each plant and site, how much longer the drive is by road."""
    straight, by_road = (day.problem.roads.to_site for day in days.values())
    return list(np.ravel(by_road - straight) / 60)


def plan_and_drive(
    days: dict[str, Day], planner: Planner, seconds: float, spread: float
) -> Iterator[tuple[tuple[str, str], Figures]]:
    """By how the drives and pours go, and by what the plan was made on."""
    varied = Conditions(planner.seed, spread, slow_share=0)
    for source, day in days.items():
        planned = planner.plan(day, seconds)
        if not planned.valid:
            raise RuntimeError(f"The plan on {source} fails the checker.")
        for label, conditions in (("exact", AS_PLANNED), ("varied", varied)):
            yield (label, source), driven(days["roads"], planned.plan, conditions)


def driven(by_road: Day, plan: Plan, conditions: Conditions) -> Figures:
    world = World(by_road, plan, conditions)
    world.advance()
    loads = world.loads.values()
    outcome = measure(by_road, loads)
    delays = [load.times[POURING] - load.told.pour_start for load in loads]
    figures = (
        len(delays),
        round(plan.summary.unserved_volume),
        *(sum(delay > 60 * minutes for delay in delays) for minutes in (5, 15)),
        outcome.over_age,
        outcome.cold_joints,
        round(outcome.totals.site_wait / 60),
    )
    return Counter(dict(zip(COLUMNS, figures, strict=True)))


def _routed(request: PlanRequest, roads: RoadTimes) -> PlanRequest:
    try:
        to_day(request)
    except Unrouted as lack:
        return with_drives(request, asyncio.run(roads.drives(lack.pairs)))
    return request
