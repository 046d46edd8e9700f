"""What one caller can cost the service, and how long another tenant then waits."""

from __future__ import annotations

import asyncio
import time
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

import psutil

from benchmarks.bad_bodies import bad_bodies
from benchmarks.generate import generate
from benchmarks.load_speed import ENDLESS, show, small
from benchmarks.rig import Item, Service

GREEDY, OTHER = "greedy-key", "other-key"
API_KEYS = f"greedy:{GREEDY},other:{OTHER}"
QUOTE = {"order": {"volume": 8, "start": "10:00", "travel_minutes": 20}}


@dataclass(slots=True)
class _Worst:
    answer_seconds: float = 0.0
    """Of the other tenant's calls, which ask for health and for a quote in turn."""
    megabytes: float = 0.0
    """In the API and its child processes, beyond what they had before. Shared pages count once."""


def _megabytes(service: Service) -> float:
    api, total = psutil.Process(service.process.pid), 0
    for process in (api, *api.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            if process == api or "app.api.fork_server_main" in process.cmdline():
                total += process.memory_full_info().pss
    return total / 1e6


@asynccontextmanager
async def _watched(service: Service, job: Item) -> AsyncIterator[_Worst]:
    worst, before, done = _Worst(), _megabytes(service), asyncio.Event()

    async def ask() -> None:
        async with service.client(OTHER) as client:
            calls = ("GET", "/healthz", None), ("POST", f"/v1/jobs/{job['id']}/quotes", QUOTE)
            while not done.is_set():
                for call in calls:
                    began = time.monotonic()
                    await client.ask(*call)
                    worst.answer_seconds = max(worst.answer_seconds, time.monotonic() - began)
                await asyncio.sleep(0.2)

    async def weigh() -> None:
        while not done.is_set():
            worst.megabytes = max(worst.megabytes, _megabytes(service) - before)
            await asyncio.sleep(0.05)

    async with asyncio.TaskGroup() as tasks:
        tasks.create_task(ask())
        tasks.create_task(weigh())
        yield worst
        done.set()


async def _solved(service: Service, key: str, request: Item) -> Item:
    async with service.client(key) as client:
        return await client.solve(request)


async def _at_rest(service: Service) -> Item:
    """The other tenant's job, once the baseline is shown."""
    job = await _solved(service, OTHER, small(max_iterations=20))
    await asyncio.sleep(5)  # The other engines are still being loaded.
    async with _watched(service, job) as worst:
        await asyncio.sleep(2)
    show("at rest", f"other waits {worst.answer_seconds:.2f} s, {worst.megabytes:.0f} MB")
    return job


async def bodies(service: Service, size: int) -> bool:
    """Says whether every body was refused."""
    other, statuses = await _at_rest(service), set()
    own = await _solved(service, GREEDY, small(max_iterations=20))
    for bad in bad_bodies(size):
        body, route = bad.make(), bad.route.format(job=own["id"])
        async with _watched(service, other) as worst, service.client(GREEDY) as client:
            began = time.monotonic()
            status, _ = await client.send_bytes("POST", route, body, bad.headers)
            seconds = time.monotonic() - began
        statuses.add(status)
        show(
            f"{route.rpartition('/')[2]}: {bad.name}, {len(body) / 1e6:.2f} MB",
            f"{status} in {seconds:.2f} s, {worst.megabytes:.0f} MB, "
            f"other waits {worst.answer_seconds:.2f} s",
        )
    return statuses == {422}


async def crowds(service: Service, calls: int) -> None:
    other, day = await _at_rest(service), generate(1)
    own = await _solved(service, GREEDY, day | {"options": {"time_limit_seconds": 1}})

    async def crowd(name: str, count: int, method: str, path: str, data: Item | None) -> None:
        """The callers hang up after five seconds."""
        statuses: Counter[int] = Counter()

        async def call() -> None:
            with suppress(TimeoutError):
                async with asyncio.timeout(5), service.client(GREEDY) as client:
                    statuses[(await client.send(method, path, data))[0]] += 1

        async with _watched(service, other) as worst:
            await asyncio.gather(*(call() for _ in range(count)))
        await asyncio.sleep(0.5)
        show(
            f"{count:,} {name}",
            f"other waits {worst.answer_seconds:.2f} s; answers {dict(statuses)}; "
            f"after the hang-up {await _busy_cores(service):.2f} cores busy",
        )

    await crowd("risk calls", calls, "GET", f"/v1/jobs/{own['id']}/risk?runs=5000", None)
    slow = day | {"options": {"time_limit_seconds": 60}}
    await crowd("allocations", calls, "POST", "/v1/allocations", slow)
    await _full_queue(service, calls)
    async with service.client(GREEDY) as client:
        job = await client.ask("POST", "/v1/jobs", day | {"options": ENDLESS})
        await crowd("long polls", 40 * calls, "GET", f"/v1/jobs/{job['id']}?wait=60", None)
        await client.ask("POST", f"/v1/jobs/{job['id']}/cancel")


async def _full_queue(service: Service, count: int) -> None:
    one_second = generate(0.2) | {"options": {"time_limit_seconds": 1}}
    async with service.client(GREEDY) as client:
        jobs = [await client.ask("POST", "/v1/jobs", one_second) for _ in range(count)]
        began = time.monotonic()
        await _solved(service, OTHER, small(max_iterations=1))
        show(f"{count} queued jobs of 1 s", f"other's job ends in {time.monotonic() - began:.2f} s")
        for job in reversed(jobs):
            await client.ask("POST", f"/v1/jobs/{job['id']}/cancel")


async def _busy_cores(service: Service) -> float:
    """Over half a second, in the API and all that it started but for the workers."""
    api, workers = psutil.Process(service.process.pid), service.workers()
    solving = {process for worker in workers for process in (worker, *worker.children())}
    family, percent = {api, *api.children(recursive=True)} - solving, 0.0
    for pause in (0, 0.5):
        await asyncio.sleep(pause)
        percent = 0.0
        for process in family:
            with suppress(psutil.NoSuchProcess):
                percent += process.cpu_percent()
    return percent / 100
