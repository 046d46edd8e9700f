"""An OpenDocument spreadsheet, read row by row. odfpy would build all of it in memory first."""

from __future__ import annotations

import re
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from app.files.sheets.grid import UNCALCULATED, Cell, Money, Percentage
from app.files.sheets.workbooks.pages import (
    LONGEST_CELL,
    CellCount,
    Merge,
    Page,
    Runs,
    Stored,
    with_unit,
)

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SPACING = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}

Events = Iterator[tuple[str, Element]]


def ods_pages(archive: zipfile.ZipFile, count: CellCount) -> Iterator[Page]:
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for _, element in iterparse(archive.open("styles.xml")):
            styles.note(element)
    events: Events = iterparse(archive.open("content.xml"), ("start", "end"))
    for event, element in events:
        if event == "end":
            styles.note(element)
            if element.tag == f"{_TABLE}table-row":  # Of a sheet that was not read to its end.
                element.clear()
        elif element.tag == f"{_TABLE}table":
            is_hidden = element.get(f"{_TABLE}style-name") in styles.hiding
            page = Page(element.get(f"{_TABLE}name", ""), is_hidden)
            page.rows = _Table(page, styles, count).rows(events)
            yield page


class _Styles:
    def __init__(self) -> None:
        self.hiding: set[str] = set()
        self._strikes: dict[str | None, bool] = {}
        self._parents: dict[str | None, str | None] = {}
        self._by_rule: dict[str | None, list[str | None]] = {}

    def note(self, style: Element) -> None:
        if style.tag != f"{_STYLE}style":
            return
        name = style.get(f"{_STYLE}name", "")
        self._parents[name] = style.get(f"{_STYLE}parent-style-name")
        for part in style:
            # LibreOffice writes either of the two, or both.
            lines = {part.get(f"{_STYLE}text-line-through-{of}") for of in ("style", "type")}
            if lines != {None}:
                self._strikes[name] = "none" not in lines
            if part.get(f"{_TABLE}display") == "false":
                self.hiding.add(name)
            if part.tag == f"{_STYLE}map":
                self._by_rule.setdefault(name, []).append(part.get(f"{_STYLE}apply-style-name"))

    def strikes(self, name: str | None, otherwise: bool = False) -> bool:
        for _ in range(20):  # Parents may form a ring.
            if name is None or name in self._strikes:
                break
            name = self._parents.get(name)
        return self._strikes.get(name, otherwise)

    def strikes_by_rule(self, name: str | None) -> bool:
        return any(map(self.strikes, self._by_rule.get(name, ())))


class _Table:
    def __init__(self, page: Page, styles: _Styles, count: CellCount) -> None:
        self._page, self._styles, self._count = page, styles, count
        self._column_ends: list[int] = []
        self._column_styles: list[str | None] = []

    def rows(self, events: Events) -> Iterator[tuple[int, list[Stored]]]:
        number = 1
        for event, element in events:
            if event != "end":
                continue
            if element.tag == f"{_TABLE}table":
                return
            if element.tag == f"{_TABLE}table-column":
                before = self._column_ends[-1] if self._column_ends else 0
                self._column_ends.append(before + _count(element, "columns-repeated"))
                self._column_styles.append(element.get(f"{_TABLE}default-cell-style-name"))
            elif element.tag == f"{_TABLE}table-row":
                cells, repeats = self._cells(element, number), _count(element, "rows-repeated")
                is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
                element.clear()
                for each in range(number, number + repeats) if cells else ():
                    self._page.hidden_rows += [each] * is_hidden
                    yield each, cells
                number += repeats

    def _cells(self, row: Element, number: int) -> list[Stored]:
        stored: list[Stored] = []
        at = 0
        for cell in row:
            repeats = _count(cell, "columns-repeated")
            if cell.tag == f"{_TABLE}table-cell" and (len(cell) or _has_value(cell)):
                self._count.add(repeats - 1)
                own = cell.get(f"{_TABLE}style-name") or row.get(f"{_TABLE}default-cell-style-name")
                for column in range(at, at + repeats):
                    stored.append(self._cell(cell, column, own or self._column_style(column)))
                if (height := _count(cell, "rows-spanned")) > 1:
                    self._page.merges.append(Merge(at, number, number + height - 1))
            at += repeats
        return [cell for cell in stored if cell[1] != []]

    def _column_style(self, column: int) -> str | None:
        position = bisect_right(self._column_ends, column)
        return self._column_styles[position] if position < len(self._column_styles) else None

    def _cell(self, cell: Element, column: int, style: str | None) -> Stored:
        is_struck = self._styles.strikes(style)
        self._page.strikes_by_rule |= self._styles.strikes_by_rule(style)
        runs: Runs = []
        for paragraph in cell.findall(f"{_TEXT}p"):
            runs += [("\n", False)] * bool(runs)
            self._add_runs(paragraph, is_struck, runs)
        value = _value(cell, "".join(text for text, _ in runs))
        return column, runs if value is None else value, is_struck

    def _add_runs(self, element: Element, is_struck: bool, runs: Runs) -> None:
        if element.tag == f"{_TEXT}span":
            is_struck = self._styles.strikes(element.get(f"{_TEXT}style-name"), is_struck)
        length = min(int(element.get(f"{_TEXT}c", 1)), LONGEST_CELL + 1)
        self._count.add(length // 100)
        runs.append((_SPACING.get(element.tag, "") * length + (element.text or ""), is_struck))
        for inner in element:
            self._add_runs(inner, is_struck, runs)
            runs.append((inner.tail or "", is_struck))


def _count(element: Element, of: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{of}", 1)))


def _has_value(cell: Element) -> bool:
    return f"{_OFFICE}value-type" in cell.attrib or f"{_TABLE}formula" in cell.attrib


def _value(cell: Element, shown: str) -> Cell:
    """None where its text is its value."""
    match cell.get(f"{_OFFICE}value-type"):
        case "float" | "percentage":
            number = float(cell.attrib[f"{_OFFICE}value"])
            if re.fullmatch("0[0-9]+", shown) and int(shown) == number:
                return shown
            if cell.get(f"{_OFFICE}value-type") == "percentage":
                return Percentage(number)
            return with_unit(number, shown.lstrip("-0123456789.,\xa0 "))
        case "currency":
            return Money(cell.attrib[f"{_OFFICE}value"])
        case "date":
            return datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]).replace(tzinfo=None)
        case "time":
            return _duration(cell.attrib[f"{_OFFICE}time-value"])
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value") == "true"
        case None if f"{_TABLE}formula" in cell.attrib and not len(cell):
            return UNCALCULATED
    return None if shown else cell.get(f"{_OFFICE}string-value")


def _duration(text: str) -> Cell:
    if not (found := _DURATION.fullmatch(text)):
        return text
    days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    return -length if found[1] else length
