"""From a table of trucks, pumps, plants or yards to those of a request."""

from __future__ import annotations

from dataclasses import replace

from app.files.sheets.afternoons import settle_ends
from app.files.sheets.context import Context
from app.files.sheets.grid import Row, as_text
from app.files.sheets.headers import match_header
from app.files.sheets.marks import ask_of_marks, unstruck_rows
from app.files.sheets.records import Item, RecordReader
from app.files.sheets.statuses import is_in_service
from app.files.sheets.table import Table
from app.schemas.errors import printable

_NAMES = ("service", "in_service", "out_of_service", "features", "downtime")
"""A word such as "down" in one of these columns is read as its column says."""


def read_resources(table: Table, context: Context) -> list[Item]:
    rows, idle = [], set()
    for row in unstruck_rows(table, context.draft):
        said = _out_of_service(table, row, context) if table.kind in ("trucks", "pumps") else []
        if said:
            idle.add(row.number)
            text = printable(as_text(row.at(said[0])))
            context.draft.doubt(table.place(row, said[0]), f'By "{text}", this is out of service.')
        ids = table.columns_of("id")
        rows.append(row.with_cells({at: None for at in said if at not in ids}))
    items = []
    for item in RecordReader(replace(table, rows=rows), context).items():
        ask_of_marks(table, item)
        _settle_duty(table, item, item.row.number in idle)
        if item.record.get("out_of_service") is True and not {"capacity", "reach"} & {*item.record}:
            table.read_as[item.row.number] = "left_out"
            context.draft.doubt(table.place(item.row), "This has no size, and is left out.")
        else:
            items.append(item)
    settle_ends(table, items, context.draft)
    return items


def _out_of_service(table: Table, row: Row, context: Context) -> list[int]:
    """The columns in which "in shop" stands for a time, a plant or a driver, or after an id."""
    return [
        at
        for at, cell in enumerate(row.cells)
        if isinstance(cell, str) and is_in_service(cell) is False and not context.places.find(cell)
        if _is_about_the_truck(table, at, cell)
    ]


def _is_about_the_truck(table: Table, at: int, cell: str) -> bool:
    """An "off" may as well be about its radio, and a truck be called HS."""
    is_short = len(cell) <= len("down")
    if match := table.columns.get(at):
        return match.column.field not in _NAMES and not (match.column.field == "id" and is_short)
    header = table.header.at(at)
    is_for_notes = header is None or match_header("orders", header) is not None
    return table.unread.get(at) != "" and (is_for_notes or not is_short)


def _settle_duty(table: Table, item: Item, is_idle: bool) -> None:
    record = item.record
    states = [record.pop(field, True) for field in ("service", "in_service")]
    if unread := [state for state in states if isinstance(state, str)]:
        record["out_of_service"] = unread[0]
    elif is_idle or False in states:
        record["out_of_service"] = True
    match record.pop("shift", None):
        case [{"start": start, "end": end}]:
            record.setdefault("available_from", start)
            record.setdefault("available_until", end)
        case str(text):
            record["available_from"] = text
        case [_, _, *_]:
            at = next(at for at in table.columns_of("shift") if item.row.at(at))
            item.ask(table, at, "has several spans. Give one, and the time between as downtime.")
