"""A day with all its tickets, over HTTP: how soon each is acknowledged, and is in the plan.

python -m benchmarks.day_speed DAY.json [--tickets 300]

It starts its own service, on loopback, with the default settings. The tickets come from a simulated
world that follows the day's newest plan, and each is a call of its own. The first and the last go
alone, each once the one before is planned, which shows what one event costs. Those between go at a
steady rate, and wait for no plan. A stream is open all the time, as a board's would be.
"""

from __future__ import annotations

import asyncio
import json
import time
from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean, median
from typing import Annotated

import httpx
import psutil
import typer
import uvloop

from app.conversion.day import Day
from app.days.world.conditions import Conditions
from app.days.world.simulation import World
from app.schemas.days import DayPlan
from app.schemas.events import STAGES
from benchmarks.cases import Case
from benchmarks.load_speed import show, show_times
from benchmarks.report import machine
from benchmarks.rig import Client, Item, Service, scratch, serving

STEP_SECONDS = 10
"""By so much at a time the world is moved on."""
LONGEST_DAY_SECONDS = 48 * 3600
BASELINE_REPLANS = 5


@dataclass(frozen=True, slots=True)
class Setup:
    first_seconds: float
    replan_seconds: float
    rate: float
    ends: int
    most: int | None
    seed: int


@dataclass(slots=True)
class Sent:
    """Times are those of `time.monotonic`, and durations in seconds."""

    at: float
    version: int
    acknowledged: float
    probe: float
    """What a call of /healthz took just after it."""
    processor: float | None = None
    """For one that went alone: the time on a core that the whole service spent on it."""


class Watcher:
    """Reads the day's stream."""

    def __init__(self) -> None:
        self.plans: list[tuple[int, float]] = [(0, 0.0)]
        """Each new `planned_version`, and when it was heard of."""

    async def watch(self, url: str) -> None:
        client = httpx.AsyncClient(timeout=None, trust_env=False)
        async with client, client.stream("GET", url) as stream:
            async for line in stream.raise_for_status().aiter_lines():
                if line.startswith("data:"):
                    covered = json.loads(line[5:])["planned_version"]
                    if covered > self.plans[-1][0]:
                        self.plans.append((covered, time.monotonic()))

    async def until(self, version: int) -> None:
        async with asyncio.timeout(120):
            while self.plans[-1][0] < version:
                await asyncio.sleep(0.01)

    def in_plan(self, sent: Sent) -> float:
        return next(at for covered, at in self.plans if covered >= sent.version) - sent.at


class Tickets:
    """Those of a world that follows the live day."""

    def __init__(self, day: Day, plan: DayPlan, seed: int) -> None:
        self._world, self._plan = World(day, plan, Conditions(seed)), plan
        self._now = min(day.clock.seconds(trip.load_start) for trip in plan.trips)
        self._end = self._now + LONGEST_DAY_SECONDS
        self._unsent: deque[Item] = deque()

    @property
    def expected(self) -> int:
        """In the whole day, by the newest plan."""
        return len(STAGES) * sum(not trip.tentative for trip in self._plan.trips)

    async def next(self, client: Client, path: str, planned_version: int) -> Item | None:
        if planned_version > self._plan.version:
            self._plan = await _plan(client, path)
            self._world.follow(self._plan)
        while not self._unsent and not self._world.done and self._now < self._end:
            self._unsent += self._world.advance(self._now)
            self._now += STEP_SECONDS
        return self._unsent.popleft() if self._unsent else None


async def _plan(client: Client, path: str) -> DayPlan:
    return DayPlan.model_validate(await client.ask("GET", f"{path}/plan"))


