"""Webhook messages, from the transaction that causes them until they are delivered."""

from __future__ import annotations

import json
from typing import Any

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection


async def add(connection: AsyncConnection, tenant: str, event: str, data: dict[str, Any]) -> None:
    """In the caller's transaction, a message for each of the tenant's webhooks that wants it."""
    await connection.execute(sa.select(sa.func.pourplan_post(tenant, event, json.dumps(data))))
