"""Twenty senders at once, with repeats, while APIs and workers are killed.

python -m benchmarks.day_faults [DAY.json] [--kills 10]

It starts its own Postgres, three APIs and two workers, on loopback. Two days open from one job. One
gets the events in order, from one sender, with no fault. The other gets them shuffled, a third of
them twice, and a call that gets no answer is made again. The status is 1 unless each event is in
that day's log once, and the two days hold the same facts.
"""

from __future__ import annotations

import asyncio
import json
import time
from collections import Counter, deque
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Annotated

import psutil
import typer
import uvloop

from app.conversion.day import to_day
from app.examples import example_data
from app.parsing.validation import validate
from app.schemas.days import DayPlan
from app.schemas.request import PlanRequest
from benchmarks.cases import Case
from benchmarks.day_facts import events_of, facts, read_log
from benchmarks.load_speed import show
from benchmarks.report import machine
from benchmarks.rig import Item, Service, own_postgres, serving

SENDERS = 20
REPEATED_SHARE = 1 / 3
LONGEST_CALL = 3
"""In events."""
PATIENCE_SECONDS = 120
BRISK = {
    "heartbeat_seconds": 0.4,
    "stall_seconds": 2,
    "preload_engines": "search",
    "log_level": "debug",
}
"""A dead worker is soon missed, so that many can be killed, and the log tells which is at work."""

Call = list[Item]


@dataclass(frozen=True, slots=True)
class Setup:
    kills: int = 10
    workers: int = 2
    apis: int = 2
    """That are killed in turn. One more, beside the workers, is spared."""
    tickets: int | None = None
    seed: int = 0
    replan_seconds: float = 1


@dataclass(frozen=True, slots=True)
class Verdict:
    events: int
    counts: Counter[str]
    lost: list[str]
    doubled: list[str]
    numbered_in_turn: bool
    facts: int
    differing: dict[str, tuple[object, object]]
    """By name: the fact of the day that got its events in order, and the other's."""
    calm_seconds: float
    seconds: float

    @property
    def is_sound(self) -> bool:
        return self.numbered_in_turn and not (self.lost or self.doubled or self.differing)


