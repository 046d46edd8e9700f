"""The cursor of a list that has its newest items first."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any
from uuid import UUID

import sqlalchemy as sa
from fastapi import Query

Cursor = Annotated[str | None, Query(pattern=r"^[0-9]{1,17}-[0-9a-f]{32}$")]

_EPOCH = datetime.fromtimestamp(0, UTC)
_TICK = timedelta(microseconds=1)


def read_cursor(cursor: str | None) -> tuple[datetime, UUID] | None:
    """When the last item of the page before was made, and its id."""
    if not cursor:
        return None
    ticks, id = cursor.split("-")
    return _EPOCH + int(ticks) * _TICK, UUID(id)


def next_cursor(rows: Sequence[sa.Row[Any]], limit: int) -> str | None:
    """`rows` were read with a limit of one more."""
    if len(rows) <= limit:
        return None
    last = rows[limit - 1]
    return f"{(last.created_at - _EPOCH) // _TICK}-{last.id.hex}"
