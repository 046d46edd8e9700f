"""Puts a file's tables and the base request together."""

from __future__ import annotations

from contextlib import suppress
from datetime import date
from typing import Any

from app.files.choices import Choices
from app.files.draft import Document, Draft, Place
from app.files.sheets.account import add_figures, add_tables, report_unread
from app.files.sheets.columns import KINDS, Kind
from app.files.sheets.contents import with_columns_by_contents
from app.files.sheets.context import Context
from app.files.sheets.everyday import without_foreign_columns
from app.files.sheets.grid import Sheet, as_text
from app.files.sheets.kinds import Sorter
from app.files.sheets.layout import table_of
from app.files.sheets.mapping import kind_called
from app.files.sheets.marks import with_marks_read
from app.files.sheets.matrix import matrix_table
from app.files.sheets.orders import Orders, read_orders
from app.files.sheets.places import Places, match_plants
from app.files.sheets.records import Record, enter, stated_volume_unit
from app.files.sheets.resources import read_resources
from app.files.sheets.selection import Selection
from app.files.sheets.settings import read_settings
from app.files.sheets.table import Table
from app.files.sheets.times import When
from app.files.sheets.titles import with_stated_units
from app.files.sheets.traffic import read_traffic, without_labels
from app.files.sheets.travel import Travel, warn_of_addresses
from app.files.sheets.units import VOLUME_UNITS
from app.parsing.documents import items_of
from app.schemas.errors import InvalidInput, printable
from app.schemas.imports import Reading
from app.schemas.limits import MOST_PERIODS, Limits, too_long
from app.schemas.resources import WITHDRAWN

_MOST = {"settings": 100, "traffic": MOST_PERIODS}
_WITH_VOLUMES: tuple[Kind, ...] = ("orders", "trucks", "plants")
_IN_TURN: tuple[Kind, ...] = ("plants", "yards", "trucks", "pumps", "orders", "traffic")
"""Each is read in the light of those before it."""


def assemble(
    sheets: list[Sheet],
    base: Document,
    limits: Limits,
    draft: Draft,
    sorter: Sorter,
    choices: Choices,
) -> None:
    """The draft has its `reading` even if this raises, so that the user can say what is what."""
    draft.reading = Reading(sheets=[sheet.name for sheet in sheets if sheet.rows])
    assembly = _Assembly(base, limits, draft, sorter, choices)
    try:
        assembly.run(Selection(sheets, sorter, choices.sheet, draft))
    except InvalidInput:
        add_tables(draft.reading, list(assembly.tables.values()), draft)
        raise
    add_tables(draft.reading, list(assembly.tables.values()), draft)


class _Assembly:
    def __init__(
        self, base: Document, limits: Limits, draft: Draft, sorter: Sorter, choices: Choices
    ) -> None:
        self._base, self._most, self._draft = base, limits.lengths() | _MOST, draft
        self._sorter, self._choices = sorter, choices
        self.tables: dict[Kind, Table] = {}
        self._own: Record = {}
        self._orders: Orders | None = None

    def run(self, selection: Selection) -> None:
        draft, base, own = self._draft, self._base, self._own
        self._find_tables(selection)
        # An empty sheet leaves its list to the base, except that one of orders says there are none.
        tables = {kind: t for kind, t in self.tables.items() if t.rows or kind == "orders"}
        unit = _volume_unit(own, base, tables, draft)
        if "settings" in tables:
            own |= read_settings(tables["settings"], self._context(base, unit))
        if self._choices.date:
            own["date"] = self._choices.date
            draft.faults.pop("date", None)
        for kind in _IN_TURN:
            if kind in tables:
                own[kind] = self._read(tables[kind], self._context(base | own, unit))
        self._read_travel(selection, self._context(base | own, unit))
        for kind, table in self.tables.items():
            if kind != "settings":
                report_unread(table, draft)
        self._write_times()
        draft.merge(base, own)
        match_plants(draft, own)
        assert draft.reading is not None
        draft.reading.volume_unit, draft.reading.date = unit, _date_of(draft.document)
        if self._orders:
            kept = items_of(base, "orders") if self._choices.is_under_way else []
            warn_of_addresses(draft.document, kept, draft)
            add_figures(draft.reading, self._orders)

    @property
    def _day(self) -> date | None:
        return self._choices.date or _date_of(self._own) or _date_of(self._base)

    def _context(self, known: Document, unit: str, draft: Draft | None = None) -> Context:
        return Context(draft or self._draft, self._choices, unit, self._day, known, Places(known))

    def _find_tables(self, selection: Selection) -> None:
        if not selection.candidates:
            if not selection.unknown:
                raise InvalidInput([("", "The file is empty.")])
            visible = (sheet for sheet in selection.unknown if not sheet.hidden)
            sheet = next(visible, selection.unknown[0])
            self.tables["orders"] = table_of("orders", sheet, self._sorter.mapping, self._draft)
            self._sorter.mapping.check_all_used()
            raise _no_header(self.tables["orders"], self._draft)
        selection.report_unknown()
        # The settings give the day whose sheet is read, and the unit in which all else is.
        for kind in sorted(selection.candidates, key=lambda kind: kind != "settings"):
            self._add_table(kind, selection.pick(kind, self._day))
            if kind == "settings":
                context = self._context(self._base, "m3", Draft())
                self._own |= read_settings(self.tables[kind], context)
        self._sorter.mapping.check_all_used()

    def _add_table(self, kind: Kind, sheet: Sheet) -> None:
        most, mapping = self._most[kind], self._sorter.mapping
        if sheet.is_cut:
            cause = f"Sheet {printable(sheet.name)} has more than {len(sheet.rows):,} rows"
            raise InvalidInput([(kind, f"{cause}, and the limit on {kind} is {most:,}.")])
        if kind == "travel" and self._sorter.is_matrix(sheet):
            table = self.tables[kind] = matrix_table(sheet, mapping, self._draft)
            items = len(table.rows) * (len(table.columns) - 1)
        else:
            table = self.tables[kind] = table_of(kind, sheet, mapping, self._draft)
            if not table.columns:
                raise _no_header(table, self._draft)
            self.tables[kind], items = with_stated_units(table, self._draft), len(table.rows)
        if items > most:
            raise InvalidInput([(kind, too_long(items, most))])

    def _read(self, table: Table, context: Context) -> list[Record]:
        draft = self._draft
        if table.kind == "traffic":
            return self._read_traffic(table, context)
        table = with_columns_by_contents(with_marks_read(table, draft), context)
        table = self.tables[table.kind] = without_foreign_columns(table, context)
        draft.stated[table.kind] = {match.column.path for match in table.columns.values()}
        if table.kind != "orders":
            return enter(table, read_resources(table, context), draft)
        orders = self._orders = read_orders(table, context)
        soon = (n for n, item in enumerate(orders.items) if item.row.number in orders.asap)
        draft.undecided = {f"orders[{position}].start" for position in soon}
        return enter(table, orders.items, draft)

    def _read_traffic(self, table: Table, context: Context) -> list[Record]:
        draft = self._draft
        if kind_called(table.sheet) != "traffic":
            draft.warn(f"Sheet {printable(table.sheet.name)} is read as traffic.")
        table = self.tables["traffic"] = with_marks_read(without_labels(table, draft), draft)
        draft.stated["traffic"] = {match.column.path for match in table.columns.values()}
        return enter(*read_traffic(table, context), draft)

    def _read_travel(self, selection: Selection, context: Context) -> None:
        orders, table = self._orders, self.tables.get("travel")
        gone = set(orders.left_out) if orders else set()
        if table and len(sheets := selection.candidates.get("orders", [])) > 1:
            others = (s for s in sheets if s is not self.tables["orders"].sheet)
            gone |= {as_text(cell) for sheet in others for row in sheet.rows for cell in row.filled}
            gone -= {order.get("id") for order in self._own["orders"]}
        travel = Travel(context, gone)
        if table and table.rows:
            self.tables["travel"] = with_marks_read(table, self._draft)
            travel.add_table(self.tables["travel"])
        if orders:
            travel.add_columns(self.tables["orders"], orders)
        if travel.entries:
            self._own["travel"] = travel.entries

    def _write_times(self) -> None:
        own, draft, day = self._own, self._draft, self._day
        if not self._choices.date:
            day = _day_planned(own.get("orders", []), day, draft)
        if day and not isinstance(own.get("date"), str):  # Text is a date that could not be read.
            own["date"] = day.isoformat()
        for kind in own.keys() & _IN_TURN:
            own[kind] = [
                _with_times(r, f"{kind}[{n}]", day, draft) for n, r in enumerate(own[kind])
            ]


