"""The sweep: jobs of dead workers go back to the queue, and old jobs expire.

Every worker sweeps, outside its job slot. They need no lock among them, since giving a job back
names its ticket and so happens once.
"""

from __future__ import annotations

import asyncio
import logging
import time
from datetime import timedelta

from procrastinate.manager import JobManager

from app.jobs.attempt import log_outcome
from app.logs import current_job
from app.settings import Settings
from app.storage import upkeep
from app.storage.database import OUTAGES, Database, DatabaseAway, cause_of

log = logging.getLogger(__name__)

LOST = "its worker stopped answering"


async def keep_sweeping(database: Database, queue: JobManager, settings: Settings) -> None:
    # After an outage every heartbeat is old. The living get one stall period to show themselves.
    quiet_until, away = 0.0, False
    while True:
        try:
            settled = await upkeep.uptime(database) > settings.stall_seconds
            if away:
                log.info("The database is back")
                quiet_until, away = time.monotonic() + settings.stall_seconds, False
            if settled and time.monotonic() > quiet_until:
                await _void_stalled(database, queue, settings.stall_seconds)
            await _requeue_orphans(database)
            await _expire(database, settings.expire_after_days)
        except (DatabaseAway, *OUTAGES) as error:
            if not away:
                log.warning("The database is away: %s", cause_of(error))
            away = True
        await asyncio.sleep(settings.heartbeat_seconds / 2)


async def _void_stalled(database: Database, queue: JobManager, stall: float) -> None:
    if stalled := list(await queue.get_stalled_jobs(seconds_since_heartbeat=stall)):
        await upkeep.void_tickets(database, [ticket.id for ticket in stalled])


async def _requeue_orphans(database: Database) -> None:
    for orphan in await upkeep.orphans(database):
        if status := await orphan.release(LOST):
            named = current_job.set(str(orphan.job_id))
            log_outcome(status, LOST)
            current_job.reset(named)


async def _expire(database: Database, days: float | None) -> None:
    if days is not None and (count := await upkeep.expire(database, timedelta(days=days))):
        log.info("Jobs expired", extra={"count": count})
