"""How long quotes and risk take over HTTP, with the worker idle and with it solving on every core.

python -m benchmarks.quotes CASE.json
"""

from __future__ import annotations

import asyncio
import json
import time
from pathlib import Path
from statistics import median
from typing import Annotated

import typer

from benchmarks.report import machine
from benchmarks.rig import Client, Item, scratch, serving

ORDERS: dict[str, Item] = {
    "8 m³": {"volume": 8},
    "40 m³": {"volume": 40},
    "200 m³ at 60 m³/h": {"volume": 200, "volume_per_hour": 60},
    "120 m³, one plant, 5-minute gaps": {"volume": 120, "single_plant": True, "max_gap_minutes": 5},
}


async def timed(
    client: Client, count: int, path: str, body: Item | None = None
) -> tuple[str, Item]:
    seconds = []
    for _ in range(count):
        began = time.perf_counter()
        answer = await client.ask("POST" if body else "GET", path, body)
        seconds.append(time.perf_counter() - began)
    return f"median {median(seconds) * 1e3:5.0f} ms  longest {max(seconds) * 1e3:5.0f} ms", answer


async def ask_all(client: Client, job: str, count: int) -> None:
    for label, order in ORDERS.items():
        asked = {"now": "09:00", "order": {"start": "10:00", "travel_minutes": 20} | order}
        times, answer = await timed(client, count, f"{job}/quotes", asked)
        print(f"  quote of {label:<34}{times}  offers {len(answer['offers'])}", flush=True)
    times, _ = await timed(client, count, f"{job}/risk")
    print(f"  {'risk, 1,000 runs':<43}{times}", flush=True)


async def measure(request: Item, seconds: float, count: int) -> None:
    def searching(limit: float) -> Item:
        return request | {"options": {"engine": "search", "time_limit_seconds": limit}}

    with scratch() as folder:
        running = serving(data_dir=folder / "data", preload_engines="search")
        async with running as service, service.client() as client:
            job = f"/v1/jobs/{(await client.solve(searching(seconds)))['id']}"
            print("Worker idle")
            await ask_all(client, job, count)
            other = await client.ask("POST", "/v1/jobs", searching(600))
            await client.until(other, "attempt", 1)
            print("Worker busy")
            await ask_all(client, job, count)


def main(
    case: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A request, in m³.")],
    time_limit: Annotated[float, typer.Option(min=0.1, help="Seconds for the day's plan.")] = 10,
    count: Annotated[int, typer.Option(min=1, help="How often each is asked.")] = 10,
) -> None:
    print(machine())
    asyncio.run(measure(json.loads(case.read_bytes()), time_limit, count))


if __name__ == "__main__":
    typer.run(main)
