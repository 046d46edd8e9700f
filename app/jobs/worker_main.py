"""A worker process from start to end. Run as a module, it is one that `pourplan serve` started."""

from __future__ import annotations

import asyncio
import logging
import os
import sys
from collections.abc import Callable

from app.jobs.solver import Solver
from app.logs import configure_logs
from app.processes import loading, on_stop_signal
from app.settings import Settings

log = logging.getLogger("app.jobs.worker")

HAND_BACK_SECONDS = 5.0


async def run_worker(settings: Settings, url: str, *, supervised: bool = False) -> None:
    stop = asyncio.Event()
    on_stop_signal(stop.set)
    on_ready = _report_to_parent(stop) if supervised else lambda: None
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


def _report_to_parent(stop: asyncio.Event) -> Callable[[], object]:
    """Our input closes when the parent ends, however it ends. Our output says that we are ready."""
    loop = asyncio.get_running_loop()

    def orphaned() -> None:
        loop.remove_reader(sys.stdin)
        stop.set()

    loop.add_reader(sys.stdin, orphaned)
    return lambda: os.write(sys.stdout.fileno(), b"ready\n")


if __name__ == "__main__":
    inherited = Settings()
    assert inherited.database_url
    configure_logs(inherited.log_level, inherited.log_format)
    asyncio.run(run_worker(inherited, inherited.database_url, supervised=True))
