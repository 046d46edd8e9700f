"""Recovery: jobs of dead workers go back to the queue, days that are due get one, old ones expire.

Every worker runs it, beside its job. They need no lock among them, since giving a job back names
its queue entry and so happens once.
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
from app.storage import day_jobs, road_cache, upkeep
from app.storage.database import OUTAGES, Database, DatabaseUnavailable, cause_of

log = logging.getLogger(__name__)

LOST = "its worker stopped answering"
TRIM_SECONDS = 300
"""Between two trims of the road cache."""


class Recovery:
    def __init__(self, database: Database, queue: JobManager, settings: Settings) -> None:
        self._database = database
        self._queue = queue
        self._settings = settings
        self._in_outage = False
        # By the wall clock, which goes on while the machine sleeps, as the heartbeats' age does.
        self._last_contact = time.time()
        self._quiet_until = self._trim_at = 0.0

    async def keep_running(self) -> None:
        while True:
            try:
                await self._delete_stalled()
                await self._requeue_orphans()
                await day_jobs.start_due(self._database)
                await self._expire()
            except (DatabaseUnavailable, *OUTAGES) as error:
                if not self._in_outage:
                    log.warning("The database is away: %s", cause_of(error))
                self._in_outage = True
            else:
                self._show_health()
            await asyncio.sleep(self._settings.heartbeat_seconds / 2)

    async def _delete_stalled(self) -> None:
        """After an outage every heartbeat is old. Live workers get a stall period to renew."""
        stall = self._settings.stall_seconds
        settled = await upkeep.uptime(self._database) > stall
        stalled = list(await self._queue.get_stalled_jobs(seconds_since_heartbeat=stall))
        now = time.time()
        # A database that only hung raised no error, but it has held up the heartbeats just as well.
        if self._in_outage or now - self._last_contact > stall - self._settings.heartbeat_seconds:
            self._quiet_until = time.monotonic() + stall
        if self._in_outage:
            log.info("The database is back")
        self._last_contact, self._in_outage = now, False
        if stalled and settled and time.monotonic() > self._quiet_until:
            await upkeep.delete_entries(self._database, [entry.id for entry in stalled])

    async def _requeue_orphans(self) -> None:
        for orphan in await upkeep.orphans(self._database):
            if status := await orphan.release(LOST):
                named = current_job.set(str(orphan.job_id))
                log_outcome(status, LOST)
                current_job.reset(named)

    async def _expire(self) -> None:
        days = self._settings.expire_after_days
        if days and (count := await upkeep.expire(self._database, timedelta(days=days))):
            log.info("Jobs expired", extra={"count": count})
        if time.monotonic() >= self._trim_at and await road_cache.trim(self._database):
            self._trim_at = time.monotonic() + TRIM_SECONDS

    def _show_health(self) -> None:
        """A worker has no port to be probed on, so the file's age says that it is well."""
        if self._settings.health_file:
            try:
                self._settings.health_file.touch()
            except OSError as error:
                log.warning("The health file cannot be written: %s", error)
