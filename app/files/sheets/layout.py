"""Finds the table in each sheet: its kind, its header among the titles, and its rows."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import count

from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

from app.files.draft import Place
from app.files.sheets.columns import KINDS, Kind
from app.files.sheets.grid import Cell, Row, Sheet, as_flag, as_text, key_of
from app.files.sheets.headers import Match, match_header
from app.files.sheets.rows import is_note, is_units_row, with_units
from app.schemas.errors import InvalidInput, printable
from app.schemas.limits import too_long

HEADER_WITHIN = 50
"""Rows of titles and notes that may come before a header."""

_SHEET_NAMES: dict[Kind, str] = {
    "orders": "orders order ordersheet orderbook",
    "trucks": "trucks truck fleet vehicles mixers",
    "plants": "plants plant batchplants",
    "pumps": "pumps pump",
    "yards": "yards yard",
    "travel": "travel traveltimes distances roads",
    "settings": "settings setting",
}
_TELLTALES: dict[Kind, list[set[str]]] = {
    "orders": [{"volume", "start"}, {"id", "start", "customer"}, {"id", "volume", "customer"}],
    "travel": [{"from", "to", "minutes"}, {"from", "to", "km"}],
    "trucks": [{"id", "capacity"}],
}
"""The columns by which a sheet that has some other name is known."""
HELP_SHEET = "Help"
MOST_SETTINGS = 100
_LABELS = {"id", "customer", "mix", "name"}

Warn = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Table:
    kind: Kind
    sheet: Sheet
    header: Row
    columns: dict[int, Match]
    rows: list[Row]

    def place(self, row: Row, column: int | None = None) -> Place:
        if column is None:
            return Place(self.sheet.name, row.number)
        letter = xl_col_to_name(column) if column < 16_384 else str(column + 1)
        return Place(self.sheet.name, row.number, letter, as_text(self.header.at(column)) or None)

    def cells(self, *holds: str) -> list[Cell]:
        chosen = [at for at, match in self.columns.items() if match.column.holds in holds]
        return [cell for row in self.rows for at in chosen if (cell := row.at(at)) is not None]


def find_tables(sheets: list[Sheet], most: Mapping[str, int], warn: Warn) -> dict[Kind, Table]:
    """`most` is the number of items that a table of each kind may have."""
    named = {id(sheet): _kind_by_name(sheet) for sheet in sheets}
    tables: dict[Kind, Table] = {}
    for sheet in sheets:
        if not sheet.rows or sheet.name == HELP_SHEET:
            continue
        kind = kind_of(sheet)
        if kind is None or (not named[id(sheet)] and kind in named.values()):
            advice = " Pumps need an id and a reach." * (_kind_called(sheet) == "pumps")
            warn(f"Sheet {printable(sheet.name)} is not read.{advice}")
        elif kind in tables:
            both = f"{printable(tables[kind].sheet.name)} and {printable(sheet.name)}"
            message = f"Sheets {both} both hold {kind}. Give only the one to read the name {kind}."
            raise InvalidInput([(kind, message)])
        elif sheet.is_cut:
            cause = f"Sheet {printable(sheet.name)} has more than {len(sheet.rows):,} rows"
            raise InvalidInput(
                [(kind, f"{cause}, and the limit on {kind} is {most.get(kind, MOST_SETTINGS):,}.")]
            )
        else:
            tables[kind] = _table(kind, sheet, warn)
            if (items := len(tables[kind].rows)) > most.get(kind, MOST_SETTINGS):
                raise InvalidInput([(kind, too_long(items, most.get(kind, MOST_SETTINGS)))])
    if not tables:
        first = next((sheet for sheet in sheets if sheet.rows), None)
        raise _no_header("orders", first) if first else InvalidInput([("", "The file is empty.")])
    return tables


def kind_of(sheet: Sheet) -> Kind | None:
    return _kind_by_name(sheet) or (None if sheet.hidden else _kind_by_columns(sheet))


def _kind_by_name(sheet: Sheet) -> Kind | None:
    """A sheet called Pumps may as well be a price list, or the orders that are pumped."""
    kind = _kind_called(sheet)
    return None if kind == "pumps" and not _lists_pumps(sheet) else kind


def _lists_pumps(sheet: Sheet) -> bool:
    columns = _columns("pumps", _header("pumps", sheet)) if sheet.rows else {}
    return {"id", "reach"} <= {match.column.field for match in columns.values()}


def _kind_called(sheet: Sheet) -> Kind | None:
    key = key_of(sheet.name.removesuffix(".csv"))
    return next((kind for kind, names in _SHEET_NAMES.items() if key in names.split()), None)


def _kind_by_columns(sheet: Sheet) -> Kind | None:
    """The kind that explains most columns, of those whose telltale columns it has."""
    found: dict[Kind, int] = {}
    for kind, telltales in _TELLTALES.items():
        columns = _telling(kind, _header(kind, sheet))
        fields = {match.column.field for match in columns}
        if any(telltale <= fields for telltale in telltales):
            found[kind] = len(fields) + sum(not match.loose for match in columns)
    if not found:
        return "pumps" if _lists_pumps(sheet) else None
    return max(found, key=found.__getitem__)


def _header(kind: Kind, sheet: Sheet) -> Row:
    return max(sheet.rows[:HEADER_WITHIN], key=lambda row: len(_telling(kind, row)))


def _telling(kind: Kind, header: Row) -> list[Match]:
    """A letterhead has an Address and a Phone too, and an order sheet may have a Driver."""
    return [match for match in _columns(kind, header).values() if not match.column.everyday]


def _columns(kind: Kind, header: Row) -> dict[int, Match]:
    matches = {
        at: match for at, cell in enumerate(header.cells) if (match := match_header(kind, cell))
    }
    chosen = _surest({at: match.rather or match for at, match in matches.items()})
    return _surest({at: chosen.get(at, match) for at, match in matches.items()})


def _surest(matches: dict[int, Match]) -> dict[int, Match]:
    taken = {match.column for match in matches.values() if not match.loose}
    chosen = {at: m for at, m in matches.items() if not (m.loose and m.column in taken)}
    # A sheet often has a code and a name for one thing. Two different figures or times are refused.
    surest: dict[str, int] = {}
    for match in chosen.values():
        if match.column.field in _LABELS:
            surest[match.column.field] = min(match.rank, surest.get(match.column.field, match.rank))
    # Of everyday columns one is read, even where two have the same header.
    first: dict[str, int] = {}
    for at in sorted(chosen, key=lambda at: chosen[at].rank):
        if chosen[at].column.everyday:
            first.setdefault(chosen[at].column.field, at)
    return {
        at: m
        for at, m in chosen.items()
        if m.rank == surest.get(m.column.field, m.rank) and at == first.get(m.column.field, at)
    }


def _no_header(kind: Kind, sheet: Sheet) -> InvalidInput:
    wanted = ", ".join(column.field for column in KINDS[kind][:3])
    if kind == "orders":
        wanted = "Order No, Quantity and Start Time"
    row = _header(kind, sheet)
    seen = printable(" | ".join(map(as_text, row.filled[:20])), 150)
    cause = f"No header for {kind} was found, with names such as {wanted}. This row has: {seen}"
    return InvalidInput([(kind, f"{Place(sheet.name, row.number)}: {cause}")])


def _table(kind: Kind, sheet: Sheet, warn: Warn) -> Table:
    header = _header(kind, sheet)
    columns = _columns(kind, header)
    if not columns:
        raise _no_header(kind, sheet)
    if kind == "settings":
        return Table(kind, sheet, header, columns, sheet.rows)
    # Repeated headers are left out. Looking for their first name spares most rows a copy.
    names = header.filled
    below = [
        row
        for row in sheet.rows
        if row.number > header.number and (names[0] not in row.cells or row.filled != names)
    ]
    if below and is_units_row(below[0], columns):
        columns = with_units(columns, below.pop(0))
    rows = []
    for row in below:
        if is_note(row, header, columns, last=row is below[-1]):
            text = printable(as_text(row.filled[0]))
            warn(f"{Place(sheet.name, row.number)} is not read, being a note or total: {text}")
        else:
            rows.append(row)
    # In many offices' sheets, "Promised" heads a time.
    columns = {
        at: match
        for at, match in columns.items()
        if match.column.field != "promised"
        or all(row.at(at) is None or as_flag(row.at(at)) is not None for row in rows)
    }
    table = Table(kind, sheet, header, columns, rows)
    report_unread(table, warn)
    if hidden := sorted({row.number for row in rows}.intersection(sheet.hidden_rows)):
        warn(f"{Place(sheet.name, hidden[0])} is hidden. Hidden rows are read: {len(hidden)} here.")
    return table


def report_unread(table: Table, warn: Warn) -> None:
    # Most rows end before the first column that is not read, and need no look.
    first = next(at for at in count() if at not in table.columns)
    rests = (enumerate(row.cells[first:], first) for row in table.rows if len(row.cells) > first)
    used = {at for rest in rests for at, cell in rest if cell is not None}
    named = {at for at, cell in enumerate(table.header.cells) if cell is not None}
    for at in sorted((used | named) - table.columns.keys())[:100]:
        cause = "is not understood" if at in named else "has no header"
        match = match_header(table.kind, table.header.at(at))
        if match and any(match.column == other.column for other in table.columns.values()):
            cause = f"is not the one that gives the {match.column.field}"
        warn(f"{table.place(table.header, at)}: This column {cause}, and is not read.")
