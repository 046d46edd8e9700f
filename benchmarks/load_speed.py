"""How soon the service starts, takes up a job and answers a poll."""

from __future__ import annotations

import asyncio
import json
import time
from datetime import datetime
from pathlib import Path
from statistics import median, quantiles

import psycopg

from app.examples import example_data
from benchmarks.generate import generate
from benchmarks.rig import Item, Service, scratch, serving

POLLERS = 50
STORED = 100_000
ENDLESS = {"engine": "search", "time_limit_seconds": 600}


def small(**options: object) -> Item:
    return example_data("tiny") | {"options": {"engine": "search", "threads": 1, **options}}


def show(label: str, figure: str) -> None:
    print(f"  {label:<58} {figure}", flush=True)


def show_times(label: str, seconds: list[float]) -> None:
    p99 = quantiles(seconds, n=100, method="inclusive")[-1]
    show(
        label,
        f"median {median(seconds) * 1e3:6.1f} ms  p99 {p99 * 1e3:6.1f} ms  n {len(seconds):,}",
    )


async def starts(*, cold: bool) -> None:
    with scratch() as folder:
        cache = {"cache_dir": folder / "cache"} if cold else {}
        first = "first start, with a new database" + (" and nothing compiled" if cold else "")
        for label in (first, *["later start"] * 3):
            async with serving(data_dir=folder / "data", **cache) as service:
                show(label, f"{service.start_seconds:.1f} s")


async def latency(service: Service, count: int) -> None:
    """The end of a one-iteration job is an upper bound on when its solver began."""
    bare, started, ended = [], [], []
    async with service.client() as client:
        for _ in range(count):
            await asyncio.sleep(0.1)
            began = time.time()
            await client.ask("GET", "/healthz")
            sent = time.time()
            job = await client.solve(small(max_iterations=1))
            ended.append(time.time() - sent)
            started.append(datetime.fromisoformat(job["started_at"]).timestamp() - sent)
            bare.append(sent - began)
    show_times("baseline: /healthz", bare)
    show_times("submit to a worker's start", started)
    show_times("submit to the end of a one-iteration job", ended)


async def polling(service: Service, url: str, seconds: float) -> None:
    async with service.client() as client:
        model = await client.solve(small(max_iterations=1))
        job = await client.ask("POST", "/v1/jobs", generate(1) | {"options": ENDLESS})
        await client.until(job, "plan_version", 1)
    print(f"  {POLLERS} clients, while a day of 120 orders is solved on every core")
    show_times("baseline: /healthz, with no pause", await _poll(service, "/healthz", seconds, 0))
    for stored in (2, STORED):
        await asyncio.to_thread(_store_copies, url, model, stored - 2)
        for pause, how in ((0.1, "ten times a second"), (0, "with no pause")):
            times = await _poll(service, f"/v1/jobs/{job['id']}", seconds, pause)
            show_times(f"{stored:,} jobs: polling {how}", times)
        for path in ("/v1/jobs?status=succeeded", "/metrics"):
            times = await _poll(service, path, 1, 0, clients=1)
            show_times(f"{stored:,} jobs: {path}, one client", times)


async def _poll(
    service: Service, path: str, seconds: float, pause: float, clients: int = POLLERS
) -> list[float]:
    times, deadline = [], time.monotonic() + seconds

    async def one(number: int) -> None:
        async with service.client() as client:
            await asyncio.sleep(pause * number / clients)
            while (began := time.monotonic()) < deadline:
                status, body = await client.send("GET", path)
                assert status == 200, body
                times.append(time.monotonic() - began)
                await asyncio.sleep(max(0, began + pause - time.monotonic()))

    await asyncio.gather(*map(one, range(clients)))
    return times


def _store_copies(url: str, job: Item, count: int) -> None:
    kept = "tenant, fingerprint, engine, time_limit_seconds, request, status, plan, summary"
    with psycopg.connect(url) as connection:
        connection.execute(
            f"INSERT INTO jobs (id, created_at, finished_at, {kept}) "
            f"SELECT gen_random_uuid(), moment, moment, {kept} FROM jobs, "
            "(SELECT now() - generate_series(1, %s) * interval '1 minute' AS moment) AS past "
            "WHERE id = %s",
            (count, job["id"]),
        )


async def real_days(service: Service, paths: list[Path], seconds: float) -> bool:
    """Each through the queue and then the checker, while the worker's memory is watched."""
    paths = [
        p for path in paths for p in (sorted(path.glob("*.json")) if path.is_dir() else [path])
    ]
    days = {path.stem: json.loads(path.read_bytes()) for path in paths} or {"made up": generate(1)}
    verdicts = []
    async with service.client() as client:
        for name, request in days.items():
            request["options"] = {"time_limit_seconds": seconds}
            began, peak = time.monotonic(), 0.0
            solving = asyncio.create_task(client.solve(request))
            while not solving.done():
                peak = max(peak, service.worker_megabytes())
                await asyncio.wait([solving], timeout=0.2)
            took = time.monotonic() - began
            plan = await client.ask("GET", f"/v1/jobs/{solving.result()['id']}/plan")
            check = {"problem": request, "trips": plan["trips"]}
            verdict = await client.ask("POST", "/v1/checks", check)
            verdicts.append(verdict["valid"] and verdict["cost"] == plan["cost"])
            figures = f"cost {plan['cost']:>11,.0f}  {took:5.2f} s  worker {peak:4.0f} MB"
            show(name, f"{'valid' if verdicts[-1] else 'INVALID'}  {figures}")
    return all(verdicts)