class Storm:
    """The senders, and the faults that they meet."""

    def __init__(self, stack: AsyncExitStack, url: str, setup: Setup) -> None:
        self._stack, self._url, self._setup, self._draw = stack, url, setup, Random(setup.seed)
        self._apis: list[Service] = []
        self._unsent: deque[Call] = deque()
        self.counts: Counter[str] = Counter()

    async def start_apis(self) -> None:
        """As many as are missing."""
        self._apis = [api for api in self._apis if api.process.returncode is None]
        missing = self._setup.apis - len(self._apis)
        new = (serving(database_url=self._url, workers=0) for _ in range(missing))
        self._apis += await asyncio.gather(*map(self._stack.enter_async_context, new))

    async def send(self, path: str, events: list[Item], host: Service) -> None:
        """In rounds, in the middle of each of which one API and one of `host`'s workers die."""
        calls, kills = self._calls(events), self._setup.kills
        for turn in range(kills):
            await self.start_apis()
            self._unsent += calls[turn * len(calls) // kills : (turn + 1) * len(calls) // kills]
            senders = (self._sender(path, [host, *self._apis]) for _ in range(SENDERS))
            async with asyncio.timeout(PATIENCE_SECONDS):
                await asyncio.gather(self._kill(host), *senders)

    def _calls(self, events: list[Item]) -> list[Call]:
        """A repeat comes right behind its first, so that the two race, or else at any time."""
        draw, unsent, calls = self._draw, self._draw.sample(events, len(events)), list[Call]()
        while unsent:
            calls.append([unsent.pop() for _ in range(draw.randint(1, LONGEST_CALL)) if unsent])
        for call in [call for call in calls if draw.random() < REPEATED_SHARE]:
            place = draw.choice((calls.index(call), draw.randrange(len(calls))))
            calls.insert(place, call[::-1])
            self.counts["repeated on purpose"] += 1
        return calls

    async def _sender(self, path: str, apis: list[Service]) -> None:
        while self._unsent:
            call = self._unsent.popleft()
            while not await self._is_taken(self._draw.choice(apis), path, call):
                await asyncio.sleep(0.02)
            self.counts["calls"] += 1

    async def _is_taken(self, api: Service, path: str, call: Call) -> bool:
        if api.process.returncode is not None:
            return False
        with suppress(ConnectionRefusedError):
            try:
                async with api.client() as client:
                    status, body = await client.send("POST", f"{path}/events", {"events": call})
            except (ConnectionResetError, BrokenPipeError, asyncio.IncompleteReadError):
                self.counts["cut off"] += 1
                return False
            if status not in (202, 429, 503):
                raise RuntimeError(f"{json.dumps(call)} gave {status}: {body[:500]!r}")
            return status == 202
        return False

    async def _kill(self, host: Service) -> None:
        left = len(self._unsent) * self._draw.uniform(0.3, 0.7)
        while len(self._unsent) > left:
            await asyncio.sleep(0.001)
        api = self._draw.choice(self._apis).process
        api.kill()
        self.counts["APIs killed"] += 1
        (await _worker_at_work(host)).kill()
        self.counts["workers killed"] += 1
        await api.wait()


async def _worker_at_work(host: Service) -> psutil.Process:
    """One that has a job, or failing that within some seconds any."""
    began = time.monotonic()
    while True:
        last = {line["pid"]: line["message"] for line in host.logged("Job ")}
        for worker in host.workers():
            if last.get(worker.pid) == "Job started" or time.monotonic() > began + 5:
                return worker
        await asyncio.sleep(0.01)


async def run(request: Item, setup: Setup) -> Verdict:
    day = to_day(validate(PlanRequest, request), solving=False)
    async with AsyncExitStack() as stack:
        url = stack.enter_context(own_postgres()).data.url
        storm = Storm(stack, url, setup)
        host, _ = await asyncio.gather(
            stack.enter_async_context(serving(database_url=url, workers=setup.workers, **BRISK)),
            storm.start_apis(),
        )
        async with host.client() as client:
            job = await client.solve(request)
            calm, stormy = [
                await client.open_day(job, replan_seconds=setup.replan_seconds) for _ in range(2)
            ]
            plan = DayPlan.model_validate(await client.ask("GET", f"{calm}/plan"))
            events, began = events_of(day, plan, setup.seed, setup.tickets), time.monotonic()
            for event in events:
                await client.ask("POST", f"{calm}/events", {"events": [event]})
            expected, calm_seconds = await facts(client, calm), time.monotonic() - began
        began = time.monotonic()
        await storm.send(stormy, events, host)
        async with host.client() as client:
            found, log = await facts(client, stormy), await read_log(client, stormy)
        seconds = time.monotonic() - began
    sent, logged = (Counter(event["id"] for event in each) for each in (events, log))
    pairs = {name: (expected.get(name), found.get(name)) for name in expected | found}
    return Verdict(
        len(events),
        storm.counts,
        lost=list(sent - logged),
        doubled=list(logged - sent),
        numbered_in_turn=[event["version"] for event in log] == list(range(1, len(log) + 1)),
        facts=len(pairs),
        differing={name: pair for name, pair in pairs.items() if pair[0] != pair[1]},
        calm_seconds=calm_seconds,
        seconds=seconds,
    )


def main(
    day: Annotated[
        Path | None, typer.Argument(exists=True, dir_okay=False, help="By default, the example.")
    ] = None,
    kills: Annotated[int, typer.Option(min=1, help="Of an API and of a worker each.")] = 10,
    tickets: Annotated[int | None, typer.Option(min=10, help="Only the first so many.")] = None,
    first_limit: Annotated[float, typer.Option(min=0.01, help="For the morning's plan.")] = 5,
    seed: Annotated[int, typer.Option(min=0, help="Of the events, their order and the kills.")] = 0,
) -> None:
    """Check that no event of a live day is lost or applied twice, whatever dies."""
    print(machine())
    request = Case(day).document() if day else example_data("day")
    request["options"] = {"time_limit_seconds": first_limit}
    verdict = uvloop.run(run(request, Setup(kills, tickets=tickets, seed=seed)))
    show(
        f"baseline: {verdict.events:,} events in order, until planned",
        f"{verdict.calm_seconds:.1f} s",
    )
    show(f"the same from {SENDERS} senders, with the faults", f"{verdict.seconds:.1f} s")
    for name in ("calls", "repeated on purpose", "cut off", "APIs killed", "workers killed"):
        show(f"  {name}", f"{verdict.counts[name]:,}")
    show("events lost; in the log twice", f"{len(verdict.lost)}; {len(verdict.doubled)}")
    show("versions run from 1 with no gap", "yes" if verdict.numbered_in_turn else "NO")
    show("facts compared; differing", f"{verdict.facts:,}; {len(verdict.differing)}")
    for name, (expected, found) in list(verdict.differing.items())[:10]:
        print(f"    {name}\n      in order: {expected}\n      shuffled: {found}")
    raise typer.Exit(0 if verdict.is_sound else 1)


if __name__ == "__main__":
    typer.run(main)
