"""Polling is most of the traffic, so polls that come together share one query.

Nothing is cached: each poll is answered by a query that began after it came.
"""

from __future__ import annotations

import asyncio
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.storage.database import Database
from app.storage.tables import LIGHT, jobs

JobRow = sa.Row[Any]
"""The `LIGHT` columns of a job."""

_BY_IDS = sa.select(*LIGHT).where(
    jobs.c.id == sa.any_(sa.bindparam("ids", type_=sa.ARRAY(sa.Uuid)))
)


@dataclass(frozen=True, slots=True)
class _Batch:
    rows: asyncio.Task[dict[UUID, JobRow]]
    ids: set[UUID] = field(default_factory=set)


class Polls:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._gathering: _Batch | None = None
        self._reading: _Batch | None = None

    async def get(self, job_id: UUID) -> JobRow | None:
        """Of any tenant."""
        if self._gathering is None:
            self._gathering = _Batch(asyncio.create_task(self._read()))
        self._gathering.ids.add(job_id)
        return (await asyncio.shield(self._gathering.rows)).get(job_id)

    async def _read(self) -> dict[UUID, JobRow]:
        # Not for long: a query that is stuck must not add its whole timeout to the next one's.
        if self._reading and not self._reading.rows.done():
            await asyncio.wait([self._reading.rows], timeout=0.25)
        batch = self._reading = self._gathering
        self._gathering = None
        assert batch
        return {row.id: row for row in await self._database.rows(_BY_IDS, {"ids": [*batch.ids]})}
