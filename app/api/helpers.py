"""The API's hold on `helper_main`, which is started again if it dies."""

from __future__ import annotations

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from app.api.errors import RETRY_SOON, ApiError
from app.jobs.messages import pack, unpack
from app.processes import module_command
from app.settings import Settings


class Helpers:
    def __init__(self, settings: Settings) -> None:
        # A process that forks must have no other thread, and NumPy's library starts some.
        self._environment = settings.environment() | {"OPENBLAS_NUM_THREADS": "1"}
        self._forker: tuple[asyncio.subprocess.Process, socket.socket] | None = None
        self._starting = asyncio.Lock()

    async def start(self) -> socket.socket:
        """Unless it runs. Calls wait in the socket that this returns until it has loaded."""
        async with self._starting:
            if self._forker is None or self._forker[0].returncode is not None:
                await self.stop()
                ours, theirs = socket.socketpair()
                with theirs:
                    process = await asyncio.create_subprocess_exec(
                        *module_command("app.api.helper_main", str(theirs.fileno())),
                        pass_fds=[theirs.fileno()],
                        stdin=asyncio.subprocess.DEVNULL,
                        env=self._environment,
                    )
                ours.setblocking(False)
                self._forker = process, ours
            return self._forker[1]

    async def stop(self) -> None:
        if self._forker:
            (process, control), self._forker = self._forker, None
            control.close()
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()

    async def run(self, work: Callable[..., Any], arguments: tuple[object, ...]) -> Any:
        """In a process of its own, which ends if this is cancelled."""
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
