"""Delimited text as a sheet."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from app.files.sheets.columns import KINDS
from app.files.sheets.extent import Extent
from app.files.sheets.grid import Cell, Row, Sheet, tidy
from app.files.sheets.header_rows import HEADER_WITHIN
from app.files.sheets.headers import match_header
from app.schemas.errors import InvalidInput

LONGEST_LINE = 1_000_000
_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,; \t]*(\r\n|\r|\n)', re.IGNORECASE)


def read_csv(text: str, name: str, extent: Extent) -> Sheet:
    if _has_a_long_line(text):
        raise InvalidInput([("", f"A line has more than {LONGEST_LINE:,} characters.")])
    if declared := _DECLARED.match(text):
        # The line still counts, so that row numbers are those of a text editor.
        delimiter, text = declared[1], text[declared.start(2) :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fit(text[:50_000], mark))

    def read(text: str) -> Sheet:
        rows = _rows(text, delimiter, name)
        return extent.read_on(Sheet(name, list(islice(rows, HEADER_WITHIN)), delimiter), rows)

    try:
        return read(text)
    except InvalidInput:
        # Columns that were lined up by hand have spaces after their closing quotes.
        return read(re.sub(rf'" +(?={re.escape(delimiter)}|\r|\n|$)', '"', text))


def _has_a_long_line(text: str) -> bool:
    start = 0
    while (end := start + LONGEST_LINE + 1) <= len(text):
        if not (start := max(text.rfind(mark, start, end) for mark in "\r\n") + 1):
            return True
    return False


def _fit(text: str, delimiter: str) -> tuple[int, int]:
    """The right delimiter splits some row into the most names that we know.

    With fewer than two, it is the one that splits the rows most evenly.
    """
    most, widths = 0, Counter[int]()
    with suppress(InvalidInput):
        for row in islice(_rows(text, delimiter, "", strict=False), HEADER_WITHIN):
            widths[len(row.cells)] += 1
            for kind in KINDS:
                most = max(most, sum(bool(match_header(kind, c)) for c in row.filled[:200]))
    return max(most, 1), max(((width - 1) * rows for width, rows in widths.items()), default=0)


class _Lines:
    """A file's lines, in which a bare `"` for ditto is quoted so that it opens no quotation."""

    def __init__(self, text: str, delimiter: str) -> None:
        self._lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None)
        self._delimiter = delimiter
        self.width = 0
        """Of the row before, if the next line begins a row. Otherwise 0."""

    def __iter__(self) -> Iterator[str]:
        for line in self._lines:
            width, self.width = self.width, 0
            cells = line.rstrip("\n").split(self._delimiter) if width and '"' in line else []
            if cells and len(cells) == width and all(c == '"' or '"' not in c for c in cells):
                line = line.replace('"', '""""')
            yield line


def _rows(text: str, delimiter: str, name: str, strict: bool = True) -> Iterator[Row]:
    lines, number, width = _Lines(text, delimiter), 0, 0
    # A long table repeats a few thousand texts, which then also share their memory.
    tidied: Callable[[str], Cell] = lru_cache(maxsize=20_000)(tidy)
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        for number, cells in enumerate(reader, start=1):
            width = lines.width = len(cells) if len(cells) > 1 else width
            if cells and any(values := list(map(tidied, cells))):
                yield Row(number, values)
    except (csv.Error, ValueError) as error:
        cause = f"A quotation mark is unclosed or out of place, or a cell is too long ({error})."
        raise InvalidInput([("", f"Sheet {name}, row {number + 1}: {cause}")]) from None
