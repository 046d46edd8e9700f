"""How soon the service gets over a fault, and that it loses no job to one."""

from __future__ import annotations

import asyncio
import time
from collections import Counter
from itertools import count

import psutil

from app.storage.embedded import EmbeddedPostgres
from benchmarks.generate import generate
from benchmarks.load_speed import ENDLESS, latency, show, small
from benchmarks.rig import Client, Item, Service

CLIENTS = 20
KILL_EVERY_SECONDS = 10


async def recoveries(service: Service, postgres: EmbeddedPostgres, outage: float) -> None:
    async with service.client() as client:
        job = await client.ask("POST", "/v1/jobs", generate(1) | {"options": ENDLESS})
        await client.until(job, "plan_version", 1)
        for attempt, fault in enumerate(("kill", "terminate"), start=2):
            holder = service.logged("Job started")[-1]["pid"]
            (worker,) = (worker for worker in service.workers() if worker.pid == holder)
            began = time.monotonic()
            getattr(worker, fault)()
            job = await client.until(job, "attempt", attempt)
            show(f"{fault} its worker, until another has the job", _since(began))
            await _replaced(service, worker)
        began = time.monotonic()
        job = await client.ask("POST", f"/v1/jobs/{job['id']}/cancel")
        show(f"cancel mid-solve, until it is {job['status']}", _since(began))
    print("  before an outage")
    await latency(service, 20)
    await _outage(service, postgres, outage)
    print("  after it")
    await latency(service, 20)


async def _replaced(service: Service, worker: psutil.Process) -> None:
    while len(set(service.workers()) - {worker}) < 2:
        await asyncio.sleep(0.1)


async def _outage(service: Service, postgres: EmbeddedPostgres, seconds: float) -> None:
    async with service.client() as client:
        await asyncio.to_thread(postgres.stop)
        statuses: Counter[int] = Counter()
        for _ in range(round(seconds)):
            statuses[(await client.send("GET", "/v1/jobs"))[0]] += 1
            await asyncio.sleep(1)
        show(f"Postgres away for {seconds:g} s: answers by status", str(dict(statuses)))
        await asyncio.to_thread(postgres.start)
        began = time.monotonic()
        job = await client.solve(small(max_iterations=1))
        show(f"from its return until a new job has {job['status']}", _since(began))


def _since(began: float) -> str:
    return f"{time.monotonic() - began:.2f} s"


async def churn(service: Service, total: int) -> bool:
    """The endings are counted three ways: by the clients, the workers' logs and the database."""
    unsent, jobs, killed = iter(range(total)), list[Item](), list[int]()

    async def submit_all() -> None:
        async with service.client() as client:
            for _ in unsent:
                jobs.append(await client.solve(small(time_limit_seconds=0.1)))

    began = time.monotonic()
    killing = asyncio.create_task(_keep_killing(service, killed))
    try:
        await asyncio.gather(*(submit_all() for _ in range(CLIENTS)))
    finally:
        killing.cancel()
    show(f"{total:,} jobs of 0.1 s from {CLIENTS} clients, on 2 workers", _since(began))
    succeeded = sum(job["status"] == "succeeded" for job in jobs)
    endings = Counter(line["job_id"] for line in service.logged("Job ended"))
    twice = sum(times > 1 for times in endings.values())
    async with service.client() as client:
        counted = await _endings(client)
    show("workers killed", str(len(killed)))
    show("jobs taken over", str(sum(job["attempt"] > 1 for job in jobs)))
    show("succeeded, and lost", f"{succeeded:,} and {total - succeeded}")
    show("finished twice by the logs; endings by the database", f"{twice}; {counted:,}")
    return succeeded == counted == total and not twice


async def _keep_killing(service: Service, killed: list[int]) -> None:
    for turn in count():
        await asyncio.sleep(KILL_EVERY_SECONDS)
        if workers := service.workers():
            victim = workers[turn % len(workers)]
            victim.kill()
            killed.append(victim.pid)


async def _endings(client: Client) -> int:
    lines = (await client.send("GET", "/metrics"))[1].decode().splitlines()
    totals = (line for line in lines if line.startswith("pourplan_jobs_finished_total"))
    return round(sum(float(line.split()[-1]) for line in totals))
