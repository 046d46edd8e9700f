"""Supervises a worker's solver process, which is replaced whenever it dies or is killed."""

from __future__ import annotations

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass

from app.jobs.messages import Ready
from app.processes.framing import pack, unpack
from app.processes.launcher import Child, describe_exit, start_with_socket
from app.settings import Settings

log = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Died:
    """Ends the messages of a solver process. Its worker adds it when the process has exited."""

    how: str


class SolverProcess:
    def __init__(self, process: Child, writer: asyncio.StreamWriter) -> None:
        self._process = process
        self._writer = writer
        self.messages: asyncio.Queue[object] = asyncio.Queue()
        self.usable = False

    def send(self, message: object) -> None:
        if not self._writer.is_closing():
            self._writer.write(pack(message))

    def kill(self) -> None:
        self.usable = False
        self._process.kill()

    def megabytes(self) -> float:
        return self._process.megabytes()


class Solver:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._current: SolverProcess | None = None
        self._replaced = asyncio.Condition()

    async def ready(self) -> SolverProcess:
        async with self._replaced:
            while not (self._current and self._current.usable):
                await self._replaced.wait()
            return self._current

    async def keep_running(self) -> None:
        while True:
            if not await self._run_one():
                log.error("The solver process died before it was ready. Starting another")
                await asyncio.sleep(2)

    async def _run_one(self) -> bool:
        """Start a process and queue its messages until it ends. Returns whether it became ready."""
        process, ours = await start_with_socket(
            "app.jobs.solver_main", self._settings.environment(), discard_stdout=True
        )
        reader, writer = await asyncio.open_connection(sock=ours)
        solver = SolverProcess(process, writer)
        try:
            with suppress(asyncio.IncompleteReadError, ConnectionError):
                await self._relay(reader, solver)
            solver.usable = False
            # It has closed its socket, so it is on its way out, and its status will say why.
            await process.wait_at_most(1)
        finally:
            solver.kill()
            writer.close()
            solver.messages.put_nowait(Died(describe_exit(await process.wait())))
        return self._current is solver

    async def _relay(self, reader: asyncio.StreamReader, solver: SolverProcess) -> None:
        while True:
            message = await unpack(reader)
            if isinstance(message, Ready):
                async with self._replaced:
                    self._current, solver.usable = solver, True
                    self._replaced.notify_all()
            else:
                solver.messages.put_nowait(message)
