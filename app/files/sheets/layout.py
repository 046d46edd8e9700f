"""From a sheet to its table: the headers among the titles, and the items under each."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import replace

from app.files.draft import Draft
from app.files.sheets.columns import Kind
from app.files.sheets.grid import Row, Sheet, as_text, key_in
from app.files.sheets.header_rows import Header, Headers
from app.files.sheets.headers import Match
from app.files.sheets.mapping import MOST_COLUMNS, ColumnMapping
from app.files.sheets.numbers import rough_number
from app.files.sheets.rows import RowSorter
from app.files.sheets.table import Block, Table
from app.files.sheets.times import is_time


def table_of(kind: Kind, sheet: Sheet, mapping: ColumnMapping, draft: Draft) -> Table:
    finder = Headers(kind, sheet, mapping)
    headers = [finder.best()] if kind == "settings" else finder.all()
    first, numbers = headers[0], [row.number for row in sheet.rows]
    table = Table(kind, sheet, Row(first.row.number, list(first.row.cells)), {}, [], [], [])
    if kind == "settings":
        table.unread.update(dict.fromkeys(mapping.leaves_out(kind, sheet, first.row), ""))
        return replace(
            table,
            columns=first.columns,
            rows=sheet.rows,
            blocks=[Block.first(first.row, MOST_COLUMNS)],
        )
    above = sheet.rows[: bisect_left(numbers, first.first)]
    ends = [*(bisect_left(numbers, header.first) for header in headers[1:]), len(numbers)]
    for header, end in zip(headers, ends, strict=True):
        start = bisect_right(numbers, header.row.number)
        table.read_as.update(dict.fromkeys({header.first, header.row.number} - {0}, "header"))
        rows = sheet.rows[start:end]
        if header is first:
            rows = _strays(table, above, first) + rows
        _add_block(table, header, rows, mapping)
    table.others.sort(key=lambda row: row.number)
    if table.rows and table.rows[0].number < first.first:
        draft.doubt(
            table.place(table.rows[0]), "This is above the header, and is read as an order."
        )
    if hidden := sorted({row.number for row in table.rows}.intersection(sheet.hidden_rows)):
        place = table.place(Row(hidden[0], []))
        draft.warn(f"{place} is hidden. Hidden rows are read: {len(hidden)} here.")
    return table


def _strays(table: Table, above: list[Row], header: Header) -> list[Row]:
    """Orders above the header, where a careless sort puts them. The rest are titles."""
    at = {match.column.field: at for at, match in header.columns.items()}
    strays = []
    for row in above:
        if (
            table.kind == "orders"
            and {"volume", "start"} <= at.keys()
            and rough_number(row.at(at["volume"]))
            and is_time(row.at(at["start"]))
        ):
            strays.append(row)
        else:
            table.others.append(row)
            table.read_as[row.number] = "title"
    return strays


def _add_block(table: Table, header: Header, rows: list[Row], mapping: ColumnMapping) -> None:
    width = max(len(row.cells) for row in (header.row, *rows))
    width = max([width, *(at + 1 for at in header.columns)])
    to = _join_columns(table, header, width) if table.blocks else None
    if to is None:
        table.columns.update(header.columns)
        table.header.cells.extend([None] * (width - len(table.header.cells)))
        table.blocks.append(Block.first(header.row, width))
    else:
        table.blocks.append(Block(header.row, {new: own for own, new in to.items()}))
    for at in mapping.leaves_out(table.kind, table.sheet, header.row):
        table.unread[at if to is None else to.get(at, at)] = ""
    if table.sheet.delimiter and header.row.number:
        _check_widths(table, header.row, rows)
    sorter = RowSorter(header.row, header.columns, is_long=table.kind == "travel")
    for row in rows:
        role = "header" if row.cells == header.row.cells else sorter.role(row, row is rows[-1])
        if role != "item":
            table.read_as[row.number] = role
        if role != "header":
            moved = row if to is None else _moved(row, to)
            (table.rows if role == "item" else table.others).append(moved)


def _join_columns(table: Table, header: Header, width: int) -> dict[int, int]:
    """From a later header's columns to the table's, which gains those that it lacks."""
    names, known = table.header.cells, dict[object, list[int]]()
    for at, name in enumerate(names):
        known.setdefault(_meaning(table.columns.get(at), key_in(name), at), []).append(at)
    to = {}
    for own in range(min(width, MOST_COLUMNS)):
        match, name = header.columns.get(own), header.row.at(own)
        if same := known.get(_meaning(match, key_in(name), own)):
            to[own] = same.pop(0)
            continue
        to[own] = len(names)
        names.append(name)
        if match:
            table.columns[to[own]] = match
    return to


def _meaning(match: Match | None, name: str, at: int) -> object:
    return (match.column, match.unit, match.clock, match.place) if match else name or at


def _moved(row: Row, to: dict[int, int]) -> Row:
    cells = {to[own]: cell for own, cell in enumerate(row.cells) if own in to}
    return Row(row.number, [], row.marks.moved(to)).with_cells(cells)


def _check_widths(table: Table, header: Row, rows: list[Row]) -> None:
    """A decimal comma that is not quoted would shift every cell after it."""
    named = len(header.cells)
    usual = Counter(len(row.cells) for row in (header, *rows)).most_common(1)[0][0]
    for row in rows:
        if len(row.cells) > named and (
            len(row.cells) > usual or any(map(as_text, row.cells[named:]))
        ):
            table.too_wide[row.number] = (
                f"This row has {len(row.cells)} cells and the header {named}. "
                f"A value that holds {table.sheet.delimiter!r} needs quotation marks."
            )
