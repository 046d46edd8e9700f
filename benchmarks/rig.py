"""A service of the load benchmark's own, on loopback, and a client light enough to measure it."""

from __future__ import annotations

import asyncio
import json
import os
import sys
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from pathlib import Path
from typing import Any, Self

import psutil

from app.storage.embedded import EmbeddedPostgres

Item = dict[str, Any]


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="pourplan-load-") as folder:
        # Run by root, Postgres is another user.
        os.chmod(folder, 0o711)
        yield Path(folder)


@contextmanager
def own_postgres() -> Iterator[EmbeddedPostgres]:
    """Ours to stop, and so an external one to the service."""
    with scratch() as folder:
        postgres = EmbeddedPostgres(folder)
        postgres.claim()
        try:
            postgres.start()
            yield postgres
        finally:
            postgres.release()


class Client:
    """One kept connection. httpx takes longer over a request than the service does."""

    def __init__(self, port: int, key: str | None = None) -> None:
        self._port = port
        self._authorization = f"Authorization: Bearer {key}\r\n" if key else ""

    async def __aenter__(self) -> Self:
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", self._port)
        return self

    async def __aexit__(self, *error: object) -> None:
        self._writer.close()

    async def send(self, method: str, path: str, data: Item | None = None) -> tuple[int, bytes]:
        return await self.send_bytes(
            method, path, b"" if data is None else json.dumps(data).encode()
        )

    async def send_bytes(
        self, method: str, path: str, body: bytes, headers: str = ""
    ) -> tuple[int, bytes]:
        head = f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n"
        self._writer.write(f"{head}{self._authorization}{headers}\r\n".encode() + body)
        answer = await self._reader.readuntil(b"\r\n\r\n")
        length = answer.lower().partition(b"content-length: ")[2].partition(b"\r")[0]
        return int(answer[9:12]), await self._reader.readexactly(int(length or 0))

    async def ask(self, method: str, path: str, data: Item | None = None) -> Item:
        status, body = await self.send(method, path, data)
        if status >= 300:
            raise RuntimeError(f"{method} {path} gave {status}: {body[:300]!r}")
        found: Item = json.loads(body)
        return found

    async def solve(self, request: Item, seconds: int = 600) -> Item:
        job = await self.ask("POST", "/v1/jobs", request)
        return await self.ask("GET", f"/v1/jobs/{job['id']}?wait={seconds}")

    async def open_day(self, job: Item, **fields: object) -> str:
        """The path of a new live day that goes on from the job, and is fed by tickets."""
        new = {"job": job["id"], "clock": "events", "tracking": "tickets", **fields}
        path = f"/v1/days/{(await self.ask('POST', '/v1/days', new))['id']}"
        await self.planned(path)
        return path

    async def planned(self, path: str, tries: int = 4) -> Item:
        """The live day, once its plan covers every event."""
        for _ in range(tries):
            day = await self.ask("GET", f"{path}?wait=30")
            if day["plan_version"] and day["planned_version"] == day["version"]:
                return day
        raise RuntimeError(f"The plan does not catch up with the events: {day}")

    async def until(self, job: Item, field: str, least: int) -> Item:
        while job[field] < least:
            await asyncio.sleep(0.05)
            job = await self.ask("GET", f"/v1/jobs/{job['id']}")
        return job


class Service:
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self.process = process
        self.log: list[Item] = []
        self.start_seconds = 0.0

    def logged(self, message: str) -> list[Item]:
        return [line for line in self.log if line["message"].startswith(message)]

    @property
    def url(self) -> str:
        return str(self.logged("Listening")[0]["url"])

    def client(self, key: str | None = None) -> Client:
        return Client(int(self.url.rpartition(":")[2]), key)

    def workers(self) -> list[psutil.Process]:
        """Those that take jobs."""
        ready = {line["pid"] for line in self.logged("Worker ready")}
        return [p for p in psutil.Process(self.process.pid).children() if p.pid in ready]

    def worker_megabytes(self) -> float:
        """Of the workers with their solvers."""
        with suppress(psutil.NoSuchProcess):
            family = [p for worker in self.workers() for p in (worker, *worker.children())]
            return sum(process.memory_info().rss for process in family) / 2**20
        return 0.0

    async def read_log(self) -> None:
        assert self.process.stderr
        async for line in self.process.stderr:
            self.log.append(json.loads(line) if line.startswith(b"{") else {"message": str(line)})


@asynccontextmanager
async def serving(**settings: object) -> AsyncIterator[Service]:
    """`pourplan serve`, ready, with these settings and otherwise the defaults."""
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.upper().startswith("POURPLAN_") or name == "POURPLAN_CACHE_DIR"
    } | {f"POURPLAN_{name.upper()}": str(value) for name, value in settings.items()}
    began = time.monotonic()
    command = (sys.executable, "-m", "app", "serve", "--port", "0")
    process = await asyncio.create_subprocess_exec(
        *command, env=environment, stderr=asyncio.subprocess.PIPE
    )
    service = Service(process)
    reading = asyncio.create_task(service.read_log())
    try:
        while not service.logged("Ready"):
            if reading.done():
                raise RuntimeError(f"The service did not start: {service.log[-3:]}")
            await asyncio.sleep(0.02)
        service.start_seconds = time.monotonic() - began
        yield service
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await process.wait()
        reading.cancel()
