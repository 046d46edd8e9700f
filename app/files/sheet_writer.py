"""Writes a table into a workbook, ready to read and to print."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

Value = str | float | datetime | None

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_WIDEST = 70


def add_sheet(
    workbook: Workbook,
    title: str,
    columns: Sequence[str],
    rows: Sequence[Sequence[Value]],
    page_for_each: bool = False,
    text_columns: Sequence[str] = (),
) -> None:
    """The workbook is write-only. In `text_columns`, what is typed later stays as typed: 007."""
    sheet = workbook.create_sheet(title)
    days = {value.date() for row in rows for value in row if isinstance(value, datetime)}
    time_format = "hh:mm" if len(days) == 1 else "yyyy-mm-dd hh:mm"
    for position, name in enumerate(columns):
        values = (row[position] for row in rows)
        shown = (time_format if isinstance(value, datetime) else str(value) for value in values)
        dimension = sheet.column_dimensions[get_column_letter(position + 1)]
        dimension.width = min(max(map(len, [name, *shown])) + 3, _WIDEST)
        if name in text_columns:
            dimension.number_format = "@"
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.page_setup.orientation = "landscape"
    sheet.page_setup.fitToHeight = 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    if page_for_each:
        for position in range(1, len(rows)):
            if rows[position][0] != rows[position - 1][0]:
                sheet.row_breaks.append(Break(id=position + 1))

    sheet.append([_heading(sheet, name) for name in columns])
    for row in rows:
        sheet.append([_cell(sheet, value, time_format) for value in row])


def _heading(sheet: Any, name: str) -> Cell:
    cell = WriteOnlyCell(sheet, name)
    cell.font, cell.fill = Font(bold=True), PatternFill("solid", start_color="DDE3EA")
    cell.alignment = Alignment(horizontal="center")
    return cell


def _cell(sheet: Any, value: Value, time_format: str) -> Cell | float | None:
    if isinstance(value, datetime):
        # Excel knows no time zones: it gets the plan's local time.
        cell = WriteOnlyCell(sheet, value.replace(tzinfo=None))
        cell.number_format = time_format
        return cell
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _NOT_XML.sub("\ufffd", value))
        # Left to itself, openpyxl stores text that begins with = as a formula.
        cell.data_type, cell.number_format = "s", "@"
        return cell
    return value


def to_bytes(workbook: Workbook) -> bytes:
    saved = io.BytesIO()
    workbook.save(saved)
    return saved.getvalue()
