"""Delimited text as a sheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import islice

from app.files.sheets.columns import KINDS
from app.files.sheets.extent import Extent
from app.files.sheets.grid import Cell, Row, Sheet, tidy
from app.files.sheets.headers import match_header
from app.files.sheets.layout import HEADER_WITHIN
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
        delimiter = max(_DELIMITERS, key=lambda mark: _headers_found(text[:50_000], mark))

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


def _headers_found(text: str, delimiter: str) -> int:
    """The right delimiter is the one that splits some row into the most names that we know."""
    most = 0
    with suppress(InvalidInput):
        for row in islice(_rows(text, delimiter, "", strict=False), HEADER_WITHIN):
            for kind in KINDS:
                most = max(most, sum(bool(match_header(kind, c)) for c in row.filled[:200]))
    return most


def _rows(text: str, delimiter: str, name: str, strict: bool = True) -> Iterator[Row]:
    lines, number = io.StringIO(text.replace("\r\r\n", "\n"), newline=None), 0
    # A long table repeats a few thousand texts, which then also share their memory.
    tidied: Callable[[str], Cell] = lru_cache(maxsize=20_000)(tidy)
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
        for number, cells in enumerate(reader, start=1):
            if cells and any(values := list(map(tidied, cells))):
                yield Row(number, values)
    except (csv.Error, ValueError) as error:
        cause = f"A quotation mark is unclosed or out of place, or a cell is too long ({error})."
        raise InvalidInput([("", f"Sheet {name}, row {number + 1}: {cause}")]) from None
