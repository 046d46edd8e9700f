"""A sheet as rows of cells, before anything is made of them."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

Cell = str | float | bool | date | time | timedelta | None
"""None where it is empty."""

SPREADSHEET_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|#+)")
_YES = {"true", "yes", "y", "1", "x", "ja", "j", "oui", "si", "waar", "wahr", "vrai"}
_NO = {"false", "no", "n", "0", "nee", "nein", "non", "onwaar", "falsch", "faux"}
UNCALCULATED = "#UNCALCULATED!"
"""Stands for a formula that was saved without its result."""

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))
_SPACES = dict.fromkeys(map(ord, "\xa0\u2007\u2009\u202f"), " ")
_FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in "0123456789.:-"}
_PLAINER = _INVISIBLE | _SPACES | _FULL_WIDTH


class Row(NamedTuple):
    number: int
    """As the spreadsheet shows it, from 1."""
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else None

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell is not None]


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


def key_of(text: str) -> str:
    """The same for any case, spacing, punctuation and accents: "Qty. (m³)" is "qtym3"."""
    plain = unicodedata.normalize("NFKD", text.replace("#", "no").replace("°", "o")).casefold()
    return "".join(filter(str.isalnum, plain))


def as_flag(cell: Cell) -> bool | None:
    """None if it is neither yes nor no."""
    key = key_of(as_text(cell))
    return key in _YES if key in _YES or key in _NO else None
