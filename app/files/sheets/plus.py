"""A volume with more to come: "12+", "12 plus 3", "12 + 2 loads"."""

from __future__ import annotations

import re
from typing import NamedTuple

from app.files.sheets.context import Context
from app.files.sheets.grid import Row, key_in
from app.files.sheets.languages import keys, pattern
from app.files.sheets.records import Item, RecordReader
from app.files.sheets.spelling import key_of, plain
from app.files.sheets.statuses import as_flag
from app.files.sheets.table import Table
from app.files.sheets.units import UNITS
from app.parsing.documents import items_of

USUAL_LOAD = {"m3": 8, "yd3": 10}
"""Where no truck is known yet."""
_FIGURE = r"[0-9][0-9.,]*"
_PLUS = re.compile(rf"({_FIGURE}) ?([a-z][a-z3. ]*?)? ?(?:\+|{pattern('words.plus')}) ?(.*)")
_MORE = re.compile(rf"({_FIGURE})? ?([^0-9].*)?")


class Plus(NamedTuple):
    at: int
    loads: int = 0
    volume: str = ""
    """As a cell in that column would have it."""


def lift_plus(table: Table, row: Row) -> tuple[Row, Plus | None]:
    """The row with plain figures, and what was taken off them."""
    plus = None
    for at in table.columns_of("volume"):
        cell = row.at(at)
        found = _PLUS.fullmatch(plain(cell)) if isinstance(cell, str) and len(cell) < 60 else None
        if found and found[2] != "e" and (more := _more(at, found[3], found[2] or "")):
            plus, unit = more
            row = row.with_cells({at: f"{found[1]} {unit}".strip()})
    for at in table.columns_of("plus_volume"):
        if not isinstance(cell := row.at(at), str | bool) or key_in(cell).isdigit():
            continue
        text = plain(str(cell)[:60]).lstrip("+ ")
        if (flag := as_flag(cell)) is not None:
            plus, row = Plus(at, 1) if flag else plus, row.with_cells({at: None})
        elif (more := _more(at, text, "")) and more[0].loads:
            plus, row = more[0], row.with_cells({at: None})
    return row, plus


def _more(at: int, text: str, unit: str) -> tuple[Plus, str] | None:
    """What follows the plus sign, and the unit of the figure before it."""
    found = _MORE.fullmatch(text)
    figure, words = (found[1] or "", found[2] or "") if found else ("", "?")
    if key_of(words) in keys("words.load"):
        return (Plus(at, int(figure or 1)), unit) if (figure or "1").isdigit() else None
    if key_of(words) in UNITS["volume"] or not words:
        more = f"{figure} {words or unit}".strip()
        return Plus(at, volume=more) if figure else Plus(at, 1), unit or words
    return (Plus(at, 1), unit) if not figure and key_of(words) in keys("words.rest") else None


def add_plus(table: Table, item: Item, plus: Plus, reader: RecordReader, context: Context) -> None:
    """A column of plus volumes has the last word."""
    if "plus_volume" in item.record:
        return
    if plus.volume:
        volume = reader.figure(item.row, plus.at, plus.volume)
    else:
        volume = round(plus.loads * _one_load(item, context), 3)
    place = table.place(item.row, plus.at)
    if volume is None:
        item.fail("plus_volume", "What follows the plus sign is not a volume.", place)
    else:
        item.record["plus_volume"] = volume
        more = f"{volume:g} {context.volume_unit}"
        context.draft.doubt(place, f"The plus is read as up to {more} more, if it is called for.")


def _one_load(item: Item, context: Context) -> float:
    """On the largest truck that the site admits."""
    trucks = (t for t in items_of(context.known, "trucks") if not t.get("out_of_service"))
    sizes = [size for truck in trucks if isinstance(size := truck.get("capacity"), int | float)]
    admitted, largest = (item.record.get(field) for field in ("max_truck_capacity", "max_load"))
    if isinstance(admitted, int | float):
        sizes = [size for size in sizes if size <= admitted] or [admitted]
    load: float = max(sizes, default=USUAL_LOAD[context.volume_unit])
    return min(load, largest) if isinstance(largest, int | float) else load
