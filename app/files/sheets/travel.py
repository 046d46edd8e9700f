"""A request's travel entries: from a list, a matrix, or columns among the orders."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from app.files.draft import Document, Draft, Place
from app.files.sheets.context import Context
from app.files.sheets.grid import Row, as_text
from app.files.sheets.marks import unstruck_rows
from app.files.sheets.orders import Orders
from app.files.sheets.records import BLANK, Item, Record, RecordReader, enter
from app.files.sheets.table import Table
from app.parsing.documents import items_of
from app.schemas.errors import printable
from app.schemas.resources import WITHDRAWN

MOST_NAMED = 50
_HOW_FAR = ("location", "travel_minutes", "distance_km", "after")

_Drive = tuple[Row, int, Record, Item | None]
"""Its cell, its entry, and its faults if it has any."""


class Travel:
    """`gone` are the ids of orders that the file has and the request does not."""

    def __init__(self, context: Context, gone: set[str]) -> None:
        self._context, self._gone = context, gone - context.places.ids
        self.entries: list[Record] = []

    def add_table(self, table: Table) -> None:
        table = replace(table, rows=unstruck_rows(table, self._context.draft))
        reader = RecordReader(table, self._context)
        if any(match.place for match in table.columns.values()):
            self._add_cells(table, self._of_matrix(table, reader))
        else:
            self.entries = enter(table, self._listed(table, reader), self._context.draft)

    def add_columns(self, table: Table, orders: Orders) -> None:
        if table.columns_of("travel_from"):
            items = (item for item in orders.items if not table.is_struck(item.row))
            sites = ((item.row, item.record["id"]) for item in items if "id" in item.record)
            self._add_cells(table, self._drives(table, orders.reader, sites))

    def _listed(self, table: Table, reader: RecordReader) -> Iterator[Item]:
        for item in reader.items():
            record = item.record
            if self._gone and not self._gone.isdisjoint((record.get("from"), record.get("to"))):
                self._leave_out(table, item.row)
                continue
            if "minutes" in record:
                record.pop("km", None)
            elif "km" not in record:
                record["minutes"] = None
                self._context.draft.warn(
                    f"{table.place(item.row)} gives no time: there is no road."
                )
            yield item

    def _of_matrix(self, table: Table, reader: RecordReader) -> Iterator[_Drive]:
        (first,) = table.columns_of("from")
        labels = []
        for row in table.rows:
            if (label := as_text(row.at(first))) in self._gone:
                self._leave_out(table, row)
            else:
                labels.append((row, label))
        return self._drives(table, reader, labels)

    def _drives(
        self, table: Table, reader: RecordReader, labels: Iterable[tuple[Row, str]]
    ) -> Iterator[_Drive]:
        """From each row's place to each column's. With plants on one side only, from the plants."""
        places, labels = self._context.places, list(labels)
        heads = {
            at: (places.matched(match.place), "km" if match.column.field == "km" else "minutes")
            for at, match in table.columns.items()
            if match.place and match.place not in self._gone
        }
        ids = {str(order.get("id")) for order in items_of(self._context.known, "orders")}
        named = [(row, label if label in ids else places.matched(label)) for row, label in labels]
        are_sites = not any(label in places.ids for _, label in named)
        for row, label in named:
            for at, (head, field) in heads.items():
                item = Item(row, {}, {})
                value = reader.value(item, at)
                if value is not BLANK and head != label:
                    ends = (head, label) if are_sites else (label, head)
                    entry = {"from": ends[0], "to": ends[1], field: value}
                    yield row, at, entry, item if item.faults else None

    def _add_cells(self, table: Table, drives: Iterable[_Drive]) -> None:
        draft, first, cells = self._context.draft, len(self.entries), list[tuple[Row, int]]()
        for row, at, entry, item in drives:
            for message, place in item.faults.values() if item else ():
                draft.fail(f"travel[{len(self.entries)}].{[*entry][-1]}", message, place)
            self.entries.append(entry)
            cells.append((row, at))
        earlier = draft.finders.get("travel")

        def find(position: int, path: str) -> Place | None:
            if position < first:
                return earlier(position, path) if earlier else None
            return table.place(*cells[position - first]) if position - first < len(cells) else None

        draft.finders["travel"] = find

    def _leave_out(self, table: Table, row: Row) -> None:
        table.read_as[row.number] = "left_out"
        sheet = printable(table.sheet.name)
        self._context.draft.warn(f"Sheet {sheet}: Drives to orders that are not read are left out.")


def warn_of_addresses(document: Document, kept: list[Record], draft: Draft) -> None:
    """An address looks like a place, but is only handed on to the driver.

    `kept` are orders of a live day, which keep the positions that a sheet does not give.
    """
    orders = [
        (position, order)
        for position, order in enumerate(items_of(document, "orders"))
        if order.get("address") and "id" in order and order.get("status") not in WITHDRAWN
        if all(order.get(field) is None for field in _HOW_FAR)
    ]
    entries = items_of(document, "travel") if orders else []
    reached = {str(entry.get(end)) for entry in entries for end in ("from", "to")}
    reached |= {o["id"] for o in kept if any(o.get(field) is not None for field in _HOW_FAR)}
    lost = {position: str(order.get("id")) for position, order in orders}
    lost = {position: name for position, name in lost.items() if name not in reached}
    if not lost:
        return
    names = ", ".join(map(printable, list(lost.values())[:MOST_NAMED]))
    more = f" and {len(lost) - MOST_NAMED} more" * (len(lost) > MOST_NAMED)
    advice = "Add a column Travel with the minutes of the drive, or Latitude and Longitude."
    draft.warn(
        f"An address is not looked up, so no truck can reach these orders: {names}{more}. {advice}"
    )
    for position in lost:
        if place := draft.place_of(f"orders[{position}].address"):
            draft.mark(place, f"This has no position or driving time. {advice}")
