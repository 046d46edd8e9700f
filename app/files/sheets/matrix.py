"""Travel as a matrix: places down its first column and along its header."""

from __future__ import annotations

from itertools import pairwise

from app.files.draft import Draft
from app.files.sheets.columns import COLUMNS
from app.files.sheets.grid import Row, Sheet, as_text
from app.files.sheets.header_rows import HEADER_WITHIN
from app.files.sheets.headers import BRACKETED, Match, match_header
from app.files.sheets.mapping import ColumnMapping
from app.files.sheets.numbers import rough_number
from app.files.sheets.spelling import key_of, words_of
from app.files.sheets.table import Block, Table
from app.files.sheets.units import UNITS

_TRAVEL = COLUMNS["travel"]


def matrix_header(sheet: Sheet) -> Row | None:
    """The first row that has a name over each cell of the next, some of which are figures."""
    for row, below in pairwise(sheet.rows[:HEADER_WITHIN]):
        _, *cells = (at for at, cell in enumerate(below.cells) if cell is not None)
        figures = [at for at in cells if rough_number(below.at(at)) is not None]
        if figures and all(row.at(at) is not None for at in cells):
            return row
    return None


def matrix_table(sheet: Sheet, mapping: ColumnMapping, draft: Draft) -> Table:
    """Its first column is `from`, and each of the others has a `place`."""
    header = matrix_header(sheet)
    assert header is not None
    above = [row for row in sheet.rows if row.number < header.number]
    below = [row for row in sheet.rows if row.number > header.number]
    first = next(at for at, cell in enumerate(below[0].cells) if cell is not None)
    table = Table(
        "travel",
        sheet,
        header,
        {first: Match(_TRAVEL["from"], False)},
        [],
        above,
        [Block.first(header, max(len(row.cells) for row in sheet.rows))],
    )
    table.read_as.update({row.number: "title" for row in above})
    table.read_as[header.number] = "header"
    for row in below:
        if len(row.filled) > 1 and row.cells != header.cells:
            table.rows.append(row)
        else:
            table.others.append(row)
            table.read_as[row.number] = "note"
    table.unread.update(dict.fromkeys(mapping.leaves_out("travel", sheet, header), ""))
    chosen = {at: m for at, m in mapping.matches("travel", sheet, header).items() if m.chosen}
    usual = _measure([as_text(header.at(first)), *(row.text for row in above), sheet.name])
    for at, name in enumerate(map(as_text, header.cells)):
        has_figures = any(rough_number(row.at(at)) is not None for row in table.rows)
        if at <= first or not name or at in table.unread or not has_figures:
            continue
        own = _measure(BRACKETED.findall(name))
        match = chosen.get(at) or own or usual or Match(_TRAVEL["minutes"], False)
        if match.column.field == "km" and not (match.unit or match.chosen):
            cause = "These could be kilometres or miles, or minutes. Give the unit in a title."
            draft.fail(table.column_path(at), cause, table.head(at))
        table.columns[at] = match._replace(place=BRACKETED.sub("", name).strip() if own else name)
    return table


def _measure(texts: list[str]) -> Match | None:
    """What the first of them that speaks of it says that the figures are."""
    words = [word for text in texts for word in words_of(text[:300]) if len(word) > 1]
    for word in words:
        for field in ("minutes", "km"):
            if word in UNITS["km" if field == "km" else "minutes"] and word != "mi":
                return Match(_TRAVEL[field], False, word)
    singular = (
        match_header("travel", key_of(w).removesuffix(end)) for w in words for end in ("s", "en")
    )
    return next((match for match in singular if match and match.column.field == "km"), None)
