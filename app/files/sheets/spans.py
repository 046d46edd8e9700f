"""A period in one cell, such as 7:00-9:00, as its two ends."""

from __future__ import annotations

import re
from dataclasses import replace

from app.files.sheets.columns import COLUMNS
from app.files.sheets.grid import Cell, Row, as_text
from app.files.sheets.languages import pattern
from app.files.sheets.spelling import plain
from app.files.sheets.table import Block, Table

_FROM = re.compile(rf"^{pattern('clock.from')} ")
_BETWEEN = (r" - ", r" ?[\u2013\u2014\u2212] ?", r" ?- ?", rf" {pattern('clock.to')} ")
"""The first that gives two parts counts, since a date has hyphens too."""
_LONGEST = 100


def ends_of(cell: Cell) -> tuple[str, str] | None:
    if isinstance(cell, str) and len(cell) < _LONGEST:
        text = _FROM.sub("", plain(cell))
        for between in _BETWEEN:
            if len(ends := re.split(between, text)) == 2 and all(ends):
                return ends[0], ends[1]
    return None


def with_spans_split(table: Table, at: int) -> Table:
    """The column becomes the start, and a new one the end. Both point at its cell in the sheet."""
    new = max(len(row.cells) for row in (table.header, *table.rows))
    new = max(new, *(column + 1 for column in table.columns))
    match = table.columns[at]
    columns = table.columns | {
        column: match._replace(column=COLUMNS[table.kind][field])
        for column, field in ((at, "start"), (new, "end"))
    }

    def split(row: Row) -> Row:
        start, end = ends_of(row.at(at)) or (row.at(at), None)
        return row.with_cells({at: start, new: end})

    def widened(block: Block) -> Block:
        own = block.own(at)
        return block if own is None else Block(block.header, block.own_columns | {new: own})

    return replace(
        table,
        header=table.header.with_cells({new: table.header.at(at)}),
        columns=columns,
        rows=list(map(split, table.rows)),
        blocks=list(map(widened, table.blocks)),
    )


def with_minutes(cell: Cell) -> Cell:
    """The hours in "7-9" have none. A stored 1 is as likely to be a whole day, and so 24:00."""
    is_an_hour = re.fullmatch("[0-9]{1,2}", text := as_text(cell)) and cell != 1
    return f"{text}:00" if is_an_hour else cell
