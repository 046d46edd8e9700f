"""Sends the outbox's messages. Every worker runs it, beside its job."""

from __future__ import annotations

import asyncio
import json
import logging
import random
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import psycopg

from app.jobs.job import Job
from app.jobs.webhook_delivery import SHORT_PAUSE, deliver
from app.storage import outbox
from app.storage.changes import Watch
from app.storage.database import Database, DatabaseUnavailable
from app.storage.outbox import Message, Outcome

log = logging.getLogger(__name__)

AT_ONCE = 256
"""Webhooks that one worker sends to. It is several times what a tenant may have by default."""
LOOK_SECONDS = 1.0
"""New messages are announced. Retries, and leases that have run out, are found by looking."""
PRUNE_SECONDS = 60.0
LONGEST_DELAY = 3600.0


def retry_delay(failures: int) -> float:
    """Seconds after so many failures: 1, 2, 4 and so on, up to a fifth less to spread the load."""
    return min(2.0 ** min(failures - 1, 32), LONGEST_DELAY) * random.uniform(0.8, 1)


class WebhookSender:
    """It is silent about an outage of the database, which `Recovery` reports."""

    def __init__(self, database: Database, listed: Sequence[str]) -> None:
        self._database = database
        self._listed = listed
        self._watch = Watch(only_the_end=False)
        self._sending = 0

    async def keep_running(self) -> None:
        # Host names are looked up in these threads. With the usual few, a name server that does
        # not answer for one receiver would hold up the others, and new database connections.
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(2 * AT_ONCE))
        async with asyncio.TaskGroup() as group:
            group.create_task(self._keep_pruning())
            if self._listed:
                group.create_task(self._listen())
            while True:
                with suppress(DatabaseUnavailable):
                    for message in await outbox.claim(self._database, AT_ONCE - self._sending):
                        self._sending += 1
                        group.create_task(self._send(message))
                await self._watch.wait(LOOK_SECONDS)

    async def _listen(self) -> None:
        while True:
            with suppress(psycopg.Error):
                async for _ in outbox.additions(self._database):
                    self._watch.changed.set()
            await asyncio.sleep(LOOK_SECONDS)

    async def _keep_pruning(self) -> None:
        while True:
            with suppress(DatabaseUnavailable):
                if count := await outbox.prune(self._database):
                    log.warning("Webhook messages dropped undelivered", extra={"count": count})
            await asyncio.sleep(PRUNE_SECONDS)

    async def _send(self, message: Message) -> None:
        try:
            with suppress(DatabaseUnavailable):
                outcome = await self._attempt(message)
                delay = retry_delay(message.failures + 1)
                await outbox.record(self._database, message, outcome, delay)
                if outcome.error and not message.failures:
                    about = {"webhook": str(message.webhook), "cause": outcome.error}
                    log.warning("A webhook message was not delivered", extra=about)
        except asyncio.CancelledError:
            with suppress(DatabaseUnavailable):
                await outbox.release(self._database, message)
            raise
        finally:
            self._sending -= 1
            self._watch.changed.set()

    async def _attempt(self, message: Message) -> Outcome:
        try:
            return await deliver(message, await self._data(message), self._listed)
        except DatabaseUnavailable:
            raise
        except Exception:
            # Raised, it would end every worker that took the message, and its job with it.
            log.exception("A webhook message cannot be sent")
            error = "This is a fault in the service. The worker's log has the details."
            return Outcome(0, error=error, pause=SHORT_PAUSE)

    async def _data(self, message: Message) -> Any:
        if message.type == "job.ended":
            return Job.of(await outbox.job_row(self._database, message)).model_dump(mode="json")
        return json.loads(message.data)
