"""Tells the rows under a header that are no items: notes, headings, rules and totals."""

from __future__ import annotations

import math
import re

from app.files.sheets.grid import Row, as_text
from app.files.sheets.headers import Match
from app.files.sheets.languages import phrase
from app.files.sheets.numbers import rough_number
from app.files.sheets.spelling import plain
from app.files.sheets.statuses import status_of
from app.files.sheets.titles import is_only_a_day
from app.schemas.imports import ReadAs
from app.schemas.resources import WITHDRAWN

_RULE = re.compile("[-=_+:` ]+")
_COMMENT = re.compile(r"#(\s|$)|//")
_COUNT = re.compile(r"[0-9]+ [^\W\d]+")
"""As in "12 orders"."""


class RowSorter:
    """Is given the rows under one header, in their order."""

    def __init__(self, header: Row, columns: dict[int, Match], is_long: bool) -> None:
        """A table that `is_long` can spare no close look at a row that is full."""
        self._columns, self._is_long = columns, is_long
        self._width = len(header.filled) or len(columns)
        self._volume_at = next(iter(self._of("volume")), None)
        self._sum = self._sum_since_total = 0.0
        self._rows_since_total = 0

    def role(self, row: Row, is_last: bool) -> ReadAs:
        cells = row.cells
        if (
            self._is_long
            and len(cells) > 2
            and None not in cells[:3]
            and str(cells[0])[0].isalnum()
        ):
            return "item"
        volume = None if self._volume_at is None else rough_number(row.at(self._volume_at))
        role = self._role(row, volume, is_last)
        if role == "total":
            self._sum_since_total = self._rows_since_total = 0
        elif role == "item" and volume:
            self._sum += volume
            self._sum_since_total += volume
            self._rows_since_total += 1
        return role

    def _role(self, row: Row, volume: float | None, is_last: bool) -> ReadAs:
        filled = row.filled
        first = as_text(filled[0])
        if _COMMENT.match(first) or all(_RULE.fullmatch(as_text(cell)) for cell in filled):
            return "note"
        if self._is_total(row, volume, is_last):
            return "total"
        if len(filled) == 1 and self._width > 2:
            is_word = any(map(str.isalpha, first)) and not any(map(str.isdigit, first))
            if " " in first or first.startswith("#") or is_word:
                return "note"
        return "note" if len(filled) <= 3 and is_only_a_day(row) else "item"

    def _is_total(self, row: Row, volume: float | None, is_last: bool) -> bool:
        first = row.filled[0]
        times = (at for at, match in self._columns.items() if match.column.holds == "time")
        if any(row.at(at) not in (None, first) for at in times) or self._needs_no_start(row):
            return False
        if isinstance(first, str) and (word := phrase("words.total").search(plain(first[:100]))):
            is_label = word.start() == 0 or volume is not None
            return is_label and len(row.filled) < self._width
        names = [as_text(row.at(at)) for at in self._of("id", "customer", "mix")]
        if volume is None or not all(_COUNT.fullmatch(name) for name in names if name):
            return False
        adds_up = any(math.isclose(volume, each) for each in (self._sum, self._sum_since_total))
        is_alone = len(row.filled) == 1 and self._width > 2
        return (is_last and is_alone) or (adds_up and self._rows_since_total != 1)

    def _needs_no_start(self, row: Row) -> bool:
        follows = any(row.at(at) is not None for at in self._of("after"))
        return follows or any(status_of(row.at(at)) in WITHDRAWN for at in self._of("status"))

    def _of(self, *fields: str) -> list[int]:
        return [at for at, match in self._columns.items() if match.column.field in fields]
