"""How much of a sheet is read: no more than its table may hold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from app.files.budget import Budget
from app.files.sheets.grid import Row, Sheet
from app.files.sheets.layout import HEADER_WITHIN, kind_of
from app.schemas.limits import Limits

OTHER_ROWS = 1000
"""Titles, notes, totals and repeated headers, beside a table's items."""

CELL_SECONDS, MOST_COLUMNS = 1e-4, 40
"""What each cell of a table may take, up to so many in a row: ten times the usual."""


class Extent:
    def __init__(self, limits: Limits, most_travel: int, budget: Budget) -> None:
        self._most = limits.lengths() | {"travel": most_travel}
        self._budget = budget
        self._paid: dict[str, str] = {}
        """By kind, the sheet whose cells are given time. Only one of a kind is used."""
        self.seconds = 0.0
        """What the tables that were read may take."""

    def read_on(self, top: Sheet, rows: Iterator[Row]) -> Sheet:
        """`top` has the sheet's first `HEADER_WITHIN` rows, which say what it holds."""
        kind = kind_of(top) if len(top.rows) == HEADER_WITHIN else None
        if kind is None:
            return top
        read, most = list(top.rows), self._most.get(kind, 0) + OTHER_ROWS
        cell_seconds = CELL_SECONDS if self._paid.setdefault(kind, top.name) == top.name else 0
        for row in islice(rows, most - len(read)):
            read.append(row)
            seconds = cell_seconds * min(len(row.cells), MOST_COLUMNS)
            self._budget.refund(seconds)
            self.seconds += seconds
        return replace(top, rows=read, is_cut=next(rows, None) is not None)
