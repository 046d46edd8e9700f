"""What the API asks of the `fleets` table. Every query is bound to one tenant."""

from __future__ import annotations

import sqlalchemy as sa

from app.storage.database import Database
from app.storage.tables import fleets


class FleetQueries:
    def __init__(self, database: Database, tenant: str) -> None:
        self._database = database
        self._tenant = tenant

    async def text(self, name: str) -> str | None:
        """The fleet as JSON."""
        row = await self._database.row(sa.select(fleets.c.document).where(self._named(name)))
        return row.document if row else None

    def _named(self, name: str) -> sa.ColumnElement[bool]:
        return sa.and_(fleets.c.tenant == self._tenant, fleets.c.name == name)
