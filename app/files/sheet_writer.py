"""Writes tables as a workbook, ready to read and to print."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook  # type: ignore[import-untyped]

Value = str | float | datetime | None

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_HEADING = {"bold": True, "bg_color": "#DDE3EA", "align": "center"}
_WIDEST = 70
_WIDEST_HANDED_OUT = 30
"""A page is scaled to the paper's width, so one long note would make all of it too small."""


@dataclass(frozen=True, slots=True)
class Page:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    page_for_each: bool = False
    """Whether each value of the first column is printed on a page of its own.

    Such pages are handed out, so their long text is wrapped and their empty columns are hidden.
    """
    text_columns: Sequence[str] = ()
    """In these, what is typed later stays as typed: 007."""


def to_workbook(pages: Iterable[Page]) -> bytes:
    saved = io.BytesIO()
    # Excel knows no time zones: it gets the plan's local time.
    with Workbook(saved, {"in_memory": True, "remove_timezone": True}) as workbook:
        for page in pages:
            sheet = workbook.add_worksheet(page.title)
            _fill(workbook, sheet, page)
            _set_for_printing(sheet, page)
    return saved.getvalue()


def _fill(workbook: Any, sheet: Any, page: Page) -> None:
    days = {value.date() for row in page.rows for value in row if isinstance(value, datetime)}
    time_format = "hh:mm" if len(days) == 1 else "yyyy-mm-dd hh:mm"
    time = workbook.add_format({"num_format": time_format})
    text = workbook.add_format({"num_format": "@", "text_wrap": page.page_for_each})
    widest = _WIDEST_HANDED_OUT if page.page_for_each else _WIDEST
    for column, name in enumerate(page.columns):
        values = [row[column] for row in page.rows if row[column] is not None]
        shown = (time_format if isinstance(value, datetime) else str(value) for value in values)
        width = min(max(map(len, [name, *shown])) + 3, widest)
        hidden = {"hidden": page.page_for_each and bool(page.rows) and not values}
        sheet.set_column(column, column, width, text if name in page.text_columns else None, hidden)
    sheet.write_row(0, 0, page.columns, workbook.add_format(_HEADING))
    for number, row in enumerate(page.rows, start=1):
        for column, value in enumerate(row):
            if isinstance(value, str):
                # `write` would make a formula of =A1, and a link of an address.
                sheet.write_string(number, column, value, text)
            elif isinstance(value, datetime):
                sheet.write_datetime(number, column, value, time)
            elif value is not None:
                sheet.write_number(number, column, value)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})


def _set_for_printing(sheet: Any, page: Page) -> None:
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&RPage &P of &N")
    if page.page_for_each:
        rows = page.rows
        sheet.set_h_pagebreaks([n + 1 for n in range(1, len(rows)) if rows[n][0] != rows[n - 1][0]])
