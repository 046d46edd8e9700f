"""What the API asks of the `fleets` table. Every query is bound to one tenant."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

import sqlalchemy as sa
from sqlalchemy.ext.asyncio import AsyncConnection

from app.schemas.errors import printable, suggestion
from app.storage.database import Database, take_lock
from app.storage.tables import fleets


class FleetQueries:
    def __init__(self, database: Database, tenant: str) -> None:
        self._database = database
        self._tenant = tenant
        self._own = fleets.c.tenant == tenant

    async def save(
        self, name: str, document: str, counts: dict[str, int], most: int
    ) -> Literal["added", "replaced", "full"]:
        """It is not added if the tenant has `most` already."""

        async def work(connection: AsyncConnection) -> Literal["added", "replaced", "full"]:
            # The lock makes the count exact, and lets no other call add this name meanwhile.
            await take_lock(connection, f"pourplan fleets {self._tenant}")
            values = {"document": document, "counts": counts, "updated_at": sa.func.now()}
            change = fleets.update().where(self._named(name)).values(values)
            if (await connection.execute(change)).rowcount:
                return "replaced"
            count = sa.select(sa.func.count()).where(self._own)
            if (await connection.execute(count)).scalar_one() >= most:
                return "full"
            new = fleets.insert().values(tenant=self._tenant, name=name, **values)
            await connection.execute(new)
            return "added"

        return await self._database.transact(work)

    async def text(self, name: str) -> str | None:
        """The fleet as JSON."""
        row = await self._database.row(sa.select(fleets.c.document).where(self._named(name)))
        return row.document if row else None

    async def by_name(self) -> Sequence[sa.Row[Any]]:
        query = sa.select(*fleets.c["name", "updated_at", "counts"]).where(self._own)
        return await self._database.rows(query.order_by(fleets.c.name))

    async def unknown(self, name: str) -> str:
        """What to tell a caller who names a fleet that is not saved."""
        hint = suggestion(name, (fleet.name for fleet in await self.by_name()))
        return f"There is no fleet {printable(name)}.{hint}"

    async def delete(self, name: str) -> bool:
        change = fleets.delete().where(self._named(name))
        return bool(await self._database.rows(change.returning(fleets.c.name)))

    def _named(self, name: str) -> sa.ColumnElement[bool]:
        """Postgres cannot be asked for a text that holds a NUL."""
        return sa.false() if "\0" in name else self._own & (fleets.c.name == name)
