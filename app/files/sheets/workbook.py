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

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from app.files.sheets.grid import UNCALCULATED, Cell, Row, Sheet, tidy
from app.files.sheets.units import is_unit
from app.schemas.errors import InvalidInput, printable

MOST_CELLS = 3_000_000
_EXCEL_ROWS = 1_048_576
_MERGED = re.compile(rb"mergeCell\s+ref=\"([A-Z]{1,3}[0-9]{1,7}:[A-Z]{1,3}[0-9]{1,7})\"")
_HIDDEN_ROW = re.compile(rb"row r=\"([0-9]{1,7})\"[^<>]{0,500} hidden=\"(?:1|true)\"")
_FORMULA = re.compile(rb"<(\w{1,9}:)?f[ >]")


def read_workbook(data: bytes, most_bytes: int) -> list[Sheet]:
    try:
        _check_size(data, most_bytes)
        with warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would lose on saving.
            warnings.simplefilter("ignore")
            return _Workbook(data).sheets()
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
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._cells = 0
        self._formulas: Any = None

    def sheets(self) -> list[Sheet]:
        return [self._sheet(sheet) for sheet in self._open(data_only=True).worksheets]

    def _open(self, data_only: bool) -> Any:
        source = io.BytesIO(self._data)
        return load_workbook(source, read_only=True, data_only=data_only, keep_links=False)

    def _sheet(self, sheet: Any) -> Sheet:
        # Read-only mode, which keeps memory small, tells of neither merged cells nor formulas.
        with sheet._get_source() as source:
            xml = source.read()
        self._spend(len(xml) // 100)
        written: Iterator[Any] = repeat(())
        if _FORMULA.search(xml):
            self._formulas = self._formulas or self._open(data_only=False)
            written = _cells_by_row(self._formulas[sheet.title])
        rows = []
        for number, (cells, formulas) in enumerate(
            zip(_cells_by_row(sheet), written, strict=False), 1
        ):
            self._spend(len(cells))
            values = [_value(cell) for cell in cells]
            for position, formula in enumerate(formulas):
                unsaved = values[position] is None and cells[position].data_type == "n"
                if unsaved and formula.data_type == "f":
                    values[position] = UNCALCULATED
            if (row := Row(number, values)).filled:
                rows.append(row)
        self._fill_merged(rows, _MERGED.findall(xml))
        hidden_rows = tuple(map(int, _HIDDEN_ROW.findall(xml)))
        return Sheet(sheet.title, rows, None, sheet.sheet_state != "visible", hidden_rows)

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


def _cells_by_row(sheet: Any) -> Iterator[Any]:
    # Some programs state a sheet's size as A1, whatever it holds.
    sheet.reset_dimensions()
    return islice(sheet.iter_rows(), _EXCEL_ROWS)


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None or isinstance(value, bool | date | time | timedelta):
        return value
    if isinstance(value, str):
        return tidy(value)
    if re.fullmatch("00+", cell.number_format) and value == int(value):
        return str(int(value)).zfill(len(cell.number_format))
    shown = re.fullmatch(r'[#0,.]+[\\ ]*"([^"]+)"', cell.number_format)
    if shown and is_unit(shown[1]):
        # Six decimals cannot be taken for a group of thousands.
        return f"{value:.6f} {shown[1].strip()}"
    return float(value)
