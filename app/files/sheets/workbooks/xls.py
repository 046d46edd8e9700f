"""A workbook of Excel 97 to 2003, through xlrd."""

from __future__ import annotations

import io
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from app.files.sheets.grid import Cell
from app.files.sheets.workbooks.pages import Merge, Page, Runs, Stored, as_shown

_EMPTY = (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)


def xls_pages(data: bytes) -> Iterator[Page]:
    book: Any = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        yield Page(
            sheet.name,
            sheet.visibility != 0,
            ((row + 1, _row(book, sheet, row)) for row in range(sheet.nrows)),
            [Merge(left, top + 1, bottom) for top, bottom, left, _ in sheet.merged_cells],
            [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden],
        )
        book.unload_sheet(index)


def _row(book: Any, sheet: Any, row: int) -> list[Stored]:
    stored: list[Stored] = []
    for at, cell in enumerate(sheet.row(row)):
        if cell.ctype not in _EMPTY:
            style = book.xf_list[cell.xf_index]
            if fonts := sheet.rich_text_runlist_map.get((row, at)):
                stored.append((at, _runs(book, cell.value, [(0, style.font_index), *fonts]), False))
            else:
                value = _value(cell, book.format_map[style.format_key].format_str or "", book)
                stored.append((at, value, _is_struck(book, style.font_index)))
    return stored


def _runs(book: Any, text: str, fonts: list[tuple[int, int]]) -> Runs:
    """`fonts` has the place at which each font begins."""
    spans = pairwise([*fonts, (len(text), 0)])
    return [(text[start:end], _is_struck(book, font)) for (start, font), (end, _) in spans]


def _is_struck(book: Any, font: int) -> bool:
    return bool(book.font_list[font].struck_out)


def _value(cell: Any, number_format: str, book: Any) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return as_shown(cell.value, number_format)
        case xlrd.XL_CELL_DATE:
            epoch = MAC_EPOCH if book.datemode else WINDOWS_EPOCH
            try:
                moment: Cell = from_excel(cell.value, epoch, is_timedelta_format(number_format))
            except (OverflowError, ValueError):
                return "#VALUE!"
            return moment
        case xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    return str(cell.value)
