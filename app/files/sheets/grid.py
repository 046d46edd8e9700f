"""A sheet as rows of cells, before anything is made of them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, time, timedelta
from functools import lru_cache
from types import MappingProxyType
from typing import NamedTuple

from app.files.sheets.spelling import key_of

Cell = str | float | bool | date | time | timedelta | None
"""None where it is empty."""

SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)|Err:[0-9]{3}")
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its result."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
_FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in "0123456789.:-"}
_PLAINER = _INVISIBLE | _SPACES | _FULL_WIDTH
_key_of = lru_cache(maxsize=20_000)(key_of)


class Money(float):
    """A number that its workbook shows with a currency."""


class Percentage(float):
    """A number that its workbook shows as one: 0.5 as 50%."""


class Marks(NamedTuple):
    """What a workbook shows of a row's cells beyond their values, by column."""

    struck: frozenset[int] = frozenset()
    """Struck through whole. The cell keeps its value."""
    corrected: Mapping[int, str] = MappingProxyType({})
    """The part that is struck through. The cell has the rest."""
    merged: frozenset[int] = frozenset()
    """Merged with the cell above, whose value it has."""

    def moved(self, to: Mapping[int, int]) -> Marks:
        return Marks(
            frozenset(to[at] for at in self.struck if at in to),
            {to[at]: text for at, text in self.corrected.items() if at in to},
            frozenset(to[at] for at in self.merged if at in to),
        )


NO_MARKS = Marks()


class Row(NamedTuple):
    number: int
    """As the spreadsheet shows it, from 1."""
    cells: list[Cell]
    marks: Marks = NO_MARKS

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else None

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell is not None]

    @property
    def text(self) -> str:
        return " ".join(map(as_text, self.filled[:20]))

    def with_cells(self, cells: Mapping[int, Cell]) -> Row:
        width = max(len(self.cells), max(cells, default=-1) + 1)
        return self._replace(cells=[cells.get(at, self.at(at)) for at in range(width)])


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    rows: list[Row]
    """Without the empty ones."""
    delimiter: str | None = None
    """None in a workbook."""
    hidden: bool = False
    hidden_rows: tuple[int, ...] = ()
    """The numbers of those that are hidden or filtered out."""
    is_cut: bool = False
    """Whether it has more rows than its table may, which were not read."""
    strikes_by_rule: bool = False
    """Whether it has conditional formatting that strikes cells through."""


def tidy(text: str) -> str | None:
    """Without padding, invisible characters, or the guards that keep 007 from becoming 7."""
    if text.isascii() and text.isalnum():
        return text
    text = text.replace("_x000D_", "")  # A carriage return, as a workbook stores it.
    text = unicodedata.normalize("NFC", text.translate(_PLAINER)).strip()
    if guarded := re.fullmatch(r"=\"(.*)\"|'([-+=@].*|[0-9][^']*)", text):
        text = guarded[1] or guarded[2] or ""
    return text or None


def as_text(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return "" if cell is None else str(cell)


def key_in(cell: Cell) -> str:
    """The key of a cell that may be a word or two; empty for any other."""
    return _key_of(cell) if isinstance(cell, str) and len(cell) < 100 else ""


def letter_of(column: int) -> str:
    return (letter_of(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
