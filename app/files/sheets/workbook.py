"""An XLSX workbook as sheets."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import date, time, timedelta
from itertools import islice, repeat
from typing import Any
from unittest.mock import patch

from openpyxl import load_workbook
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from app.files.sheets.extent import Extent
from app.files.sheets.grid import UNCALCULATED, Cell, Row, Sheet, tidy
from app.files.sheets.layout import HEADER_WITHIN
from app.files.sheets.units import is_unit
from app.schemas.errors import InvalidInput, printable

MOST_CELLS = 3_000_000
LONGEST_CELL = 32_767
"""As in Excel."""
_EXCEL_ROWS = 1_048_576
_MERGED = re.compile(rb"mergeCell\s+ref=\"([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})\"")
_HIDDEN_ROW = re.compile(rb"row r=\"([0-9]{1,7})\"[^<>]{0,500} hidden=\"(?:1|true)\"")
_ROW_NUMBER = re.compile(rb"<row r=\"([0-9]{1,7})\"")
_FORMULA = re.compile(rb"<(\w{1,9}:)?f[ >]")


def read_workbook(data: bytes, most_bytes: int, extent: Extent) -> list[Sheet]:
    try:
        _check_size(data, most_bytes)
        with warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would lose on saving.
            warnings.simplefilter("ignore")
            return _Workbook(data, extent).sheets()
    except InvalidInput:
        raise
    except Exception as error:  # A damaged file makes openpyxl raise almost anything.
        cause = printable(str(error), 100)
        message = (
            f"This is not an XLSX workbook, or it is damaged ({cause}). Save it as XLSX or CSV."
        )
        raise InvalidInput([("", message)]) from None


def _check_size(data: bytes, most_bytes: int) -> None:
    """`zipfile` never gives more than a member's stated size, so the statement can be trusted."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > most_bytes:
        message = f"The workbook unpacks to {size:,} bytes, and the limit is {most_bytes:,}."
        raise InvalidInput([("", message)])


class _Workbook:
    def __init__(self, data: bytes, extent: Extent) -> None:
        self._data, self._extent = data, extent
        self._cells = 0
        self._formulas: Any = None

    def sheets(self) -> list[Sheet]:
        return [self._sheet(sheet) for sheet in self._open(data_only=True).worksheets]

    def _open(self, data_only: bool) -> Any:
        source = io.BytesIO(self._data)
        # A sheet's stated size is not used, and where it states none openpyxl would read it all.
        with patch.object(ReadOnlyWorksheet, "_get_size"):
            return load_workbook(source, read_only=True, data_only=data_only, keep_links=False)

    def _sheet(self, sheet: Any) -> Sheet:
        # Read-only mode, which keeps memory small, tells of neither merged cells nor formulas.
        with sheet._get_source() as source:
            xml = source.read()
        self._spend(len(xml) // 100)
        merged, hidden_rows = _MERGED.findall(xml), tuple(map(int, _HIDDEN_ROW.findall(xml)))
        rows = self._rows(sheet, _last_row(xml), has_formulas=bool(_FORMULA.search(xml)))
        top = list(islice(rows, HEADER_WITHIN))
        self._fill_merged(top, merged)
        is_hidden = sheet.sheet_state != "visible"
        whole = self._extent.read_on(Sheet(sheet.title, top, None, is_hidden, hidden_rows), rows)
        self._fill_merged(whole.rows, merged)
        return whole

    def _rows(self, sheet: Any, last: int, has_formulas: bool) -> Iterator[Row]:
        written: Iterator[Any] = repeat(())
        if has_formulas:
            self._formulas = self._formulas or self._open(data_only=False)
            written = self._formulas[sheet.title].iter_rows()
        for number, cells, formulas in zip(
            range(1, last + 1), sheet.iter_rows(), written, strict=False
        ):
            self._spend(len(cells))
            values = [None if cell is EMPTY_CELL else _value(cell) for cell in cells]
            for position, formula in enumerate(formulas):
                unsaved = values[position] is None and cells[position].data_type == "n"
                if unsaved and formula.data_type == "f":
                    values[position] = UNCALCULATED
            if (row := Row(number, values)).filled:
                yield row

    def _fill_merged(self, rows: list[Row], ranges: list[bytes]) -> None:
        """A cell merged down over several rows, such as their plant, speaks for each of them."""
        numbers = [row.number for row in rows]
        for merged in ranges:
            left, top, _, bottom = (bound or 1 for bound in range_boundaries(merged.decode()))
            first, last = bisect_left(numbers, top), bisect_right(numbers, bottom)
            if first < last and numbers[first] == top:
                self._spend((last - first) * left)
                for row in rows[first + 1 : last]:
                    row.cells.extend([None] * (left - len(row.cells)))
                    row.cells[left - 1] = rows[first].at(left - 1)

    def _spend(self, cells: int) -> None:
        self._cells += cells
        if self._cells > MOST_CELLS:
            raise InvalidInput([("", f"The workbook has more than {MOST_CELLS:,} cells.")])


def _last_row(xml: bytes) -> int:
    """No later row holds a value. Formatting often goes on for a million more."""
    last_cell = xml.rfind(b"</c>")
    opening = xml.rfind(b"<row ", 0, max(0, last_cell))
    number = _ROW_NUMBER.match(xml, opening) if opening >= 0 else None
    is_its_row = number and xml.find(b"</row>", opening, last_cell) < 0
    return min(int(number[1]), _EXCEL_ROWS) if number and is_its_row else _EXCEL_ROWS


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, bool | date | time | timedelta):
        return value
    if isinstance(value, str):
        if len(value) > LONGEST_CELL:
            raise InvalidInput([("", f"A cell has more than {LONGEST_CELL:,} characters.")])
        return tidy(value)
    if re.fullmatch("00+", cell.number_format) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format))
    shown = re.fullmatch(r'[#0,.]+[\\ ]*"([^"]+)"', cell.number_format)
    if shown and is_unit(shown[1]):
        # Six decimals cannot be taken for a group of thousands.
        return f"{value:.6f} {shown[1].strip()}"
    return float(value)
