"""Tells the rows under a header that are no items: notes, headings, rules and totals."""

from __future__ import annotations

import math
import re

from app.files.sheets.dates import DATE
from app.files.sheets.grid import Row, as_text
from app.files.sheets.headers import Match, columns_of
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
_BESIDE_A_DAY = ("date", "start", "period", "status", "after")
"""A row that has one of these is no heading, whatever day it begins with."""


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
        return "note" if self._is_remark(row) or self._heads_a_day(row) else "item"

    def _is_remark(self, row: Row) -> bool:
        """Such as a second line of an address."""
        read = [match for at, match in self._columns.items() if row.at(at) is not None]
        return bool(read) and not row.marks.merged and all(m.column.holds == "label" for m in read)

    def _heads_a_day(self, row: Row) -> bool:
        """Also with the day's sum beside it, if it does not stand in a column of dates."""
        if len(row.filled) > 3:
            return False
        first = row.filled[0]
        is_apart = not any(row.at(at) for at in self._of(*_BESIDE_A_DAY))
        is_spelt = isinstance(first, str) and " " in first and DATE.match(plain(first[:100]))
        return is_only_a_day(row) or bool(is_apart and is_spelt)

    def _is_total(self, row: Row, volume: float | None, is_last: bool) -> bool:
        first = row.filled[0]
        times = (at for at, match in self._columns.items() if match.column.holds == "time")
        if any(row.at(at) not in (None, first) for at in times) or self._needs_no_start(row):
            return False
        adds_up = any(
            volume and math.isclose(volume, n) for n in (self._sum, self._sum_since_total)
        )
        text = plain(first[:100]) if isinstance(first, str) else ""
        if word := phrase("words.total").search(text):
            # A customer may be called Total Energies.
            is_a_name = text.strip(": ") != word[0] and first in map(row.at, self._of("customer"))
            if is_a_name and len(row.filled) > 2:
                return adds_up
            return (word.start() == 0 or volume is not None) and len(row.filled) < self._width
        names = [as_text(row.at(at)) for at in self._of("id", "customer", "mix")]
        if volume is None or not all(_COUNT.fullmatch(name) for name in names if name):
            return False
        is_alone = len(row.filled) == 1 and self._width > 2
        return (is_last and is_alone) or (adds_up and self._rows_since_total != 1)

    def _needs_no_start(self, row: Row) -> bool:
        follows = any(row.at(at) is not None for at in self._of("after"))
        return follows or any(status_of(row.at(at)) in WITHDRAWN for at in self._of("status"))

    def _of(self, *fields: str) -> list[int]:
        return columns_of(self._columns, *fields)
