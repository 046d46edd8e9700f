"""Webhook messages, from the transaction that causes them until they are delivered.

A worker leases a webhook for one attempt. So a receiver gets one message at a time, however many
workers there are, and the message of a worker that dies is sent again when its lease runs out.
"""

from __future__ import annotations

import json
from collections.abc import AsyncIterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage.database import Database
from app.storage.tables import LIGHT, outbox, webhook_attempts, webhooks

LEASE = timedelta(seconds=30)
"""Longer than an attempt and the writing of its outcome."""
LIFETIME = timedelta(days=1)
MOST_WAITING = 10_000
"""Messages of one webhook. Beyond that the oldest are dropped."""
ATTEMPTS_KEPT = 100

_NOW = sa.func.now()


@dataclass(frozen=True, slots=True)
class Message:
    id: UUID
    type: str
    data: str
    created_at: datetime
    failures: int
    webhook: UUID
    url: str
    secret: str
    leased_until: datetime
    """It also tells this lease from any later one."""


@dataclass(frozen=True, slots=True)
class Outcome:
    seconds: float
    status: int | None = None
    error: str | None = None
    """None if it was delivered."""
    pause: float = 0
    """Seconds for which the receiver gets no other message."""
    unsubscribes: bool = False


async def add(connection: AsyncConnection, tenant: str, event: str, data: dict[str, Any]) -> None:
    """In the caller's transaction, a message for each of the tenant's webhooks that wants it."""
    await connection.execute(sa.select(sa.func.pourplan_post(tenant, event, json.dumps(data))))


async def additions(database: Database) -> AsyncIterator[None]:
    """Yields once it listens, and whenever messages are added. Raises `psycopg.Error`."""
    async with await database.connect() as connection:
        await connection.execute("LISTEN pourplan_outbox")
        yield
        async for _ in connection.notifies():
            yield


async def claim(database: Database, most: int) -> list[Message]:
    """Lease up to `most` webhooks that have a message due, each with the one longest due."""
    is_due = outbox.c.due_at <= _NOW
    free = (
        sa.select(webhooks.c.id)
        .where(webhooks.c.leased_until <= _NOW)
        .where(sa.exists().where(outbox.c.webhook == webhooks.c.id, is_due))
        .order_by(webhooks.c.leased_until)
        .limit(most)
        # FOR NO KEY UPDATE, which holds up no transaction that adds a message.
        .with_for_update(key_share=True, skip_locked=True)
        .cte("free")
    )
    leased = (
        webhooks.update()
        .where(webhooks.c.id == free.c.id)
        .values(leased_until=_NOW + LEASE)
        .returning(*webhooks.c["id", "url", "secret", "leased_until"])
        .cte("leased")
    )
    first = (
        sa.select(*outbox.c["id", "type", "data", "created_at", "failures", "webhook"])
        .where(outbox.c.webhook == leased.c.id, is_due)
        .order_by(outbox.c.due_at, outbox.c.position)
        .limit(1)
        .lateral()
    )
    query = sa.select(first, *leased.c["url", "secret", "leased_until"])
    rows = await database.rows(query.select_from(leased.join(first, sa.true())))
    return [Message(**row._mapping) for row in rows]


async def job_row(database: Database, message: Message) -> sa.Row[Any]:
    """The row that a `job.ended` message holds."""
    as_row = sa.func.json_populate_record(sa.text("NULL::jobs"), sa.text("CAST(:data AS json)"))
    job = as_row.table_valued(*(sa.column(column.name, column.type) for column in LIGHT))
    return (await database.rows(sa.select(job), {"data": message.data}))[0]


async def record(database: Database, message: Message, outcome: Outcome, delay: float) -> None:
    """End the lease. A message that failed is due after `delay` seconds, if it lives so long."""

    async def work(connection: AsyncConnection) -> None:
        ended = _end_lease(message, outcome.pause)
        if outcome.unsubscribes:
            ended = ended.values(events=[])
        if not (await connection.execute(ended)).first():
            return
        this, retry_at = outbox.c.id == message.id, None
        if outcome.unsubscribes:
            this = outbox.c.webhook == message.webhook
        elif outcome.error:
            due_at = _NOW + timedelta(seconds=max(delay, outcome.pause))
            again = outbox.update().where(this, outbox.c.created_at + LIFETIME > due_at)
            again = again.values(due_at=due_at, failures=message.failures + 1)
            retry_at = await connection.scalar(again.returning(outbox.c.due_at))
        if retry_at is None:
            await connection.execute(outbox.delete().where(this))
        await _log_attempt(connection, message, outcome, retry_at)

    await database.transact(work)


async def release(database: Database, message: Message) -> None:
    """End the lease of an attempt that was broken off."""
    await database.rows(_end_lease(message, 0))


async def prune(database: Database) -> int:
    """Drop the messages that are too old or too many, and count them."""
    newer = sa.func.row_number().over(
        partition_by=outbox.c.webhook, order_by=outbox.c.position.desc()
    )
    ranked = sa.select(outbox.c.id, outbox.c.created_at, newer.label("rank")).subquery()
    excess = sa.select(ranked.c.id).where(
        (ranked.c.rank > MOST_WAITING) | (ranked.c.created_at < _NOW - LIFETIME)
    )
    doomed = sa.select(outbox.c.id).where(outbox.c.id.in_(excess)).with_for_update(skip_locked=True)
    change = outbox.delete().where(outbox.c.id.in_(doomed))
    return len(await database.rows(change.returning(outbox.c.id)))


def _end_lease(message: Message, pause: float) -> sa.Update:
    held = (webhooks.c.id == message.webhook) & (webhooks.c.leased_until == message.leased_until)
    change = webhooks.update().where(held).values(leased_until=_NOW + timedelta(seconds=pause))
    return change.returning(webhooks.c.id)


async def _log_attempt(
    connection: AsyncConnection, message: Message, outcome: Outcome, retry_at: datetime | None
) -> None:
    attempt = webhook_attempts.insert().values(
        webhook=message.webhook,
        message=message.id,
        type=message.type,
        attempt=message.failures + 1,
        seconds=round(outcome.seconds, 3),
        status=outcome.status,
        error=outcome.error,
        retry_at=retry_at,
    )
    await connection.execute(attempt)
    its, position = webhook_attempts.c.webhook == message.webhook, webhook_attempts.c.position
    old = sa.select(position).where(its).order_by(position.desc()).offset(ATTEMPTS_KEPT)
    await connection.execute(webhook_attempts.delete().where(its, position.in_(old)))
