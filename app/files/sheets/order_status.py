"""An order's status, wherever a sheet has it: in a column, as a time, a note or a heading."""

from __future__ import annotations

import re

from app.files.sheets.columns import STATUS_FLAGS
from app.files.sheets.context import Context
from app.files.sheets.dates import DateFormat
from app.files.sheets.grid import Row, as_text, key_in
from app.files.sheets.languages import keys, phrase
from app.files.sheets.records import Item
from app.files.sheets.spelling import plain
from app.files.sheets.statuses import BEGUN, NOT_FIRM, status_of
from app.files.sheets.table import Table
from app.files.sheets.times import HOUR, When, half_of, is_time
from app.files.sheets.titles import days_in, text_of
from app.schemas.errors import printable
from app.schemas.resources import WITHDRAWN

_STRENGTH = ("firm", *STATUS_FLAGS)
_SAID = {"will_call": "a will-call", "hold": "on hold", "cancelled": "cancelled"}
_NAMES = ("id", "customer")
_LAST_AFTERNOON_HOUR = 8 * HOUR


def lift_status(table: Table, row: Row) -> tuple[Row, tuple[int, str] | None]:
    """The row without a status in the place of its time or volume; and that column and status."""
    for at in table.columns_of("start", "volume"):
        if not isinstance(cell := row.at(at), str):
            continue
        status, is_start = status_of(cell), table.columns[at].column.field == "start"
        if status in WITHDRAWN:
            return row.with_cells({at: None}), (at, status)
        if not is_start:
            continue
        if status == "will_call" or key_in(cell) in keys("words.no_time") or not cell.strip("?"):
            # With no time it cannot be planned, even tentatively.
            return row.with_cells({at: None}), (at, "hold")
        if word := phrase(*NOT_FIRM).search(text := plain(cell[:60])):
            rest = (text[: word.start()] + text[word.end() :]).strip(" ()[]-,/@")
            if is_time(rest):
                return row.with_cells({at: rest}), (at, status_of(word[0]) or "hold")
    return row, None


def add_status(
    table: Table, item: Item, lifted: tuple[int, str] | None, cell: str, context: Context
) -> None:
    """`cell` is what stood where a status was lifted."""
    record = item.record
    if record.get("status") == BEGUN:
        _settle_begun(table, item, context)
    for flag in STATUS_FLAGS:
        if record.pop(flag, None) is True:
            _strengthen(item, flag)
    if record.pop("confirmed", None) is False:
        _strengthen(item, "will_call")
    if lifted and _strengthen(item, lifted[1]):
        _tell(table, item, lifted[0], cell, context)
    for at, value in enumerate(item.row.cells):
        if isinstance(value, str) and record.get("status") not in WITHDRAWN:
            _heed_remark(table, item, at, value, context)


def _strengthen(item: Item, status: str) -> bool:
    own = item.record.get("status", "firm")
    if is_stronger := own in _STRENGTH and _STRENGTH.index(status) > _STRENGTH.index(own):
        item.record["status"] = status
    return is_stronger


def _tell(table: Table, item: Item, at: int, cell: str, context: Context) -> None:
    order, status = printable(str(item.record.get("id", ""))), _SAID[item.record["status"]]
    message = f'By "{printable(cell)}", order {order} is {status}.'
    context.draft.doubt(table.place(item.row, at), message)


def _settle_begun(table: Table, item: Item, context: Context) -> None:
    if context.choices.is_under_way:
        item.record["status"] = "firm"
        return
    at = next(at for at in table.columns_of("status") if item.row.at(at) is not None)
    item.record["status"] = as_text(item.row.at(at))
    item.ask(table, at, "could be an order to plan, or one that needs no more concrete.")


def _heed_remark(table: Table, item: Item, at: int, cell: str, context: Context) -> None:
    """In the notes, after the order's or the customer's name, or in a column that is not read."""
    match = table.columns.get(at)
    field = match.column.field if match else None
    if field not in (None, "notes", *_NAMES) or (
        match.chosen if match else table.unread.get(at) == ""
    ):
        return
    status = None if field in _NAMES else status_of(cell)
    is_plain = field == "notes" or table.header.at(at) is None
    if status in STATUS_FLAGS and is_plain and "status" not in item.record:
        item.record["status"] = status
        _tell(table, item, at, cell, context)
        return
    word = phrase("status.cancelled").search(text := plain(cell[:500]))
    stands_out = word and (field in _NAMES or re.search(r"(^|\()\W*$", text[: word.start()]))
    if status in WITHDRAWN or stands_out:
        said = _SAID[status if status in WITHDRAWN else "cancelled"]
        advice = "Give its status, or say what this column is."
        item.ask(table, at, f"could say that the order is {said}, or not. {advice}", "status")
        item.record["status"] = f"{item.record.get('status', 'firm')} or {said}"
    elif word:
        message = f'This says "{word[0]}", and the order is planned all the same.'
        context.draft.doubt(table.place(item.row, at), message)


def heed_headings(table: Table, items: list[Item], context: Context) -> None:
    """Such as "Will call" or "Afternoon". Each holds until the next heading, header or total."""
    by_row = {item.row.number: item for item in items}
    heading: Row | None = None
    above: Item | None = None
    for row, is_item in table.in_order():
        if is_item:
            above = by_row[row.number]
            if heading and not _is_header_between(table, heading, row):
                _head(table, heading, above, context)
        elif _ends_a_section(table, row, context):
            heading = row
            _check_heading(table, row, above)


def _ends_a_section(table: Table, row: Row, context: Context) -> bool:
    is_day = any(each.leads for each in days_in(text_of(row), DateFormat(context.day)))
    is_total = table.read_as[row.number] == "total"
    return is_day or is_total or bool(_section_status(row) or half_of(row.text))


def _section_status(row: Row) -> str | None:
    """As of "Cancelled", or "Cancelled orders:"."""
    return status_of(row.text) or status_of(phrase("sheets.orders").sub("", text_of(row)))


def _is_header_between(table: Table, heading: Row, row: Row) -> bool:
    """With orders above it: a heading may also stand just over a header."""
    header = table.block_of(row.number).header.number
    return heading.number < header - 2


def _check_heading(table: Table, row: Row, above: Item | None) -> None:
    """One word straight under an order may be about that order."""
    status = _section_status(row)
    is_plural = not status_of(row.text) or row.text.endswith(":")
    if status in STATUS_FLAGS and above and above.row.number == row.number - 1 and not is_plural:
        others = (other for other in table.others if other is not row)
        if not any(_section_status(other) not in (None, status) for other in others):
            cause = "could be about the order above it, or head those below it."
            message = f'"{printable(row.text)}" {cause} Give each order its status.'
            above.fail("status", message, table.place(row))


def _head(table: Table, heading: Row, item: Item, context: Context) -> None:
    status, start = _section_status(heading), item.record.get("start")
    if status in STATUS_FLAGS and "status" not in item.record:
        item.record["status"] = status
        message = f"The orders under this heading are read as {_SAID[status]}."
        context.draft.warn(f"{table.place(heading)}: {message}")
    is_late = isinstance(start, When) and start.may_be_pm and start.clock < _LAST_AFTERNOON_HOUR
    if is_late and half_of(heading.text) == "pm":
        item.record["start"] = item.record["start"].as_pm
    if status or half_of(heading.text):
        table.read_as[heading.number] = "heading"
