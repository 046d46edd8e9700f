"""How long the service takes to fill a day's driving times."""

from __future__ import annotations

import time
from collections import defaultdict
from pathlib import Path
from statistics import median

from benchmarks.rig import Client, Item, scratch, serving
from benchmarks.roads_days import producers_day
from benchmarks.roads_places import places_on_roads
from benchmarks.roads_routers import routing


async def time_fills(kind: str, file: Path, sites: int, plants: int, count: int) -> str:
    """Each round has other plants, so none of its drives is in the cache at first."""
    places = places_on_roads(file, sites + plants * (count + 1))
    days = [
        producers_day(places[first : first + plants], places[:sites], plants, 0)
        for first in range(sites, len(places), plants)
    ]
    seconds: defaultdict[str, list[float]] = defaultdict(list)
    with routing(kind, file) as router, scratch() as folder:
        running = serving(data_dir=folder / "data", workers=0, **router.settings)
        async with running as service, service.client() as client:
            # The API's first call of this kind starts a process.
            await _fill(client, days.pop())
            for day in days:
                by_road = day | {"travel_source": "roads"}
                for label, asked in (("straight", day), ("cold", by_road), ("cached", by_road)):
                    took, drives = await _fill(client, asked)
                    seconds[label].append(took)
    times = (f"{name} {median(all_):.2f} s ({max(all_):.2f})" for name, all_ in seconds.items())
    return f"{kind:<9}{drives:,} drives: {', '.join(times)}"


async def _fill(client: Client, request: Item) -> tuple[float, int]:
    began = time.perf_counter()
    answer = await client.ask("POST", "/v1/travel", request)
    return time.perf_counter() - began, len(answer["travel"])
