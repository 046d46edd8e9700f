"""A worker process from start to end. Run as a module, it is one that `pourplan serve` started."""

from __future__ import annotations

import asyncio
import logging
import os
import sys

from app.configure import configure_child
from app.jobs.solver import Solver
from app.processes.child import on_parent_exit
from app.processes.signals import on_stop_signal
from app.settings import Settings
from app.startup import loading

log = logging.getLogger("app.jobs.worker")

HAND_BACK_SECONDS = 5.0


async def run_worker(settings: Settings, url: str, *, supervised: bool = False) -> None:
    stop = asyncio.Event()
    on_stop_signal(stop.set)
    if supervised:
        on_parent_exit(stop.set)
    on_ready = _report_ready if supervised else lambda: None
    solver = Solver(settings)
    solving = asyncio.create_task(solver.keep_running())
    await asyncio.sleep(0)
    # Imported only now, so that the solver process loads its engines meanwhile.
    with loading():
        from app.jobs.worker import work

    working = asyncio.create_task(work(settings, url, solver, on_ready))
    stopping = asyncio.create_task(stop.wait())
    ended, _ = await asyncio.wait([solving, working, stopping], return_when="FIRST_COMPLETED")
    working.cancel()
    await asyncio.wait([working], timeout=HAND_BACK_SECONDS)
    solving.cancel()
    await asyncio.wait([solving])
    if not working.done():
        log.warning("Stopping without the database. Another worker will find any job left over")
        os._exit(0)
    for task in ended:
        task.result()


def _report_ready() -> None:
    os.write(sys.stdout.fileno(), b"ready\n")


if __name__ == "__main__":
    inherited = configure_child()
    assert inherited.database_url
    asyncio.run(run_worker(inherited, inherited.database_url, supervised=True))
