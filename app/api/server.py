"""Serve the API on a socket that is already open, until told to stop."""

from __future__ import annotations

import asyncio
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import uvicorn

from app.api.connections import Connections, raise_descriptor_limit
from app.api.dependencies import Backend
from app.api.main import create_api
from app.api.work import Pools
from app.roads.road_times import RoadTimes
from app.settings import Settings
from app.storage.changes import Changes
from app.storage.database import Database
from app.storage.polls import Polls


class ApiServer(uvicorn.Server):
    def __init__(self, settings: Settings, url: str, workers_ready: Callable[[], bool]) -> None:
        self._database = Database(url, settings.database_timeout_seconds)
        self._changes = Changes(self._database)
        polls = Polls(self._database)
        self._pools = pools = Pools(settings)
        connections = Connections(raise_descriptor_limit(), len(set(settings.tenants.values())))
        backend = Backend(
            settings,
            self._database,
            polls,
            self._changes,
            pools,
            connections,
            workers_ready,
            RoadTimes.of(settings),
        )
        config = uvicorn.Config(
            create_api(backend),
            http=connections.protocol(),
            log_config=None,
            access_log=settings.log_level == "debug",
            ws="none",
            # Longer than clients and proxies keep a connection, or their reuse races our close.
            timeout_keep_alive=75,
            timeout_graceful_shutdown=3,
        )
        super().__init__(config)

    async def serve_on(self, listener: socket.socket) -> None:
        """Until it is cancelled, when it answers the requests that it has."""
        await self._pools.fork_server.start()
        listening = asyncio.create_task(self._changes.listen())
        serving = asyncio.create_task(self.serve([listener]))
        try:
            await asyncio.shield(serving)
        finally:
            self.should_exit = True
            self._changes.close()
            await serving
            listening.cancel()
            await self._pools.fork_server.stop()
            await self._database.close()

    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """They are left to `pourplan serve`, which has workers and Postgres to stop as well."""
        yield
