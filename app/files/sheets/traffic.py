"""From a table of rush hours to a request's periods of traffic."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta

from app.files.draft import Draft
from app.files.sheets.afternoons import settle_periods
from app.files.sheets.columns import COLUMNS
from app.files.sheets.context import Context
from app.files.sheets.dates import DateFormat
from app.files.sheets.grid import Cell, Percentage, as_text
from app.files.sheets.marks import ask_of_marks, unstruck_rows
from app.files.sheets.records import Item, RecordReader, place_of
from app.files.sheets.spans import ends_of, with_minutes, with_spans_split
from app.files.sheets.table import Table
from app.files.sheets.times import When
from app.files.sheets.titles import days_in, text_of

_FOR_ALL = "Traffic holds for every road on the day that is planned. Keep only the rows that do"
_NO_PERIOD = "is not a period such as 7:00-9:00."


def without_labels(table: Table, draft: Draft) -> Table:
    """Without the columns that give no field. Those that would limit a row are asked about."""
    columns = dict(table.columns)
    for at in table.columns_of("applies_to"):
        del columns[at]
        table.unread[at] = "This column is not read, since traffic holds for the whole day's roads."
        if any(row.at(at) is not None for row in table.rows):
            message = f"{_FOR_ALL}, and leave this column out."
            draft.fail(table.column_path(at), message, table.head(at))
    for at in table.columns_of("period") if table.columns_of("end") else ():
        if table.columns_of("start"):
            del columns[at]
            table.unread[at] = "This column is not read, since others give the start and the end."
        else:
            columns[at] = columns[at]._replace(column=COLUMNS["traffic"]["start"])
    return replace(table, columns=columns)


def read_traffic(table: Table, context: Context) -> tuple[Table, list[Item]]:
    """Also the table as it was read, in which a column of periods has become two."""
    _ask_of_days(table, context)
    table = replace(table, rows=unstruck_rows(table, context.draft))
    spans = [] if table.columns_of("end") else table.columns_of("period", "start")
    written = table
    for at in spans:
        table = with_spans_split(table, at)
    table = _as_shown(table)
    items = list(RecordReader(table, context).items())
    for item, row in zip(items, written.rows, strict=True):
        as_written = Item(row, item.record, item.faults)
        for at in spans:
            if row.at(at) is not None and not ends_of(row.at(at)):
                stored = "" if isinstance(row.at(at), str | float) else " Format the cell as text."
                as_written.ask(written, at, _NO_PERIOD + stored, "start")
                item.record |= dict.fromkeys(("start", "end"), as_text(row.at(at)))
                item.fail("end", *item.faults["start"])
        ask_of_marks(written, as_written)
        _settle_factor(table, item, context.draft)
    settle_periods(table, items, bool(spans), context.draft)
    for item in items:
        if item.record.get("end") == When(None, timedelta(0)):
            item.record["end"] = When(None, timedelta(days=1))
    return table, items


def _ask_of_days(table: Table, context: Context) -> None:
    """A heading such as "Saturday" would make the rows under it another day's."""
    last = table.rows[-1].number
    for row in table.others:
        is_heading = table.header.number < row.number < last
        if is_heading and days_in(text_of(row), DateFormat(context.day)):
            context.draft.fail("traffic", f"This names a day. {_FOR_ALL}.", table.place(row))


def _as_shown(table: Table) -> Table:
    """With each hour as a time, and the percent signs that a header or a cell's format has."""
    times, factors = table.columns_of("start", "end"), table.columns_of("factor", "extra")
    columns = table.columns | {
        at: table.columns[at]._replace(unit="%")
        for at in factors
        if "%" in as_text(table.header.at(at)) and not table.columns[at].unit
    }
    rows = [
        row.with_cells(
            {at: with_minutes(row.at(at)) for at in times}
            | {at: _with_percent(row.at(at)) for at in factors}
        )
        for row in table.rows
    ]
    return replace(table, columns=columns, rows=rows)


def _with_percent(cell: Cell) -> Cell:
    """A spreadsheet keeps a typed +50% as 0.5, which as a factor would mean the opposite."""
    return f"{cell * 100:.6f}".rstrip("0").rstrip(".") + "%" if type(cell) is Percentage else cell


def _settle_factor(table: Table, item: Item, draft: Draft) -> None:
    record = item.record
    if "extra" in record and record.setdefault("factor", extra := record.pop("extra")) != extra:
        place = place_of(table, item.row, "factor")
        item.fail("factor", "Two columns give the factor, and differ. Remove one.", place)
        record["factor"] = f"{record['factor']} or {extra}"
    # Some offices give the share of the normal speed.
    if 0 < item.amount("factor") < 1 and (place := place_of(table, item.row, "factor")):
        draft.doubt(place, "This makes driving faster than normal. A factor above 1 slows it.")
