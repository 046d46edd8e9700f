"""Finds the rows that head a sheet's tables, among its titles and items."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise, zip_longest
from typing import NamedTuple

from app.files.sheets.columns import Kind
from app.files.sheets.grid import Cell, Row, Sheet, as_text, key_in
from app.files.sheets.headers import BRACKETED, Match, is_remark, match_header
from app.files.sheets.languages import keys
from app.files.sheets.mapping import MOST_COLUMNS, ColumnMapping
from app.files.sheets.units import UNITS, is_same_unit, is_unit

HEADER_WITHIN = 50
"""Rows of titles and notes that may come before a header."""

TELLTALES: dict[Kind, list[set[str]]] = {
    "orders": [{"volume", "start"}, {"id", "start", "customer"}, {"id", "volume", "customer"}],
    "travel": [{"from", "to", "minutes"}, {"from", "to", "km"}],
    "trucks": [{"id", "capacity"}],
}
"""The columns by which a table is known, whatever its sheet is called."""
_OF_TRAFFIC = [{time, factor} for time in ("start", "period") for factor in ("factor", "extra")]
"""Rates of pay have these columns too, so they do not make a sheet traffic by themselves."""
_FIGURE = re.compile(r"[-+]?[.,]?[0-9]")
_NO_HEADER = Row(0, [])


class Header(NamedTuple):
    row: Row
    """With the names of both rows, if it has two, and the lower one's number."""
    first: int
    """The number of its upper row."""
    columns: dict[int, Match]
    named: int
    """How many of its names are known. A column that is mapped by its letter is so in any row."""

    @property
    def telling(self) -> list[Match]:
        """A letterhead has an Address and a Phone too, and an order sheet may have a Driver."""
        return [m for m in self.columns.values() if m.chosen or not m.column.everyday]

    @property
    def score(self) -> int:
        fields = {match.column.field for match in self.telling}
        return len(fields) + sum(not match.loose for match in self.telling)

    def tells(self, kind: Kind) -> bool:
        fields = {match.column.field for match in self.telling}
        telltales = _OF_TRAFFIC if kind == "traffic" else TELLTALES.get(kind, ())
        return any(telltale <= fields for telltale in telltales)


def is_wordy(row: Row) -> bool:
    """Whether it has no figure, time or date. Nearly every item fails this at its first try."""
    for cell in reversed(row.cells):
        if cell is not None and (not isinstance(cell, str) or _FIGURE.match(cell)):
            return False
    return True


