"""A workbook of any format as sheets, or the reason why it cannot be read."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator

from app.files.sheets.extent import Extent
from app.files.sheets.grid import Sheet
from app.files.sheets.workbooks.ods import ods_pages
from app.files.sheets.workbooks.pages import CellCount, Page, sheet_of
from app.files.sheets.workbooks.xls import xls_pages
from app.files.sheets.workbooks.xlsx import xlsx_pages
from app.files.signatures import ZIP
from app.schemas.errors import InvalidInput, printable


def read_workbook(data: bytes, most_bytes: int, extent: Extent) -> list[Sheet]:
    count = CellCount()
    try:
        with warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would lose on saving.
            warnings.simplefilter("ignore")
            return [sheet_of(page, extent, count) for page in _pages(data, most_bytes, count)]
    except InvalidInput:
        raise
    except Exception as error:  # A damaged file makes a reader raise almost anything.
        cause = (
            "not an XLSX or ODS workbook, or it is damaged"
            if data.startswith(ZIP)
            else "not an old .xls workbook, or it is damaged or has a password"
        )
        message = f"This is {cause} ({printable(str(error), 100)}). Save it as XLSX or CSV."
        raise InvalidInput([("", message)]) from None


def _pages(data: bytes, most_bytes: int, count: CellCount) -> Iterator[Page]:
    if not data.startswith(ZIP):
        return xls_pages(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    # `zipfile` never gives more than a member's stated size, so the statement can be trusted.
    size = sum(member.file_size for member in archive.infolist())
    if size > most_bytes:
        message = f"The workbook unpacks to {size:,} bytes, and the limit is {most_bytes:,}."
        raise InvalidInput([("", message)])
    if "content.xml" in archive.namelist():
        return ods_pages(archive, count)
    return xlsx_pages(data, archive, count)
