"""From a table's rows to the items of a request."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from datetime import date
from typing import Any

from app.files.draft import Draft
from app.files.sheets.cells import CellReader, is_blank, read_point
from app.files.sheets.columns import Match
from app.files.sheets.grid import UNCALCULATED, Row, as_text
from app.files.sheets.layout import Table
from app.files.sheets.times import When
from app.files.sheets.units import volume_unit_of
from app.schemas.errors import printable

Record = dict[str, Any]
_PATHS = {"lat": "location.lat", "lon": "location.lon"}


def stated_volume_unit(table: Table) -> str | None:
    """The first that a header of the table names."""
    units = (m.unit for m in table.columns.values() if m.column.holds in ("volume", "rate"))
    return next(filter(None, map(volume_unit_of, units)), None)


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

    def records(self) -> list[Record]:
        table, records = self._table, []
        unnamed = table.kind == "orders" and all(
            m.column.field != "id" for m in self._columns.values()
        )
        if unnamed and table.rows:
            self._draft.warn("No column holds an order number, so orders are named by their row.")
        for position, row in enumerate(table.rows):
            path = "" if table.kind == "settings" else f"{table.kind}[{position}]"
            record = self._record(row, path)
            records.append({"id": f"row-{row.number}"} | record if unnamed else record)
        if any(match.column.field == "date" for match in self._columns.values()):
            self._refuse_undated(records)
        return records

    def _refuse_undated(self, records: list[Record]) -> None:
        """An empty date may mean "as above" or the base's day, so those two must be the same."""
        starts = {n: r["start"] for n, r in enumerate(records) if isinstance(r.get("start"), When)}
        days = sorted(filter(None, {self._day, *(start.day for start in starts.values())}))
        for position, start in starts.items():
            if start.day is None and len(days) > 1:
                path = f"{self._table.kind}[{position}]"
                message = f"The date is empty, and could be {days[0]} or {days[-1]}."
                self._draft.fail(f"{path}.start", message, self._draft.places[f"{path}.date"])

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

    def _record(self, row: Row, path: str) -> Record:
        table, draft = self._table, self._draft
        draft.places[path] = table.place(row)
        beyond = any(cell is not None for cell in row.cells[len(table.header.cells) :])
        if table.sheet.delimiter and (beyond or len(row.cells) > self._width):
            draft.fail(
                path,
                f"This row has {len(row.cells)} cells and the header {len(table.header.cells)}. "
                f"A value that holds {table.sheet.delimiter!r} needs quotation marks.",
            )
        record: Record = {}
        read_from: dict[str, int] = {}
        row_unit = self._row_unit(row)
        for at, match in self._columns.items():
            field, cell = match.column.field, row.at(at)
            field_path = f"{path}.{_PATHS.get(field, field)}".removeprefix(".")
            if field not in record:
                draft.places[field_path] = table.place(row, at)
            if is_blank(cell, match.column):
                continue
            value = self._value(row, at, field_path, self._unit(at, row_unit))
            if record.setdefault(field, value) != value:
                other = as_text(table.header.at(at))
                draft.fail(
                    field_path,
                    f"Column {printable(other)} also gives the {field}, and differs. "
                    "Rename or remove one of the two.",
                )
                record[field] = f"{as_text(row.at(read_from[field]))} or {as_text(cell)}"
            read_from.setdefault(field, at)
        return self._shaped(record, path) if table.kind != "settings" else record

    def _value(self, row: Row, at: int, path: str, unit: str) -> Any:
        cell = row.at(at)
        try:
            return self._cells.read(cell, self._columns[at].column, unit)
        except ValueError as cause:
            shown = "The cell" if cell == UNCALCULATED else f'"{printable(as_text(cell))}"'
            self._draft.fail(path, f"{shown} {cause}", self._table.place(row, at))
            return f"{as_text(cell)} ({unit})" if unit else as_text(cell)

    def _row_unit(self, row: Row) -> str:
        cells = (row.at(at) for at, m in self._columns.items() if m.column.field == "unit")
        return as_text(next(cells, None))

    def _unit(self, at: int, row_unit: str) -> str:
        """A sheet whose quantities are in yards has its pour rates in yards too."""
        match = self._columns[at]
        if match.column.holds not in ("volume", "rate"):
            return match.unit
        if match.column.field == "volume" and row_unit:
            return row_unit
        implied = volume_unit_of(row_unit) or self._sheet_unit
        if match.unit or not implied:
            return match.unit
        if implied != self._volume_unit:
            place = self._table.place(self._table.header, at)
            self._draft.warn(f"{place} names no unit, and is read in {implied} like the others.")
        return implied if match.column.holds == "volume" else f"{implied}/h"

    def _shaped(self, record: Record, path: str) -> Record:
        record.pop("unit", None)
        if point := {axis: record.pop(axis) for axis in _PATHS if axis in record}:
            record["location"] = point
        if "date" in record:
            self._apply_date(record, path)
        if self._table.kind == "travel":
            if "minutes" in record:
                record.pop("km", None)
            elif "km" not in record:
                record["minutes"] = None
                self._draft.warn(f"{self._draft.places[path]} gives no time: there is no road.")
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
