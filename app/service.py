"""`pourplan serve`: the API, its workers, and perhaps Postgres and a router, run as one."""

from __future__ import annotations

import asyncio
import logging
import socket
from collections.abc import Coroutine
from contextlib import AsyncExitStack
from typing import Any

from app.jobs.worker_pool import WorkerPool
from app.processes.signals import exiting_on_stop_signal, on_stop_signal
from app.roads.local.router import with_router
from app.settings import PREFIX, Settings, is_loopback
from app.startup import CannotStart, loading
from app.storage.embedded import EmbeddedPostgres

log = logging.getLogger(__name__)

DATABASE_WAIT_SECONDS = 60.0


async def serve(settings: Settings, *, demo: bool) -> None:
    # What is entered first is left last: Postgres stays up while the workers hand their jobs back.
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(_listen(settings))
        embedded, url = None, settings.database_url
        if url is None:
            embedded = EmbeddedPostgres(settings.data_dir)
            embedded.claim()
            stack.push_async_callback(asyncio.to_thread, embedded.release)
            url = embedded.data.url
        # Before the API and the workers, so that no job fails while a map is prepared; and after
        # the port and the data directory, so that nobody waits for a map only to be refused.
        with exiting_on_stop_signal():
            settings = stack.enter_context(with_router(settings))
        stop = asyncio.Event()
        on_stop_signal(stop.set)
        workers = WorkerPool(settings, url)
        stack.push_async_callback(workers.stop)
        await workers.start()
        parts = [_run_api(settings, url, listener, workers, demo), stop.wait()]
        await _race(*([_supervise_postgres(embedded)] if embedded else []), *parts)
    log.info("Stopped")


def _listen(settings: Settings) -> socket.socket:
    if not (settings.api_keys or settings.allow_no_keys or is_loopback(settings.host)):
        raise CannotStart(
            f"Without keys, anyone who can reach {settings.host} could read and delete every job. "
            f"Set {PREFIX}API_KEYS, or give --allow-no-keys if the network is protection enough."
        )
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        return socket.create_server((settings.host, settings.port), family=family)
    except OSError as error:
        raise CannotStart(
            f"Cannot listen on {settings.host} port {settings.port}: {error.strerror}. "
            "Choose another --host or --port."
        ) from error


async def _supervise_postgres(postgres: EmbeddedPostgres) -> None:
    await asyncio.to_thread(postgres.start)
    while True:
        await asyncio.sleep(0.5)
        if not postgres.running:
            log.warning("Postgres has stopped. Starting it again")
            try:
                await asyncio.to_thread(postgres.start)
            except CannotStart as error:
                log.error("%s", error)
                await asyncio.sleep(2)


async def _run_api(
    settings: Settings, url: str, listener: socket.socket, workers: WorkerPool, demo: bool
) -> None:
    # Imported only now, so that Postgres and the workers start meanwhile.
    with loading():
        from app.api.server import ApiServer
        from app.storage.migrate import migrate_when_up

        server = ApiServer(settings, url, lambda: workers.ready)
    # Only an external database has a timeout: the embedded one raises if it cannot start.
    await migrate_when_up(url, DATABASE_WAIT_SECONDS if settings.database_url else float("inf"))
    await _race(server.serve_on(listener), _announce(settings, _address(listener), workers, demo))


async def _announce(settings: Settings, address: str, workers: WorkerPool, demo: bool) -> None:
    log.info("Listening", extra={"url": address})
    while not workers.ready:
        await asyncio.sleep(0.05)
    log.info("Ready: the board is at %s and the API's docs at %s/docs", address, address)
    if demo:
        from app.demo.main import run_demo

        await run_demo(address, next(iter(settings.tenants), None))
    await asyncio.Future()


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


async def _race(*parts: Coroutine[Any, Any, object]) -> None:
    """Run them until one ends, then end the others. Raises what that one raised."""
    tasks = [asyncio.create_task(part) for part in parts]
    try:
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks)
    for task in ended:
        task.result()
