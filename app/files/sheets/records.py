"""From a table's rows to the items of a request."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from typing import Any

from app.files.draft import Draft, Place
from app.files.sheets.cells import CellReader, is_blank
from app.files.sheets.columns import KINDS, Kind
from app.files.sheets.context import Context
from app.files.sheets.grid import UNCALCULATED, Cell, Row, as_text
from app.files.sheets.table import Table
from app.files.sheets.units import volume_unit_of
from app.schemas.errors import printable

Record = dict[str, Any]
BLANK, _UNSEEN = object(), object()
_NOT_IN_RECORDS = ("unit", "am_pm", "travel_from")


@dataclass(slots=True)
class Item:
    """A row on its way to a request, in which it has no position yet."""

    row: Row
    record: Record
    faults: dict[str, tuple[str, Place | None]]
    """The first cause at each path within it."""
    day: date | None = None
    """Of an order, if the sheet gives one."""

    def amount(self, field: str) -> float:
        """0 if it has none, or one that could not be read."""
        value = self.record.get(field)
        return value if isinstance(value, int | float) else 0

    def fail(self, path: str, message: str, place: Place | None = None) -> None:
        self.faults.setdefault(path, (message, place))

    def ask(self, table: Table, at: int, cause: str, path: str = "") -> None:
        """Of one of its cells."""
        message = f'"{printable(as_text(self.row.at(at)))}" {cause}'
        path = path or table.columns[at].column.path
        self.faults[path] = message, table.place(self.row, at)


def stated_volume_unit(table: Table) -> str | None:
    """The first that a header of the table names."""
    units = (m.unit for m in table.columns.values() if m.column.holds in ("volume", "rate"))
    return next(filter(None, map(volume_unit_of, units)), None)


def nested(kind: Kind, record: Record) -> Record:
    """With the fields that belong together, such as the work rules, in their own object."""
    groups: dict[str, Record] = {}
    for column in KINDS[kind]:
        if column.within and column.field in record:
            groups.setdefault(column.within, {})[column.field] = record.pop(column.field)
    return record | groups


def enter(table: Table, items: Iterable[Item], draft: Draft) -> list[Record]:
    """Gives the items their positions in the request, and the draft their faults and cells."""
    records: list[Record] = []
    rows: list[Row] = []
    for item in items:
        for path, (message, place) in item.faults.items():
            draft.fail(f"{table.kind}[{len(rows)}].{path}".removesuffix("."), message, place)
        records.append(item.record if table.kind == "travel" else nested(table.kind, item.record))
        rows.append(item.row)

    def find(position: int, path: str) -> Place | None:
        return place_of(table, rows[position], path) if position < len(rows) else None

    if rows:
        draft.finders[table.kind] = find
    return records


def place_of(table: Table, row: Row, path: str) -> Place | None:
    """The first cell that gives the field at that path, or else the last that could."""
    if not path:
        return table.place(row)
    place = None
    for at, match in table.columns.items():
        if match.column.path == path:
            place = table.place(row, at)
            if not is_blank(row.at(at), match.column):
                break
    return place


class RecordReader:
    """A cell that cannot be read is a fault of its item, and keeps its text for correcting."""

    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._draft, self._volume_unit = table, context.draft, context.volume_unit
        self._cells = CellReader(table, context.volume_unit, context.day, context.draft.warn)
        self._sheet_unit = stated_volume_unit(table)
        self._unit_at = next(iter(table.columns_of("unit")), None)
        self._fields = {
            at: match.column.field
            for at, match in table.columns.items()
            if match.column.field not in _NOT_IN_RECORDS
        }
        self._seen: dict[int, dict[Cell, Any]] = {at: {} for at in table.columns}
        """By column, the value of each text. A long table repeats a few thousand."""

    def items(self) -> Iterator[Item]:
        for row in self._table.rows:
            item = Item(row, {}, {})
            if row.number in self._table.too_wide:
                item.fail("", self._table.too_wide[row.number])
            for at, field in self._fields.items():
                value = self.value(item, at)
                if value is not BLANK and item.record.setdefault(field, value) != value:
                    item.record[field] = self._refuse_second(item, at)
            yield item

    def value(self, item: Item, at: int) -> Any:
        """`BLANK` if the cell is."""
        row, cell = item.row, item.row.at(at)
        row_unit = "" if self._unit_at is None else as_text(row.at(self._unit_at))
        if not row_unit and (value := self._seen[at].get(cell, _UNSEEN)) is not _UNSEEN:
            return value
        column = self._table.columns[at].column
        value, unit = BLANK, ""
        try:
            if not is_blank(cell, column):
                value = self._cells.read(cell, column, unit := self._unit(at, row_unit))
        except ValueError as cause:
            shown = "The cell" if cell == UNCALCULATED else f'"{printable(as_text(cell))}"'
            place = self._table.place(row, at)
            if column.holds == "label":
                self._draft.doubt(place, f"{shown} {cause} It is left out.")
                return BLANK
            item.fail(column.path, f"{shown} {cause}", place)
            return f"{as_text(cell)} ({unit})" if unit else as_text(cell)
        # As keys, 1.0 and True are one. A list or a point must not be shared between rows.
        if not (row_unit or cell in (0, 1) or isinstance(value, list | dict)):
            self._seen[at][cell] = value
        return value

    def figure(self, row: Row, at: int, cell: Cell) -> float | None:
        """What a cell would be in that place, if that is a number."""
        value = self.value(Item(row.with_cells({at: cell}), {}, {}), at)
        return value if isinstance(value, int | float) else None

    def _refuse_second(self, item: Item, at: int) -> str:
        """For a cell that differs from an earlier one of its field. Returns the text of both."""
        table, row = self._table, item.row
        column = table.columns[at].column
        item.fail(
            column.path,
            f"Column {printable(as_text(table.header.at(at)))} also gives the "
            f"{column.field}, and differs. Rename or remove one of the two.",
            place_of(table, row, column.path),
        )
        others = (row.at(other) for other in table.columns_of(column.field))
        first = next(cell for cell in others if not is_blank(cell, column))
        return f"{as_text(first)} or {as_text(row.at(at))}"

    def _unit(self, at: int, row_unit: str) -> str:
        """A sheet whose quantities are in yards has its pour rates in yards too."""
        match = self._table.columns[at]
        if match.column.holds not in ("volume", "rate", "prices"):
            return match.unit
        if match.column.field == "volume" and row_unit:
            return row_unit
        implied = volume_unit_of(row_unit) or self._sheet_unit
        if match.unit or not implied:
            return match.unit
        if implied != self._volume_unit:
            place = self._table.head(at)
            self._draft.warn(f"{place} names no unit, and is read in {implied} like the others.")
        return f"{implied}/h" if match.column.holds == "rate" else implied