class Headers:
    """Of one sheet, if it is read as one kind of table."""

    def __init__(self, kind: Kind, sheet: Sheet, mapping: ColumnMapping) -> None:
        self._kind, self._sheet, self._mapping = kind, sheet, mapping
        self._by_letter = mapping.keys_in(kind, sheet, _NO_HEADER)

    def best(self) -> Header:
        """Among the first rows. With no name that we know, it is the one that looks the part."""
        rows = self._sheet.rows[:HEADER_WITHIN]
        pairs = [header for pair in pairwise(rows) if (header := self._joined(*pair))]
        paired = {number for header in pairs for number in (header.first, header.row.number)}
        found = pairs + [self._single(row) for row in rows if row.number not in paired]
        best = max(found, key=lambda header: (header.named, -header.first))
        if best.named > 1 or (best.named and self._kind == "settings"):
            return best
        # One known word is as likely in a title or an item as in a header.
        likely = self._by_looks(rows)
        is_as_wide = is_wordy(best.row) and len(best.row.filled) >= len(likely.filled)
        return best if best.named and is_as_wide else self._single(likely)

    def all(self) -> list[Header]:
        """In their order in the sheet."""
        best = self.best()
        found = {best.first: best}
        taken = {best.first, best.row.number}
        for header in self.others():
            names = {header.first, header.row.number}
            is_repeat = header.row.filled == best.row.filled
            if taken.isdisjoint(names) and (is_repeat or self._heads_a_table(header)):
                found[header.first] = header
                taken |= names
        return [found[first] for first in sorted(found)]

    def others(self) -> Iterator[Header]:
        """Every row, or pair of rows, that could be a header."""
        for row, below in zip_longest(self._sheet.rows, self._sheet.rows[1:]):
            if is_wordy(row):
                yield (below and self._joined(row, below)) or self._single(row)

    def _heads_a_table(self, header: Header) -> bool:
        signs = header.tells(self._kind), header.named >= 3
        return sum([*signs, 2 * header.named >= len(header.row.filled)]) >= 2

    def _by_looks(self, rows: list[Row]) -> Row:
        """The first of the widest rows of words that are above every wide row of figures."""
        widest = max(len(row.filled) for row in rows)
        items = (row for row in rows if not is_wordy(row) and 2 * len(row.filled) > widest)
        first_item = next(items, rows[-1])
        above = [row for row in rows if is_wordy(row) and row.number <= first_item.number]
        wide = [row for row in above if 2 * len(row.filled) > widest]
        return max(wide, key=lambda row: len(row.filled), default=_NO_HEADER)

    def _single(self, row: Row) -> Header:
        keys = self._mapping.keys_in(self._kind, self._sheet, row)
        mapped = {at for at, key in keys.items() if self._by_letter.get(at) != key}
        known = (match_header(self._kind, cell) for cell in row.cells[:MOST_COLUMNS])
        named = mapped | {at for at, m in enumerate(known) if m and not m.column.everyday}
        columns = self._mapping.matches(self._kind, self._sheet, row)
        return Header(row, row.number, columns, len(named))

    def _joined(self, upper: Row, lower: Row) -> Header | None:
        """Where two rows name the columns together: "Start" over "Time", or "Qty" over "m3"."""
        if not (is_wordy(upper) and is_wordy(lower)) or upper.cells == lower.cells:
            return None
        has_units = any(is_unit(as_text(cell)) for cell in lower.filled)
        is_next = lower.number == upper.number + 1 and len(lower.filled) > 1
        is_title = len(upper.filled) == 1 and upper.at(0) is not None
        if not (has_units or is_next) or is_title:
            return None
        alone = [self._single(row).named for row in (upper, lower)]
        if not is_next and alone[1] > 2:  # A table with no rows, and then another.
            return None
        names, joints = self._joined_names(upper, lower)
        header = self._single(Row(lower.number, names))._replace(first=upper.number)
        # "Order" over "Date" is known, and yet is one name fewer than either row has.
        may_lose = joints > 1 or bool(lower.marks.merged)
        belong_together = (joints or may_lose) and header.named >= max(*alone, 1) - may_lose
        says_more = header.named > max(alone) and alone[1] > 1
        return header if belong_together or says_more else None

    def _joined_names(self, upper: Row, lower: Row) -> tuple[list[Cell], int]:
        """Also how many of them need both rows."""
        names: list[Cell] = []
        group, joints = None, 0
        for at in range(min(max(len(upper.cells), len(lower.cells)), MOST_COLUMNS)):
            top, bottom = upper.at(at), lower.at(at)
            # A name that is merged or centred over several columns is kept in the first.
            group = top or (group if bottom else None)
            is_spread = top is None or (upper.at(at + 1) is None and lower.at(at + 1) is not None)
            joint = self._joint_name(as_text(group), as_text(bottom), is_spread)
            joints += joint is not None and (top is not None or joints > 0)
            names.append(joint or self._either_name(top, bottom))
        return names, joints

    def _joint_name(self, top: str, bottom: str, is_spread: bool) -> str | None:
        """If the two belong together."""
        if not (key_in(top) and key_in(bottom)):
            return None
        above, below = (match_header(self._kind, text) for text in (top, bottom))
        if above and (is_remark(bottom) or (is_unit(bottom) and above.column.holds in UNITS)):
            unit = bottom.strip("()[] ")
            if above.unit and is_unit(unit) and not is_same_unit(above.unit, unit):
                # Two units make one that is not known, so that its figures are refused.
                unit, top = f"both {above.unit} and {unit}", BRACKETED.sub("", top).strip()
            return f"{top} ({unit})"
        if match_header(self._kind, f"{top} {bottom}"):
            return f"{top} {bottom}"
        if above and not below and is_spread and above.column.field == "travel_minutes":
            return f"{top} ({bottom})"  # Plants, as it seems.
        return bottom if above and below and above.column == below.column else None

    def _either_name(self, top: Cell, bottom: Cell) -> Cell:
        if top is None or bottom is None or top == bottom:
            return bottom or top
        both, above = f"{top} {bottom}", match_header(self._kind, top)
        if keys("words.price").intersection(map(key_in, (top, bottom))):
            return both
        if match_header(self._kind, bottom):
            return bottom
        if above and above.column.holds in UNITS:
            return f"{top} ({bottom})"  # A unit that we do not know, which is refused.
        return top if above else both
