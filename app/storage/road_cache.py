"""The router's answers, as it gave them. Each tenant has its own, and so has each map."""

from __future__ import annotations

import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from typing import Any, TypeVar
from urllib.parse import urlsplit
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, insert

from app.conversion.routed import Drive, Pair, Point
from app.settings import Settings
from app.storage.database import Database
from app.storage.tables import road_drives, road_lines, tallies

T = TypeVar("T")

MOST_ROWS = {road_drives: 1_000_000, road_lines: 20_000}
"""Of all tenants. Beyond it, those that would expire first are deleted."""
NO_ROUTE_KEPT = timedelta(hours=1)
"""That there is no route is soon asked again, since the operator may answer it with a wider map."""
BATCH = 5000
"""Rows in one statement, so that none holds up the event loop or meets the database's timeout."""
TRIMMED = 50_000

Points = list[list[float]] | None


class RoadCache:
    def __init__(self, database: Database, settings: Settings, tenant: str) -> None:
        self._database, self._scope = database, _scope(settings, tenant)
        self._kept = timedelta(days=settings.router_cache_days)

    async def drives(self, pairs: Sequence[Pair]) -> dict[Pair, Drive]:
        found = {ends: _drive(row) for ends, row in (await self._read(road_drives, pairs)).items()}
        await self.count("drive_cached", len(found))
        return found

    async def add_drives(self, found: Mapping[Pair, Drive]) -> dict[Pair, Drive]:
        """Returns them as they are cached. Of two calls that race, both get the first's times."""
        await self._write(road_drives, {ends: (drive,) for ends, drive in found.items()})
        await self.count("drive_routed", len(found))
        cached = await self._read(road_drives, list(found))
        return {**found, **{ends: _drive(row) for ends, row in cached.items()}}

    async def lines(self, pairs: Sequence[Pair]) -> dict[Pair, tuple[Drive, Points]]:
        rows = await self._read(road_lines, pairs)
        return {ends: (_drive(row), json.loads(row.line)) for ends, row in rows.items()}

    async def add_lines(self, found: Mapping[Pair, tuple[Drive, Points]]) -> None:
        rows = {e: (d, json.dumps(line, separators=(",", ":"))) for e, (d, line) in found.items()}
        await self._write(road_lines, rows)

    async def count(self, name: str, more: int) -> None:
        """For the metrics."""
        if more:
            new = insert(tallies).values(name=name, up_to=math.inf, total=more)
            added = new.on_conflict_do_update(
                index_elements=list(tallies.primary_key), set_={"total": tallies.c.total + more}
            )
            await self._database.rows(added.returning(tallies.c.name))

    async def _read(self, table: sa.Table, pairs: Sequence[Pair]) -> dict[Pair, sa.Row[Any]]:
        found = {}
        for batch in _batches(pairs):
            by_key = {_key(ends): ends for ends in batch}
            asked = _unnested(table.c["origin", "destination"], list(by_key))
            is_asked = sa.and_(*(table.c[column.name] == column for column in asked.c))
            query = sa.select(table).join(asked, is_asked)
            query = query.where(table.c.scope == self._scope, table.c.expires_at > sa.func.now())
            for row in await self._database.rows(query):
                found[by_key[row.origin, row.destination]] = row
        return found

    async def _write(self, table: sa.Table, found: Mapping[Pair, tuple[Any, ...]]) -> None:
        """Each value is a drive, and then the table's other columns."""
        stated = [column for column in table.c if column.name not in ("scope", "expires_at")]
        for batch in _batches(list(found.items())):
            # In one order, so that two calls cannot wait for each other's rows.
            rows = sorted(self._row(ends, *value) for ends, value in batch)
            given = _unnested([*stated, sa.column("kept", sa.Interval)], rows)
            values = sa.select(
                *(given.c[column.name] for column in stated),
                sa.literal(self._scope),
                sa.func.now() + given.c.kept,
            )
            new = insert(table).from_select([*stated, table.c.scope, table.c.expires_at], values)
            renewed = new.on_conflict_do_update(
                index_elements=list(table.primary_key),
                set_={c.name: new.excluded[c.name] for c in table.c if not c.primary_key},
                where=table.c.expires_at <= sa.func.now(),
            )
            await self._database.rows(renewed.returning(table.c.origin))

    def _row(self, ends: Pair, drive: Drive, *more: str) -> tuple[Any, ...]:
        kept = self._kept if drive.is_route else min(self._kept, NO_ROUTE_KEPT)
        return *_key(ends), drive.seconds, *drive.off_road, *more, kept


async def trim(database: Database) -> bool:
    """Delete some of what has expired or is beyond `MOST_ROWS`. Says whether that was all."""
    is_done = True
    for table, most in MOST_ROWS.items():
        due = table.c.expires_at
        beyond = await database.row(sa.select(due).order_by(due.desc()).offset(most).limit(1))
        is_over = due <= (sa.func.greatest(beyond[0], sa.func.now()) if beyond else sa.func.now())
        old = sa.select(*table.primary_key).where(is_over).order_by(due).limit(TRIMMED)
        doomed = sa.tuple_(*table.primary_key).in_(old.with_for_update(skip_locked=True))
        is_done &= len(await database.rows(table.delete().where(doomed).returning(due))) < TRIMMED
    return is_done


def _scope(settings: Settings, tenant: str) -> UUID:
    """The map is told by its name, or else by the router's URL without its user and password."""
    url = urlsplit(settings.router_url or "")
    address = [url.hostname, url.port, url.path.rstrip("/"), url.query]
    named = json.dumps([tenant, settings.router_kind, settings.router_map or address])
    return UUID(bytes=hashlib.sha256(named.encode()).digest()[:16])


def _key(ends: Pair) -> tuple[int, int]:
    return _packed(ends[0]), _packed(ends[1])


def _packed(point: Point) -> int:
    """Millionths of a degree from the south pole, followed by nine digits of those from 180° W."""
    return round((point[0] + 90) * 1e6) * 10**9 + round((point[1] + 180) * 1e6)


def _drive(row: sa.Row[Any]) -> Drive:
    return Drive(row.seconds, (row.origin_metres, row.destination_metres))


def _unnested(columns: Any, rows: Sequence[tuple[Any, ...]]) -> sa.TableValuedAlias:
    """The rows as a table, sent as one array for each column."""
    arrays = (
        sa.literal(list(values), ARRAY(column.type))
        for column, values in zip(columns, zip(*rows, strict=True), strict=True)
    )
    named = (sa.column(column.name, column.type) for column in columns)
    return sa.func.unnest(*arrays).table_valued(*named).render_derived("given")


def _batches(items: Sequence[T]) -> Iterator[Sequence[T]]:
    return (items[first : first + BATCH] for first in range(0, len(items), BATCH))
