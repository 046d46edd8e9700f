"""From a table of orders to those of a request."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from app.files.sheets.afternoons import settle_ends, settle_starts, with_halves
from app.files.sheets.context import Context
from app.files.sheets.dates import DateFormat
from app.files.sheets.dating import date_items, with_weekdays_dated
from app.files.sheets.grid import as_text, key_in
from app.files.sheets.languages import keys
from app.files.sheets.marks import ask_of_marks
from app.files.sheets.order_status import add_status, heed_headings, lift_status
from app.files.sheets.plus import add_plus, lift_plus
from app.files.sheets.records import Item, RecordReader
from app.files.sheets.table import Table
from app.files.sheets.times import TimeFormat, When, read_time
from app.files.sheets.totals import Total, check_total
from app.parsing.documents import items_of
from app.schemas.errors import printable
from app.schemas.resources import WITHDRAWN

_OF_A_STRUCK_ORDER = ("id", "customer", "volume", "start")


class Orders(NamedTuple):
    items: list[Item]
    left_out: set[str]
    """The ids of those that the sheet has, and the request does not."""
    total: Total | None
    asap: set[int]
    """The rows whose start is as soon as possible."""
    reader: RecordReader
    days: list[date]
    """All that the sheet gives its orders."""


def read_orders(table: Table, context: Context) -> Orders:
    written = with_halves(with_weekdays_dated(table, context))
    lifts = [(*lift_status(table, row), row) for row in written.rows]
    pluses = [lift_plus(table, row) for row, _, _ in lifts]
    starts = table.columns_of("start")
    asap = {
        row.number: at
        for row in written.rows
        for at in starts
        if key_in(row.at(at)) in keys("words.asap")
    }
    rows = [r.with_cells({asap[r.number]: None}) if r.number in asap else r for r, _ in pluses]
    reader = RecordReader(replace(table, rows=rows), context)
    items = list(reader.items())
    _name_by_rows(table, items, context)
    for item, (_, status, row), (_, plus) in zip(items, lifts, pluses, strict=True):
        if table.is_struck(row):
            _cancel_struck(item)
            continue
        ask_of_marks(table, item)
        add_status(table, item, status, as_text(row.at(status[0])) if status else "", context)
        if plus:
            add_plus(table, item, plus, reader, context)
    heed_headings(table, items, context)
    date_items(table, items, context)
    total = check_total(table, items, reader, context)
    kept = _kept(table, items, context)
    settle_starts(table, kept, context.draft)
    settle_ends(table, kept, context.draft)
    if asap:
        _start_soon(table, kept, asap, context)
    ids = [{str(item.record.get("id")) for item in each} for each in (items, kept)]
    days = sorted({item.day for item in items if item.day})
    return Orders(kept, ids[0] - ids[1], total, set(asap), reader, days)


def _name_by_rows(table: Table, items: list[Item], context: Context) -> None:
    if items and not table.columns_of("id"):
        context.draft.warn("No column holds an order number, so orders are named by their row.")
        for item in items:
            item.record = {"id": f"row-{item.row.number}"} | item.record


def _cancel_struck(item: Item) -> None:
    """Nobody should have to correct a row that is struck out."""
    fields = (*_OF_A_STRUCK_ORDER, "date")
    item.record = {f: v for f, v in item.record.items() if f in fields and f not in item.faults}
    item.record["status"], item.faults = "cancelled", {}


def _kept(table: Table, items: list[Item], context: Context) -> list[Item]:
    """Each of the others is reported."""
    chosen, kept = context.choices.date, []
    elsewhere = [item for item in items if chosen and item.day not in (None, chosen)]
    if elsewhere:
        days = ", ".join(map(str, sorted({item.day for item in elsewhere if item.day})[:7]))
        table.read_as.update({item.row.number: "left_out" for item in elsewhere})
        place = table.place(elsewhere[0].row)
        if len(elsewhere) == len(items):
            context.draft.fail("date", f"No order is for {chosen}. The sheet has {days}.", place)
        context.draft.doubt(place, f"Orders for {days} are left out: {len(elsewhere)} of them.")
    items = [item for item in items if table.read_as.get(item.row.number) != "left_out"]
    ids = {item.record.get("id") for item in items if not table.is_struck(item.row)}
    for item in items:
        record, place, struck = item.record, table.place(item.row), table.is_struck(item.row)
        order = f"Order {printable(str(record['id']))}" if "id" in record else "This order"
        is_void = record.get("status") in WITHDRAWN and not record.get("volume")
        if struck and not (is_void or record.get("id") in ids or "id" not in record):
            context.draft.doubt(place, f"{order} is struck out, and so is cancelled.")
            ids.add(record["id"])
        elif struck:
            context.draft.doubt(place, "This row is struck out, and is not read.")
            continue
        elif is_void:
            table.read_as[item.row.number] = "left_out"
            context.draft.doubt(place, f"{order} is withdrawn and has no volume, and is left out.")
            continue
        kept.append(item)
    return kept


def _start_soon(table: Table, items: list[Item], columns: dict[int, int], context: Context) -> None:
    """As soon as possible is now, or when work begins. `columns` says where, by row number."""
    known = context.known
    begins = (
        _times([plant.get("opens") for plant in items_of(known, "plants")])
        or _times([truck.get("available_from") for truck in items_of(known, "trucks")])
        or _times([item.record.get("start") for item in items if "status" not in item.faults])
    )
    stated_now = _times([known.get("now")])
    for item in (item for item in items if item.row.number in columns):
        now = [n for n in stated_now if n.day in (None, item.day or context.day)]
        clocks = [min(when.clock for when in each) for each in (begins, now) if each]
        place = table.place(item.row, columns[item.row.number])
        if clocks:
            start = When(item.day, timedelta(minutes=-(-max(clocks).total_seconds() // 60)))
            item.record["start"] = start
            context.draft.doubt(place, f"As soon as possible is read as {start.shown}.")
        else:
            item.fail("start", "Nothing says when work begins. Write a time for this.", place)


def _times(values: list[object]) -> list[When]:
    times = [value for value in values if isinstance(value, When)]
    for text in (value for value in values if isinstance(value, str)):
        with suppress(ValueError):
            times.append(read_time(text, TimeFormat(DateFormat(None), False)))
    return times
