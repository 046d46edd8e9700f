"""How much of a sheet is read: no more than its table may hold."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from app.files.budget import Budget
from app.files.sheets.grid import Row, Sheet
from app.files.sheets.header_rows import HEADER_WITHIN
from app.files.sheets.kinds import Sorter
from app.schemas.limits import Limits

OTHER_ROWS = 1000
"""Titles, notes, totals and repeated headers, beside a table's items."""

CELL_SECONDS, MOST_COLUMNS = 1e-4, 40
"""What each cell of a table may take, up to so many in a row: ten times the usual."""
DAYS = 7
"""Only one sheet of a kind is used, but a workbook may have its orders for a week."""


class Extent:
    def __init__(self, limits: Limits, most_travel: int, budget: Budget, sorter: Sorter) -> None:
        self._most = limits.lengths() | {"travel": most_travel}
        self._budget, self._sorter = budget, sorter
        self._paid: Counter[str] = Counter()
        """By kind, the rows whose cells have been given time."""
        self.seconds = 0.0
        """What the tables that were read may take."""

    def read_on(self, top: Sheet, rows: Iterator[Row]) -> Sheet:
        """`top` has the sheet's first `HEADER_WITHIN` rows, which say what it holds."""
        if (kind := self._sorter.kind_of(top)) is None:
            return replace(top, is_cut=next(rows, None) is not None)
        most, widest = self._most.get(kind, 0) + OTHER_ROWS, MOST_COLUMNS
        if kind == "travel" and self._sorter.is_matrix(top):
            widest = max(len(row.cells) for row in top.rows)
            most = self._most[kind] // max(1, widest - 1) + OTHER_ROWS
        read, allowed = list(top.rows), most * (DAYS if kind == "orders" else 1)
        for row in top.rows:
            self._pay(kind, allowed, min(len(row.cells), widest))
        for row in islice(rows, most - len(read)) if len(read) == HEADER_WITHIN else ():
            read.append(row)
            self._pay(kind, allowed, min(len(row.cells), widest))
        return replace(top, rows=read, is_cut=next(rows, None) is not None)

    def _pay(self, kind: str, allowed: int, cells: int) -> None:
        if self._paid[kind] < allowed:
            self._paid[kind] += 1
            self._budget.refund(CELL_SECONDS * cells)
            self.seconds += CELL_SECONDS * cells
