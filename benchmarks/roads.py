"""Real roads: how long their times take to fetch, and what planning without them costs.

python -m benchmarks.roads fill MAP.osm.pbf
python -m benchmarks.roads driven MAP.osm.pbf --seeds 10

`make routers` installs the routers, which this starts on loopback.
"""

from __future__ import annotations

import asyncio
from collections import Counter, defaultdict
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from app.roads.road_times import RoadTimes
from app.settings import Settings
from benchmarks.planning import Planner
from benchmarks.report import machine
from benchmarks.roads_days import producers_day, spread_out
from benchmarks.roads_driven import COLUMNS, Figures, both_ways, errors_in_minutes, plan_and_drive
from benchmarks.roads_places import places_on_roads
from benchmarks.roads_routers import Kind, routing
from benchmarks.roads_speed import time_fills
from solvers.engines.registry import engines
from solvers.run import usable_cores

cli = typer.Typer(add_completion=False)

Map = Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="An .osm.pbf.")]
Count = Annotated[int, typer.Option(min=1)]

PLANT_CHOICES = 100
"""The places from which a day's plants are chosen."""
TRUCK_FACTOR = Settings.model_fields["truck_factor"].default


@cli.command()
def fill(
    file: Map,
    router: Annotated[Kind | None, typer.Option(show_default="both")] = None,
    sites: Count = 120,
    plants: Count = 8,
    rounds: Count = 5,
) -> None:
    """Time POST /v1/travel on straight lines, with an empty cache, and with a full one."""
    print(machine(), f"{sites} sites, {plants} plants; median (longest) of {rounds}", sep="\n")
    for kind in [router] if router else Kind:
        print(asyncio.run(time_fills(kind, file, sites, plants, rounds)), flush=True)


@cli.command()
def driven(
    file: Map,
    router: Kind = Kind.OSRM,
    seeds: Annotated[int, typer.Option(min=1, help="A day for each.")] = 10,
    sites: Count = 30,
    plants: Count = 2,
    trucks: Count = 20,
    truck_factor: Annotated[float, typer.Option(min=0.5, max=5)] = TRUCK_FACTOR,
    spread: Annotated[float, typer.Option(min=0, max=2, help="Of varied drives and pours.")] = 0.2,
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each plan.")] = 5,
) -> None:
    """Plan each day on straight lines and on the roads, and drive both plans on the roads.

    A load is late if its pour begins more than 5 or 15 minutes after the plan has it.
    """
    print(machine(), _line(("seed", "times", "plan on"), COLUMNS), sep="\n")
    engines()["search"].warm_up()
    totals: defaultdict[tuple[str, str], Figures] = defaultdict(Counter)
    errors: list[float] = []
    with routing(router, file) as server:
        ours = {"roads_file": None, "truck_factor": truck_factor}
        roads = RoadTimes.of(Settings.model_validate(server.settings | ours))
        assert roads
        for seed in range(seeds):
            places = places_on_roads(file, sites + PLANT_CHOICES, seed)
            day = producers_day(spread_out(places[sites:], plants), places[:sites], trucks, seed)
            days = both_ways(day, roads)
            errors += errors_in_minutes(days)
            planner = Planner("search", usable_cores(), seed)
            for labels, figures in plan_and_drive(days, planner, time_limit, spread):
                print(_line((seed, *labels), [figures[name] for name in COLUMNS]), flush=True)
                totals[labels].update(figures)
    print()
    for labels, figures in sorted(totals.items(), key=lambda total: total[0][0]):
        print(_line(("all", *labels), [figures[name] for name in COLUMNS]))
    least, middle, high, most = np.percentile(errors, (0, 50, 95, 100))
    print(
        f"\n{len(errors) // plants} of {seeds * sites} sites have a road. Minutes from a plant by "
        f"road, less those on a straight line: least {least:+.1f}, median {middle:+.1f}, "
        f"95th percentile {high:+.1f}, most {most:+.1f}."
    )


def _line(labels: tuple[object, ...], figures: tuple[str, ...] | list[int]) -> str:
    return "".join([*(f"{label!s:<9}" for label in labels), *(f"{each:>13}" for each in figures)])


if __name__ == "__main__":
    cli()
