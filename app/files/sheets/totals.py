"""Holds the volume that was read against the sheet's own total."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

from app.files.sheets.context import Context
from app.files.sheets.grid import Cell, Row
from app.files.sheets.numbers import rough_number
from app.files.sheets.records import Item, RecordReader
from app.files.sheets.table import Table
from app.schemas.resources import WITHDRAWN

_IN_TEXT = re.compile(r"(?<![\w.,/:-])[0-9][0-9.,]*(?: ?[^\W\d][\w³]*)?(?=[ .]*$)")
"""A figure at the end, with its unit if it has one."""
ROUNDING = 0.051
"""A total is often shown to one decimal."""


class Total(NamedTuple):
    volume: float
    agrees: bool


def check_total(
    table: Table, items: list[Item], reader: RecordReader, context: Context
) -> Total | None:
    """`items` are all that the sheet has. A total counts those above it, withdrawn or not."""
    rows = (row for row in table.others if table.read_as[row.number] == "total")
    stated = {row.number: volume for row in rows if (volume := _stated(table, row, reader))}
    if not stated:
        return None
    near = ROUNDING * len(stated) + 0.001 * len(items)
    lowest = max(stated)
    above = [item for item in items if item.row.number < lowest]
    for totals, counted in (_of_the_day(stated, above, context), ([*stated.values()], above)):
        sums = _sums(table, counted) if totals else []
        # Subtotals may have a total under them, or above them, or none.
        for total in (totals[-1], sum(totals), max(totals)) if totals else ():
            if any(abs(total - each) <= near for each in sums):
                return Total(round(total, 3), True)
    *parts, last = stated.values()
    total = last if last >= sum(parts) - near else last + sum(parts)
    if any(abs(total - each) <= near for each in _sums(table, items)):
        return Total(round(total, 3), True)
    unit, read = context.volume_unit, _sums(table, above or items)[0]
    message = f"The sheet's total is {total:g} {unit}, and its orders add up to {read:g} {unit}."
    context.draft.doubt(table.place(Row(lowest, [])), message)
    return Total(round(total, 3), False)


def _of_the_day(
    stated: dict[int, float], items: list[Item], context: Context
) -> tuple[list[float], list[Item]]:
    """Where one day is picked from several, its orders and the totals that stand under them."""
    day, numbers = context.choices.date, [item.row.number for item in items]
    under = ((bisect_left(numbers, number) - 1, total) for number, total in stated.items())
    totals = [total for above, total in under if day and above >= 0 and items[above].day == day]
    return totals, [item for item in items if item.day == day]


def _stated(table: Table, row: Row, reader: RecordReader) -> float | None:
    columns = table.columns_of("volume")
    cells: list[Cell] = [row.at(at) for at in columns if rough_number(row.at(at))]
    if not cells and len(row.filled) <= 2 and (found := _IN_TEXT.search(row.text[:200])):
        cells = [found[0]]
    at = next((at for at in columns if table.block_of(row.number).own(at) is not None), None)
    return reader.figure(row, at, cells[0]) if cells and at is not None else None


def _sums(table: Table, items: list[Item]) -> list[float]:
    counted: list[Callable[[Item], bool]] = [
        lambda item: True,
        lambda item: not table.is_struck(item.row),
        lambda item: item.record.get("status") != "cancelled",
        lambda item: item.record.get("status") not in WITHDRAWN,
    ]
    return [
        round(sum(item.amount(field) for item in items if counts(item) for field in fields), 3)
        for counts in counted
        for fields in (["volume"], ["volume", "plus_volume"])
    ]
