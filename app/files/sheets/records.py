"""From a table's rows to the items of a request."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from datetime import date
from itertools import product
from typing import Any

from app.files.draft import Draft, Place
from app.files.sheets.cells import CellReader, is_blank, read_point
from app.files.sheets.columns import KINDS, Column, Kind
from app.files.sheets.grid import UNCALCULATED, Cell, Row, as_text
from app.files.sheets.headers import Match
from app.files.sheets.layout import Table
from app.files.sheets.times import When
from app.files.sheets.units import volume_unit_of
from app.schemas.errors import printable
from app.schemas.resources import WITHDRAWN

Record = dict[str, Any]
_BLANK, _UNSEEN = object(), object()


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


def _path_of(item: str, column: Column) -> str:
    return f"{item}.{column.path}".removeprefix(".")


class RecordReader:
    """A cell that cannot be read is noted in the draft, and keeps its text for correcting."""

    def __init__(self, table: Table, draft: Draft, volume_unit: str, day: date | None) -> None:
        self._table, self._draft = table, draft
        self._cells = CellReader(table, volume_unit, day, draft.warn)
        self._columns = {at: m for at, m in table.columns.items() if self._is_readable(at, m)}
        self._volume_unit, self._day = volume_unit, day
        self._sheet_unit = stated_volume_unit(table)
        widths = Counter(len(row.cells) for row in [table.header, *table.rows])
        self._width = max(len(table.header.cells), widths.most_common(1)[0][0])
        self._unit_at = next(
            (at for at, match in self._columns.items() if match.column.field == "unit"), None
        )
        self._seen: dict[int, dict[Cell, Any]] = {at: {} for at in self._columns}
        """By column, the value of each text. A long table repeats a few thousand."""

    def records(self) -> list[Record]:
        table, records = self._table, []
        unnamed = table.kind == "orders" and all(
            m.column.field != "id" for m in self._columns.values()
        )
        if unnamed and table.rows:
            self._draft.warn("No column holds an order number, so orders are named by their row.")
        if table.kind == "settings":
            for row, match in product(table.rows, self._columns.values()):
                if place := self._place(row, match.column.path):
                    self._draft.places[match.column.path] = place
        elif table.rows:
            self._draft.finders[table.kind] = self._find
        for position, row in enumerate(table.rows):
            path = "" if table.kind == "settings" else f"{table.kind}[{position}]"
            record = self._record(row, path)
            records.append({"id": f"row-{row.number}"} | record if unnamed else record)
        if any(match.column.field == "date" for match in self._columns.values()):
            self._refuse_undated(records)
        return records

    def _refuse_undated(self, records: list[Record]) -> None:
        """An empty date may mean "as above" or the base's day, so those two must be the same."""
        starts = {
            position: record["start"]
            for position, record in enumerate(records)
            if isinstance(record.get("start"), When) and record.get("status") not in WITHDRAWN
        }
        days = sorted(filter(None, {self._day, *(start.day for start in starts.values())}))
        for position, start in starts.items():
            if start.day is None and len(days) > 1:
                path = f"{self._table.kind}[{position}]"
                message = f"The date is empty, and could be {days[0]} or {days[-1]}."
                self._draft.fail(f"{path}.start", message, self._find(position, "date"))

    def _is_readable(self, at: int, match: Match) -> bool:
        """A column called Location more often holds addresses than coordinates."""
        if match.column.holds != "point":
            return True
        for row in self._table.rows:
            with suppress(ValueError):
                return bool(read_point(row.at(at)))
        place = self._table.place(self._table.header, at)
        self._draft.warn(f"{place}: This column holds no coordinates, and is not read.")
        return False

    def _find(self, position: int, path: str) -> Place | None:
        rows = self._table.rows
        return self._place(rows[position], path) if position < len(rows) else None

    def _place(self, row: Row, path: str) -> Place | None:
        """The first cell that gives the field at that path, or else the last that could."""
        if not path:
            return self._table.place(row)
        place = None
        for at, match in self._columns.items():
            if match.column.path == path:
                place = self._table.place(row, at)
                if not is_blank(row.at(at), match.column):
                    break
        return place

    def _record(self, row: Row, path: str) -> Record:
        table, cells = self._table, row.cells
        named = len(table.header.cells)
        if table.sheet.delimiter and len(cells) > named:
            self._check_width(row, path)
        record: Record = {}
        row_unit = "" if self._unit_at is None else as_text(row.at(self._unit_at))
        for at, match in self._columns.items():
            cell = cells[at] if at < len(cells) else None
            value = _UNSEEN if row_unit else self._seen[at].get(cell, _UNSEEN)
            if value is _UNSEEN:
                value = self._value(row, at, path, row_unit)
            if value is not _BLANK and record.setdefault(match.column.field, value) != value:
                record[match.column.field] = self._refuse_second(row, at, path)
        return self._shaped(record, row, path) if table.kind != "settings" else record

    def _check_width(self, row: Row, path: str) -> None:
        named, delimiter = len(self._table.header.cells), self._table.sheet.delimiter
        if len(row.cells) > self._width or any(cell is not None for cell in row.cells[named:]):
            self._draft.fail(
                path,
                f"This row has {len(row.cells)} cells and the header {named}. "
                f"A value that holds {delimiter!r} needs quotation marks.",
            )

    def _value(self, row: Row, at: int, path: str, row_unit: str) -> Any:
        cell, column = row.at(at), self._columns[at].column
        value, unit = _BLANK, ""
        try:
            if not is_blank(cell, column):
                value = self._cells.read(cell, column, unit := self._unit(at, row_unit))
        except ValueError as cause:
            shown = "The cell" if cell == UNCALCULATED else f'"{printable(as_text(cell))}"'
            place = self._table.place(row, at)
            if column.holds == "label":
                self._draft.warn(f"{place}: {shown} {cause} It is left out.")
                return _BLANK
            self._draft.fail(_path_of(path, column), f"{shown} {cause}", place)
            return f"{as_text(cell)} ({unit})" if unit else as_text(cell)
        # As keys, 1.0 and True are one. A list or a point must not be shared between rows.
        if not (row_unit or cell in (0, 1) or isinstance(value, list | dict)):
            self._seen[at][cell] = value
        return value

    def _refuse_second(self, row: Row, at: int, path: str) -> str:
        """For a cell that differs from an earlier one of its field. Returns the text of both."""
        column = self._columns[at].column
        self._draft.fail(
            _path_of(path, column),
            f"Column {printable(as_text(self._table.header.at(at)))} also gives the "
            f"{column.field}, and differs. Rename or remove one of the two.",
        )
        others = (row.at(n) for n, m in self._columns.items() if m.column.field == column.field)
        first = next(cell for cell in others if not is_blank(cell, column))
        return f"{as_text(first)} or {as_text(row.at(at))}"

    def _unit(self, at: int, row_unit: str) -> str:
        """A sheet whose quantities are in yards has its pour rates in yards too."""
        match = self._columns[at]
        if match.column.holds not in ("volume", "rate", "prices"):
            return match.unit
        if match.column.field == "volume" and row_unit:
            return row_unit
        implied = volume_unit_of(row_unit) or self._sheet_unit
        if match.unit or not implied:
            return match.unit
        if implied != self._volume_unit:
            place = self._table.place(self._table.header, at)
            self._draft.warn(f"{place} names no unit, and is read in {implied} like the others.")
        return f"{implied}/h" if match.column.holds == "rate" else implied

    def _shaped(self, record: Record, row: Row, path: str) -> Record:
        if self._table.kind == "travel":
            if "minutes" in record:
                record.pop("km", None)
            elif "km" not in record:
                record["minutes"] = None
                self._draft.warn(f"{self._table.place(row)} gives no time: there is no road.")
            return record
        record.pop("unit", None)
        record = nested(self._table.kind, record)
        if "date" in record:
            self._apply_date(record, path)
        return record

    def _apply_date(self, record: Record, path: str) -> None:
        day = record.pop("date")
        if not isinstance(day, date):
            # An order has no date of its own, so its start is what there is to correct.
            self._draft.move(f"{path}.date", f"{path}.start")
            start = record.get("start", "")
            clock = str(start.clock).removesuffix(":00") if isinstance(start, When) else start
            record["start"] = f"{day} {clock}"
            return
        for field, value in record.items():
            if isinstance(value, When) and value.day is None:
                record[field] = value._replace(day=day)
