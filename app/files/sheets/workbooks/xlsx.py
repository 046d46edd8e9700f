"""An XLSX workbook, Transitional or Strict, through openpyxl."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import Any
from unittest.mock import patch

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from app.files.sheets.grid import UNCALCULATED
from app.files.sheets.workbooks.pages import CellCount, Merge, Page, Runs, Stored, as_shown

_EXCEL_ROWS = 1_048_576
_MERGED = re.compile(rb"mergeCell\s+ref=\"([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})\"")
_HIDDEN_ROW = re.compile(rb"row r=\"([0-9]{1,7})\"[^<>]{0,500} hidden=\"(?:1|true)\"")
_ROW_NUMBER = re.compile(rb"<row r=\"([0-9]{1,7})\"")
_RULE_STYLE = re.compile(rb"cfRule [^<>]{0,500}dxfId=\"([0-9]{1,7})\"")
_STRICT, _TRANSITIONAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_STRICT_NAME = re.compile(rb"(=\s*[\"'])" + re.escape(_STRICT) + rb"(\w+)/")


def xlsx_pages(data: bytes, archive: zipfile.ZipFile, count: CellCount) -> Iterator[Page]:
    books = [name for name in archive.namelist() if name.endswith("/workbook.xml")]
    is_strict = bool(books) and _STRICT in archive.read(books[0])
    source = _as_transitional(archive) if is_strict else io.BytesIO(data)
    # A sheet's stated size is not used, and where it states none openpyxl would read it all.
    with patch.object(ReadOnlyWorksheet, "_get_size"):
        book: Any = load_workbook(source, read_only=True, keep_links=False, rich_text=True)
    rules = book._differential_styles.styles
    striking = {b"%d" % n for n, style in enumerate(rules) if style.font and style.font.strike}
    for sheet in book.worksheets:
        # Read-only mode, which keeps memory small, tells of neither merged cells nor hidden rows.
        with sheet._get_source() as member:
            xml = member.read()
        count.add(len(xml) // 100)
        yield Page(
            sheet.title,
            sheet.sheet_state != "visible",
            _rows(sheet, xml),
            list(map(_merge, _MERGED.findall(xml))),
            list(map(int, _HIDDEN_ROW.findall(xml))),
            bool(striking and striking.intersection(_RULE_STYLE.findall(xml))),
        )


def _as_transitional(archive: zipfile.ZipFile) -> io.BytesIO:
    """For the parts that are read, Strict differs only in its namespaces."""
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as written:
        for name in archive.namelist():
            part = archive.read(name)
            written.writestr(name, _STRICT_NAME.sub(rb"\1%b\2/2006/" % _TRANSITIONAL, part))
    return copy


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> Any:
        cell: Any = super().parse_cell(element)
        is_unsaved = cell["value"] is None and cell["data_type"] == "n"
        if is_unsaved and element.find(FORMULA_TAG) is not None:
            cell["value"] = UNCALCULATED
        return cell


def _rows(sheet: Any, xml: bytes) -> Iterator[tuple[int, list[Stored]]]:
    """The sheet's own `iter_rows` would join a cell's struck text to the rest."""

    @cache
    def style(index: int) -> tuple[str, bool]:
        cell = ReadOnlyCell(sheet, 1, 1, None, style_id=index)
        try:
            return cell.number_format or "", bool(cell.font.strike)
        except IndexError:  # Some programs write no styles.
            return "", False

    def stored(cell: dict[str, Any]) -> Stored:
        value, (number_format, is_struck) = cell["value"], style(cell["style_id"] or 0)
        if isinstance(value, CellRichText):
            value = _runs(value, is_struck)
        elif type(value) in (int, float):
            value = as_shown(value, number_format)
        return cell["column"] - 1, value, is_struck

    book, last = sheet.parent, _last_row(xml)
    formats = book._date_formats, book._timedelta_formats
    parser = _Parser(io.BytesIO(xml), sheet._shared_strings, True, book.epoch, *formats, True)
    for number, cells in parser.parse():
        if number > last:
            return
        yield number, [stored(cell) for cell in cells if cell["value"] is not None]


def _runs(text: CellRichText, is_struck: bool) -> Runs:
    """A part with no font of its own has the cell's."""
    return [
        (part, is_struck) if isinstance(part, str) else (part.text, bool(part.font.strike))
        for part in text
    ]


def _merge(bounds: bytes) -> Merge:
    left, top, _, bottom = (bound or 1 for bound in range_boundaries(bounds.decode()))
    return Merge(left - 1, top, bottom)


def _last_row(xml: bytes) -> int:
    """No later row holds a value. Formatting often goes on for a million more."""
    last_cell = xml.rfind(b"</c>")
    opening = xml.rfind(b"<row ", 0, max(0, last_cell))
    number = _ROW_NUMBER.match(xml, opening) if opening >= 0 else None
    is_its_row = number and xml.find(b"</row>", opening, last_cell) < 0
    return min(int(number[1]), _EXCEL_ROWS) if number and is_its_row else _EXCEL_ROWS
