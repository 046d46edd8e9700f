"""The meaning of a sheet's columns: what the user says, or else what their headers do."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from app.files.sheets.columns import COLUMNS, KINDS, Kind
from app.files.sheets.grid import Cell, Row, Sheet, as_text, key_in, letter_of
from app.files.sheets.headers import BRACKETED, Match, match_header, surest, with_remarks
from app.files.sheets.languages import meanings
from app.files.sheets.spelling import key_of
from app.files.sheets.units import UNITS
from app.schemas.errors import FieldError, path_of, printable, refuse, suggestion

MOST_COLUMNS = 500
"""No column further to the right is given a meaning."""
_LEAVE_OUT = ("", "ignore")
_FIELDS = sorted({column.field for columns in KINDS.values() for column in columns})


def kind_called(sheet: Sheet) -> Kind | None:
    called = meanings("sheets").get(key_of(sheet.name.removesuffix(".csv")))
    return next((kind for kind in KINDS if kind == called), None)


class ColumnMapping:
    """A key is a header or a column's letter, with `Sheet!` in front if it is for one sheet."""

    def __init__(self, said: Mapping[str, str | None]) -> None:
        """Raises `InvalidInput` for a field that no sheet has."""
        self._said = {key: (value or "").strip() for key, value in said.items()}
        self._by_spelling = {key_of(key): key for key in said if key_of(key)}
        self._used: set[str] = set()
        self._headers: set[str] = set()
        refuse([FieldError(_path(key), cause) for key, cause in self._unknown_fields()])

    def matches(self, kind: Kind, sheet: Sheet, header: Row) -> dict[int, Match]:
        """The columns that are read, if that row is the header of that kind of table."""
        found = {
            at: match
            for at, cell in enumerate(header.cells[:MOST_COLUMNS])
            if (match := match_header(kind, cell))
        }
        for at, key in self.keys_in(kind, sheet, header).items():
            found.pop(at, None)
            if self._said[key] not in _LEAVE_OUT:
                found[at] = _chosen(kind, self._said[key], header.at(at))
        return surest(dict(sorted(found.items())))

    def keys_in(self, kind: Kind, sheet: Sheet, header: Row) -> dict[int, str]:
        """By column, the key that speaks of it."""
        if not self._said:
            return {}
        # A mapping is mostly for orders, and must not take "Plant" away from a sheet of plants.
        # A sheet called Traffic may be the dispatch office's, with its orders.
        called = kind_called(sheet)
        is_apart = called not in (None, "orders") and sheet.delimiter is None
        is_apart = is_apart and (called != "traffic" or kind == "traffic")
        width = min(max(len(row.cells) for row in (header, *sheet.rows[:100])), MOST_COLUMNS)
        headers = {as_text(cell) for cell in header.filled}
        found = {}
        for at in range(width):
            text, letter = as_text(header.at(at)), letter_of(at)
            letters = [letter] * (letter not in headers)
            spelt = self._by_spelling.get(key_in(header.at(at)), "")
            keys = [f"{sheet.name}!{name}" for name in (*letters, text) if name]
            if not (is_apart and match_header(kind, header.at(at))):
                keys += [*letters * (not is_apart), text, spelt * (not _is_letter(spelt))]
            key = next((key for key in keys if key and key in self._said), None)
            if key and (self._said[key] in _LEAVE_OUT or _field(self._said[key]) in COLUMNS[kind]):
                found[at] = key
        return found

    def leaves_out(self, kind: Kind, sheet: Sheet, header: Row) -> list[int]:
        """For a header that is read. Its keys then count as used."""
        keys = self.keys_in(kind, sheet, header)
        self._used.update(keys.values())
        self._headers.update(map(as_text, header.filled[:MOST_COLUMNS]))
        return [at for at, key in keys.items() if self._said[key] in _LEAVE_OUT]

    def check_all_used(self) -> None:
        """A mistyped header would otherwise leave its column unread."""
        unused = (key for key in self._said if key not in self._used)
        refuse([FieldError(_path(key), self._why_unused(key)) for key in unused])

    def _why_unused(self, key: str) -> str:
        if key in self._headers:
            return f"This column's table has no field {printable(_field(self._said[key]))}."
        return "No table that is read has this column." + suggestion(key, self._headers)

    def _unknown_fields(self) -> Iterator[tuple[str, str]]:
        for key, value in self._said.items():
            if value not in _LEAVE_OUT and _field(value) not in _FIELDS:
                turned = " Give the header first, and then its field." * (key in _FIELDS)
                hint = suggestion(_field(value), _FIELDS) or turned
                yield key, f"There is no field {printable(_field(value))}.{hint}"


def _path(key: str) -> str:
    return path_of(["columns", key])


def _is_letter(key: str) -> bool:
    return bool(re.fullmatch("[A-Z]", key))


def _field(value: str) -> str:
    return BRACKETED.sub("", value).strip()


def _chosen(kind: Kind, value: str, header: Cell) -> Match:
    """A unit in the value counts before one in the header, which counts only if it is known."""
    match = Match(COLUMNS[kind][_field(value)], False, chosen=True)
    usual = match_header(kind, header)
    stated = with_remarks(match, as_text(header)[:100])
    sizes = next((sizes for measure, sizes in UNITS.items() if measure == match.column.holds), {})
    if usual and usual.column.holds == match.column.holds and key_of(usual.unit) in sizes:
        stated = stated._replace(unit=usual.unit)
    match = match._replace(unit=stated.unit * (key_of(stated.unit) in sizes), clock=stated.clock)
    said = with_remarks(match._replace(unit=""), value)
    if match.column.field == "travel_from":
        return match._replace(place=said.unit)
    return said._replace(unit=said.unit or match.unit)
