"""What each format's reader gives, and the sheet that is made of it."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from app.files.sheets.extent import Extent
from app.files.sheets.grid import NO_MARKS, Cell, Marks, Money, Percentage, Row, Sheet, tidy
from app.files.sheets.header_rows import HEADER_WITHIN
from app.files.sheets.units import is_unit
from app.schemas.errors import InvalidInput

MOST_CELLS = 3_000_000
LONGEST_CELL = 32_767
"""As in Excel."""

_LITERAL = re.compile(r'"[^"]*"|\\.')
"""In a number format. A percent sign there is only shown, and multiplies nothing."""

Runs = list[tuple[str, bool]]
"""The parts of a cell's text, each with whether it is struck through."""
Stored = tuple[int, Cell | Runs, bool]
"""A cell that is not empty: its column from 0, its value, and whether it is struck through."""


class Merge(NamedTuple):
    column: int
    top: int
    bottom: int


@dataclass(slots=True)
class Page:
    """`merges` and `hidden_rows` may grow as `rows` is read."""

    name: str
    is_hidden: bool
    rows: Iterator[tuple[int, list[Stored]]] = field(default_factory=lambda: iter(()))
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    strikes_by_rule: bool = False


class CellCount:
    """Of a whole workbook."""

    def __init__(self) -> None:
        self._cells = 0

    def add(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise InvalidInput([("", f"The workbook has more than {MOST_CELLS:,} cells.")])


def sheet_of(page: Page, extent: Extent, count: CellCount) -> Sheet:
    rows = _rows(page.rows, count)
    top = list(islice(rows, HEADER_WITHIN))
    _fill_merged(top, page.merges, count)
    whole = extent.read_on(Sheet(page.name, top, hidden=page.is_hidden), rows)
    _fill_merged(whole.rows, page.merges, count)
    return replace(whole, hidden_rows=tuple(page.hidden_rows), strikes_by_rule=page.strikes_by_rule)


def as_shown(number: float, number_format: str) -> Cell:
    """With the zeros, the unit, the currency or the percent sign that an Excel format gives it."""
    zeros, unit, is_money = _shows(number_format)
    if zeros and number == int(number):
        return str(int(number)).zfill(zeros)
    if "%" in number_format and "%" in _LITERAL.sub("", number_format):
        return Percentage(number)
    return Money(number) if is_money else with_unit(number, unit)


def with_unit(number: float, unit: str) -> Cell:
    # Six decimals cannot be taken for a group of thousands.
    return f"{number:.6f} {unit.strip()}" if unit and is_unit(unit) else float(number)


@lru_cache(maxsize=1000)
def _shows(number_format: str) -> tuple[int, str, bool]:
    unit = re.fullmatch(r'[#0,.]+[\\ ]*"([^"]+)"', number_format)
    zeros = len(number_format) if re.fullmatch("00+", number_format) else 0
    return zeros, unit[1] if unit else "", bool(re.search(r"[€£]|\$(?!-)", number_format))


def _rows(stored: Iterable[tuple[int, list[Stored]]], count: CellCount) -> Iterator[Row]:
    before = 0
    for number, cells in stored:
        if number <= before:
            raise ValueError(f"row {number} follows row {before}")
        before = number
        if cells:
            count.add(width := max(cell[0] for cell in cells) + 1)
            if (row := _row(number, cells, width)).filled:
                yield row


def _row(number: int, stored: list[Stored], width: int) -> Row:
    cells: list[Cell] = [None] * width
    struck, corrected = set(), {}
    for at, value, is_struck in stored:
        if isinstance(value, list):
            kept, gone = (
                _tidied("".join(text for text, is_gone in value if is_gone is wanted))
                for wanted in (False, True)
            )
            cells[at], is_struck = kept or gone, not kept
            if kept and gone:
                corrected[at] = gone
        else:
            cells[at] = _tidied(value) if isinstance(value, str) else value
        if is_struck and cells[at] is not None:
            struck.add(at)
    marks = Marks(frozenset(struck), corrected) if struck or corrected else NO_MARKS
    return Row(number, cells, marks)


def _tidied(text: str) -> str | None:
    if len(text) > LONGEST_CELL:
        raise InvalidInput([("", f"A cell has more than {LONGEST_CELL:,} characters.")])
    return tidy(text)


def _fill_merged(rows: list[Row], merges: list[Merge], count: CellCount) -> None:
    """A cell merged down over several rows, such as their plant, speaks for each of them."""
    numbers = [row.number for row in rows]
    for at, top, bottom in merges:
        first, last = bisect_left(numbers, top), bisect_right(numbers, bottom)
        if first >= last or numbers[first] != top or rows[first].at(at) is None:
            continue
        count.add((last - first) * (at + 1))
        for position in range(first + 1, last):
            row = rows[position].with_cells({at: rows[first].at(at)})
            struck = row.marks.struck - {at} | rows[first].marks.struck & {at}
            marks = row.marks._replace(struck=struck, merged=row.marks.merged | {at})
            rows[position] = row._replace(marks=marks)