def _processor_seconds(service: Service) -> float:
    """Of the API, the workers, their solvers and Postgres, with the children that have ended."""
    top, total = psutil.Process(service.process.pid), 0.0
    for process in (top, *top.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


async def _send_all(
    setup: Setup, service: Service, client: Client, path: str, tickets: Tickets, watcher: Watcher
) -> list[Sent]:
    sent: list[Sent] = []
    while len(sent) != setup.most and (
        ticket := await tickets.next(client, path, watcher.plans[-1][0])
    ):
        last = min(tickets.expected, setup.most or tickets.expected)
        if goes_alone := not setup.ends <= len(sent) < last - setup.ends:
            await watcher.until(len(sent))
            before = _processor_seconds(service)
        else:
            await asyncio.sleep(max(0, sent[-1].at + 1 / setup.rate - time.monotonic()))
        began = time.monotonic()
        day = await client.ask("POST", f"{path}/events", {"events": [ticket]})
        answered = time.monotonic()
        await client.ask("GET", "/healthz")
        sent.append(Sent(began, day["version"], answered - began, time.monotonic() - answered))
        if goes_alone:
            await watcher.until(len(sent))
            sent[-1].processor = _processor_seconds(service) - before
    await watcher.until(len(sent))
    return sent


async def _chained_replans(client: Client, job: Item, seconds: float) -> list[float]:
    """How long a late truck takes to reach the plan with no live day, at times all over the day."""
    trips, took = (await client.ask("GET", f"/v1/jobs/{job['id']}/plan"))["trips"], []
    for number in range(BASELINE_REPLANS):
        trip = trips[number * len(trips) // BASELINE_REPLANS]
        changes = {"now": trip["load_end"], "delays": [{"trip": trip["id"], "minutes": 5}]}
        changes["options"] = {"time_limit_seconds": seconds}
        began = time.monotonic()
        child = await client.ask("POST", f"/v1/jobs/{job['id']}/replan", changes)
        await client.ask("GET", f"/v1/jobs/{child['id']}?wait=60")
        took.append(time.monotonic() - began)
    return took


def _show(sent: list[Sent], watcher: Watcher, ends: int, baseline: list[float]) -> None:
    show_times("baseline: /healthz, just after each event", [each.probe for each in sent])
    show_times("an event is acknowledged", [each.acknowledged for each in sent])
    show_times("baseline: a job's re-plan, until it has ended", baseline)
    waits = [watcher.in_plan(each) for each in sent]
    show_times("an event is in the plan", waits)
    show("the longest of those; plans made", f"{max(waits):.2f} s; {len(watcher.plans) - 1:,}")
    alone = [each for each in sent if each.processor is not None]
    groups = alone[:ends], alone[-ends:]
    print(f"  the first {len(groups[0])} events and the last {len(groups[1])}, each alone")
    for label, (first, last) in {
        "median until acknowledged": [median(s.acknowledged for s in group) for group in groups],
        "median until in the plan": [median(map(watcher.in_plan, group)) for group in groups],
        "median time on a core": [median(s.processor or 0 for s in group) for group in groups],
        "mean time on a core": [fmean(s.processor or 0 for s in group) for group in groups],
    }.items():
        ratio = f"× {last / first:.2f}" if first else ""
        show(f"  {label}", f"first {first * 1e3:7.1f} ms  last {last * 1e3:7.1f} ms  {ratio}")


async def measure(case: Case, setup: Setup) -> None:
    request = case.document() | {"options": {"time_limit_seconds": setup.first_seconds}}
    with scratch() as folder:
        async with serving(data_dir=folder / "data") as service, service.client() as client:
            job = await client.solve(request)
            baseline = await _chained_replans(client, job, setup.replan_seconds)
            path = await client.open_day(job, replan_seconds=setup.replan_seconds)
            tickets, watcher = Tickets(case.day(), await _plan(client, path), setup.seed), Watcher()
            print(f"{case.path.stem}: about {tickets.expected:,} tickets, {setup.rate:g} a second")
            async with asyncio.TaskGroup() as tasks:
                watching = tasks.create_task(watcher.watch(f"{service.url}{path}/stream"))
                sent = await _send_all(setup, service, client, path, tickets, watcher)
                watching.cancel()
    _show(sent, watcher, setup.ends, baseline)


def main(
    day: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A .json case.")],
    first_limit: Annotated[float, typer.Option(min=0.01, help="For the morning's plan.")] = 10,
    replan_seconds: Annotated[float, typer.Option(min=0.01, help="For a re-plan.")] = 1,
    rate: Annotated[float, typer.Option(min=0.01, help="Tickets a second.")] = 10,
    ends: Annotated[int, typer.Option(min=1, help="So many first and last go alone.")] = 50,
    tickets: Annotated[int | None, typer.Option(min=2, help="Stop after so many.")] = None,
    seed: Annotated[int, typer.Option(min=0, help="Of the world.")] = 0,
) -> None:
    """Measure how fast a live day takes its tickets."""
    print(machine())
    uvloop.run(measure(Case(day), Setup(first_limit, replan_seconds, rate, ends, tickets, seed)))


if __name__ == "__main__":
    typer.run(main)
