"""What each sheet holds: orders, trucks, travel, or nothing of ours."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from app.files.choices import Choices
from app.files.sheets.columns import Kind
from app.files.sheets.grid import Row, Sheet, as_text
from app.files.sheets.header_rows import HEADER_WITHIN, TELLTALES, Header, Headers, is_wordy
from app.files.sheets.languages import pattern, phrase
from app.files.sheets.mapping import ColumnMapping, kind_called
from app.files.sheets.matrix import matrix_header
from app.files.sheets.places import Places, folded
from app.files.sheets.spelling import plain
from app.files.sheets.titles import speaks_of_travel, text_of

HELP_SHEET = "Help"
_STACKED: tuple[Kind, ...] = ("orders", "trucks")
"""The tables that one sheet may have under each other."""
_UNNAMED = re.compile(rf"{pattern('words.sheet')} ?[0-9]*")


class Sorter:
    def __init__(self, choices: Choices, places: Places) -> None:
        self.mapping, self._chosen = ColumnMapping(choices.columns), choices.sheet
        self._places = places

    def is_chosen(self, sheet: Sheet) -> bool:
        return self._chosen is not None and folded(sheet.name) == folded(self._chosen)

    def kind_of(self, sheet: Sheet) -> Kind | None:
        if not sheet.rows or (sheet.name == HELP_SHEET and not self.is_chosen(sheet)):
            return None
        if kind := self._kind_by_name(sheet):
            return kind
        if self.is_chosen(sheet):
            return self._kind_by_columns(sheet) or "orders"
        return None if sheet.hidden else self._kind_by_columns(sheet)

    def _kind_by_name(self, sheet: Sheet) -> Kind | None:
        """A sheet called Pumps may as well be a price list, or the orders that are pumped."""
        kind = kind_called(sheet)
        if kind == "pumps" and not self._lists_pumps(sheet):
            return None
        # In some languages it is also the name of the dispatch office.
        if kind == "traffic" and not self.lists_traffic(sheet):
            return None
        # The words for journeys and for driving times are the same in some languages.
        is_orders = kind == "travel" and self._best("orders", sheet).tells("orders")
        return None if is_orders and not self._best("travel", sheet).tells("travel") else kind

    def is_matrix(self, sheet: Sheet) -> bool:
        """Of a sheet of travel."""
        header = self._best("travel", sheet)
        is_list = header.tells("travel") or len(header.columns) == len(header.row.filled) == 2
        return not is_list and matrix_header(sheet) is not None

    def parts(self, sheet: Sheet, kind: Kind) -> Iterator[tuple[Kind, Sheet]]:
        """The sheet as one table, or as two where it has both orders and trucks."""
        starts = self._starts(sheet, kind) if kind in _STACKED else []
        if len({each for _, each in starts}) < 2:
            yield kind, sheet
            return
        rows: dict[Kind, list[Row]] = {each: [] for _, each in starts}
        holds, changes = starts[0][1], dict(starts)
        for row in sheet.rows:
            rows[holds := changes.get(row.number, holds)].append(row)
        yield from ((each, replace(sheet, rows=own)) for each, own in rows.items())

    def _starts(self, sheet: Sheet, kind: Kind) -> list[tuple[int, Kind]]:
        """The row at which each table begins, and its kind."""
        found: dict[int, tuple[int, Kind]] = {}
        for each in _STACKED:
            for header in Headers(each, sheet, self.mapping).others():
                fills_row = 2 * len(header.columns) >= len(header.row.filled)
                if header.tells(each) and (each == kind or fills_row):
                    # Its own kind wins a tie.
                    said = 2 * header.score + (each == kind), each
                    for number in (header.first, header.row.number):
                        found[number] = max(found.get(number, said), said)
        starts = [(number, found[number][1]) for number in sorted(found)]
        return starts if any(each == kind for _, each in starts) else []

    def _best(self, kind: Kind, sheet: Sheet) -> Header:
        return Headers(kind, sheet, self.mapping).best()

    def _lists_pumps(self, sheet: Sheet) -> bool:
        columns = self._best("pumps", sheet).columns.values()
        return {"id", "reach"} <= {match.column.field for match in columns}

    def lists_traffic(self, sheet: Sheet) -> bool:
        """Whether it has those columns, and no more that are another table's."""
        own = self._best("traffic", sheet)
        others = ((kind, self._best(kind, sheet)) for kind in TELLTALES)
        return own.tells("traffic") and all(own.named > h.named for k, h in others if h.tells(k))

    def _may_be_traffic(self, sheet: Sheet) -> bool:
        """Unless it has a name of its own, and nothing at its top speaks of traffic."""
        name = plain(sheet.name)
        if sheet.delimiter or self.is_chosen(sheet) or _UNNAMED.fullmatch(name):
            return True
        last = self._best("traffic", sheet).row.number
        top = (text_of(row) for row in sheet.rows[:HEADER_WITHIN] if row.number <= last)
        return any(map(phrase("sheets.traffic").search, (name, *top)))

    def _kind_by_columns(self, sheet: Sheet) -> Kind | None:
        """The kind that explains most columns, of those whose telltale columns it has."""
        headers = {kind: self._best(kind, sheet) for kind in TELLTALES}
        if told := [kind for kind, header in headers.items() if header.tells(kind)]:
            return max(told, key=lambda kind: headers[kind].score)
        if self._lists_pumps(sheet):
            return "pumps"
        if self.lists_traffic(sheet) and self._may_be_traffic(sheet):
            return "traffic"
        if any(match.chosen for match in headers["orders"].columns.values()):
            return "orders"
        return "travel" if self._is_headed_by_plants(sheet) else None

    def _is_headed_by_plants(self, sheet: Sheet) -> bool:
        """So may a price list be, so the sheet must also speak of driving."""
        if (header := matrix_header(sheet)) is None:
            return False
        top = [row for row in sheet.rows[:HEADER_WITHIN] if row.number <= header.number]
        names = [as_text(cell) for cell in header.cells[1:] if cell is not None]
        titles = [sheet.name, *(row.text for row in top if is_wordy(row) or row is header)]
        return any(map(self._places.find, names)) and any(map(speaks_of_travel, titles))
