"""Saves the same cells and marks in each format that is read."""

import csv
import io
import zipfile
from datetime import date, datetime, time
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlwt
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font


class Struck(NamedTuple):
    value: object


class Corrected(NamedTuple):
    old: str
    new: str


class Merged(NamedTuple):
    """A cell that also covers so many rows below it."""

    value: object
    below: int = 1


def as_csv(sheets, delimiter=","):
    (rows,) = sheets.values()
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            below = cell.below if isinstance(cell, Merged) else 0
            cell = cell.value if below else cell
            is_struck = isinstance(cell, Struck)
            if (value := cell.value if is_struck else cell) is not None:
                yield row, column, value, is_struck, below


def as_xlsx(sheets, iso_dates=False):
    book, saved = Workbook(iso_dates=iso_dates), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row, column, value, is_struck, below in _cells(rows):
            if isinstance(value, Corrected):
                value = CellRichText(TextBlock(InlineFont(strike=True), value.old), value.new)
            cell = sheet.cell(row + 1, column + 1, value)
            if is_struck:
                cell.font = Font(strike=True)
            if below:
                sheet.merge_cells(None, row + 1, column + 1, row + 1 + below, column + 1)
    book.save(saved)
    return saved.getvalue()


def as_strict(sheets):
    with (
        zipfile.ZipFile(io.BytesIO(as_xlsx(sheets, iso_dates=True))) as usual,
        zipfile.ZipFile(saved := io.BytesIO(), "w") as strict,
    ):
        for name in usual.namelist():
            part = usual.read(name)
            for family in (b"spreadsheetml", b"officeDocument"):
                old = b"http://schemas.openxmlformats.org/%b/2006/" % family
                part = part.replace(old, b"http://purl.oclc.org/ooxml/%b/" % family)
            strict.writestr(name, part)
    return saved.getvalue()


def as_xls(sheets):
    book, saved = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for row, column, value, is_struck, below in _cells(rows):
            if isinstance(value, Corrected):
                runs = [(value.old, xlwt.easyfont("struck_out on")), (value.new, xlwt.Font())]
                sheet.write_rich_text(row, column, runs)
                continue
            shown = "h:mm" if isinstance(value, time) else "yyyy-mm-dd"
            style = _XLS_STYLES[is_struck, shown if isinstance(value, date | time) else "General"]
            if below:
                sheet.write_merge(row, row + below, column, column, value, style)
            else:
                sheet.write(row, column, value, style)
    book.save(saved)
    return saved.getvalue()


_XLS_STYLES = {
    (is_struck, shown): xlwt.easyxf("font: struck_out on" * is_struck, shown)
    for is_struck in (False, True)
    for shown in ("General", "h:mm", "yyyy-mm-dd")
}
_ODS_STYLE = (
    '<style:style style:name="struck"><style:text-properties '
    'style:text-line-through-style="solid"/></style:style>'
    '<style:style style:name="ce1" style:parent-style-name="struck"/>'
    '<style:style style:name="T1"><style:text-properties '
    'style:text-line-through-type="single"/></style:style>'
)


def as_ods(sheets):
    tables = []
    for title, rows in sheets.items():
        written = [["<table:table-cell/>"] * len(row) for row in rows]
        for row, column, *cell in _cells(rows):
            written[row][column] = _ods_cell(*cell)
        lines = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in written)
        tables.append(f"<table:table table:name={quoteattr(title)}>{lines}</table:table>")
    return ods_of("".join(tables))


def ods_of(tables):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}><office:automatic-styles>{_ODS_STYLE}"
            f"</office:automatic-styles><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return saved.getvalue()


def _ods_cell(value, is_struck, below):
    text = escape(str(value))
    if isinstance(value, Corrected):
        text = f'<text:span text:style-name="T1">{value.old}</text:span>{value.new}'
    if isinstance(value, time):
        typed = f'"time" office:time-value="PT{value:%HH%MM%S}S"'
    elif isinstance(value, date | datetime):
        typed = f'"date" office:date-value="{value.isoformat()}"'
    else:
        typed = f'"float" office:value="{value}"' if isinstance(value, int | float) else '"string"'
    more = ' table:style-name="ce1"' * is_struck + f' table:number-rows-spanned="{below + 1}"'
    inner = f"<text:p>{text}</text:p>"
    return f"<table:table-cell office:value-type={typed}{more}>{inner}</table:table-cell>"


WORKBOOKS = {"xlsx": as_xlsx, "strict": as_strict, "xls": as_xls, "ods": as_ods}