def _no_header(table: Table, draft: Draft) -> InvalidInput:
    wanted = ", ".join(column.field for column in KINDS[table.kind][:3])
    if table.kind == "orders":
        wanted = "Order No, Quantity and Start Time"
    row = table.header if table.header.number else table.sheet.rows[0]
    seen = printable(" | ".join(map(as_text, row.filled[:20])), 150)
    place = draft.places[table.kind] = Place(table.sheet.name, row.number)
    cause = f"No header for {table.kind} was found, with names such as {wanted}."
    message = f"{place}: {cause} Say what its columns are. This row has: {seen}"
    return InvalidInput([(table.kind, message)])


def _volume_unit(own: Record, base: Document, tables: dict[Kind, Table], draft: Draft) -> str:
    """The base's, if it states one or has figures of its own; else the file's."""
    base_has_figures = any(items_of(base, kind) for kind in _WITH_VOLUMES if kind not in tables)
    of_base = base.get("volume_unit") or ("m3" if base_has_figures else None)
    if base_has_figures and own.get("volume_unit", of_base) != of_base:
        draft.fail("volume_unit", f"The base request has its volumes in {printable(str(of_base))}.")
    stated = (stated_volume_unit(tables[kind]) for kind in _WITH_VOLUMES if kind in tables)
    unit = str(own.get("volume_unit") or of_base or next(filter(None, stated), "m3"))
    if unit != "m3" and not of_base:
        own["volume_unit"] = unit
    return unit if unit in VOLUME_UNITS else "m3"


def _date_of(document: Document) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(str(document.get("date")))
    return None


def _day_planned(orders: list[Record], day: date | None, draft: Draft) -> date | None:
    """Orders that are all for another day take the base's shifts and opening hours with them."""
    wanted = [order for order in orders if order.get("status") not in WITHDRAWN]
    starts = (order.get("start") for order in wanted or orders)
    days = {start.day for start in starts if isinstance(start, When)}
    dated = {other for other in days if other}
    if not dated or (day and (day in dated or None in days)):
        return day
    if day:
        draft.warn(f"The orders are for {min(dated)}, so that is the date, and not {day}.")
    return min(dated)


def _with_times(value: Any, path: str, day: date | None, draft: Draft) -> Any:
    if isinstance(value, When):
        try:
            return value.written(day)
        except (ValueError, OverflowError):
            draft.fail(path, "This time needs a date, before the year 3000.")
            return str(value.clock)
    if isinstance(value, list):
        return [_with_times(item, path, day, draft) for item in value]
    if isinstance(value, dict):
        return {key: _with_times(v, f"{path}.{key}", day, draft) for key, v in value.items()}
    return value
