"""The API's client of `fork_server_main`, which is started again if it dies."""

from __future__ import annotations

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from app.api.errors import RETRY_SOON, ApiError
from app.processes.framing import pack, unpack
from app.processes.launcher import Child, start_with_socket
from app.settings import Settings


class ForkServer:
    def __init__(self, settings: Settings) -> None:
        # A process that forks must have no other thread, and NumPy's library starts some.
        self._environment = settings.environment() | {"OPENBLAS_NUM_THREADS": "1"}
        self._server: tuple[Child, socket.socket] | None = None
        self._starting = asyncio.Lock()

    async def start(self) -> socket.socket:
        """Start it unless it runs. Calls queue in the returned socket until it has loaded."""
        async with self._starting:
            if self._server is None or not self._server[0].running:
                await self.stop()
                process, ours = await start_with_socket(
                    "app.api.fork_server_main", self._environment
                )
                ours.setblocking(False)
                self._server = process, ours
            return self._server[1]

    async def stop(self) -> None:
        if self._server:
            (process, control), self._server = self._server, None
            control.close()
            await process.stop()

    async def run(self, work: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
        """Call `work` in a forked process, which ends if this is cancelled."""
        control = await asyncio.shield(self.start())
        ours, theirs = socket.socketpair()
        with theirs:
            reader, writer = await asyncio.open_connection(sock=ours)
            # If it has just died, the read below says so.
            with suppress(OSError):
                socket.send_fds(control, [b"+"], [theirs.fileno()])
        try:
            writer.write(pack((work, arguments)))
            result, error = await unpack(reader)
        except (asyncio.IncompleteReadError, ConnectionError) as cause:
            raise ApiError(503, "The process that had this call died.", RETRY_SOON) from cause
        finally:
            writer.transport.abort()
        if error:
            raise error
        return result
