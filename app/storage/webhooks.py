"""What the API asks of the `webhooks` table. Every query is bound to one tenant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.storage.database import Database, take_lock
from app.storage.tables import outbox, webhook_attempts, webhooks

_WAITING = sa.select(sa.func.count()).where(outbox.c.webhook == webhooks.c.id).scalar_subquery()
_SHOWN = (*webhooks.c["id", "url", "events", "created_at"], _WAITING.label("waiting"))


class WebhookQueries:
    def __init__(self, database: Database, tenant: str) -> None:
        self._database = database
        self._tenant = tenant
        self._own = webhooks.c.tenant == tenant

    async def add(self, url: str, events: list[str], secret: str, most: int) -> sa.Row[Any] | None:
        """None if the tenant has `most` already."""

        async def work(connection: AsyncConnection) -> sa.Row[Any] | None:
            # The lock makes the count exact.
            await take_lock(connection, f"pourplan webhooks {self._tenant}")
            count = sa.select(sa.func.count()).where(self._own)
            if (await connection.execute(count)).scalar_one() >= most:
                return None
            new = webhooks.insert().values(
                id=uuid4(), tenant=self._tenant, url=url, events=events, secret=secret
            )
            return (await connection.execute(new.returning(webhooks))).one()

        return await self._database.transact(work)

    async def newest(self) -> Sequence[sa.Row[Any]]:
        query = sa.select(*_SHOWN).where(self._own).order_by(webhooks.c.created_at.desc())
        return await self._database.rows(query)

    async def get(self, webhook: UUID) -> sa.Row[Any] | None:
        """With its `attempts`. It is one statement, so that they agree with `waiting`."""
        attempts = (
            sa.select(sa.func.to_json(webhook_attempts.table_valued()))
            .where(webhook_attempts.c.webhook == webhook)
            .order_by(webhook_attempts.c.position.desc())
        )
        query = sa.select(*_SHOWN, sa.func.array(attempts.scalar_subquery()).label("attempts"))
        return await self._database.row(query.where(self._own, webhooks.c.id == webhook))

    async def delete(self, webhook: UUID) -> bool:
        """With its messages and attempts."""
        change = webhooks.delete().where(self._own, webhooks.c.id == webhook)
        return bool(await self._database.rows(change.returning(webhooks.c.id)))
