"""Rows under a header that are not items: units, notes, rules and totals."""

from __future__ import annotations

import re

from app.files.sheets.grid import Cell, Row, as_text, key_of
from app.files.sheets.headers import Match, is_remark
from app.files.sheets.statuses import status_of
from app.files.sheets.units import UNITS, is_unit
from app.schemas.resources import WITHDRAWN

_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|totaal|totale|sum|summe|gesamt)\b", re.IGNORECASE)
_RULE = re.compile("[-=_+:` ]+")
_COMMENT = re.compile(r"#(\s|$)|//")
_MAY_OPEN_A_NOTE = re.compile(
    "|".join(each.pattern for each in (_TOTAL, _RULE, _COMMENT)), re.IGNORECASE
)


def is_units_row(row: Row, columns: dict[int, Match]) -> bool:
    """Whether it has a unit where a figure belongs, and no figure or time anywhere."""
    measured = (row.at(at) for at, match in columns.items() if match.column.holds in UNITS)
    return any(isinstance(cell, str) and is_unit(cell) for cell in measured) and all(
        isinstance(cell, str) and (is_unit(cell) or is_remark(cell) or not re.search(r"\d", cell))
        for cell in row.filled
    )


def with_units(columns: dict[int, Match], row: Row) -> dict[int, Match]:
    """Two units for one column make one that is not known, so that its figures are refused."""

    def with_unit(match: Match, text: str) -> Match:
        unit = text.strip("()[] ")
        if match.column.holds not in UNITS or is_remark(unit):
            return match
        sizes = UNITS[match.column.holds]
        agree = not match.unit or sizes.get(key_of(match.unit)) == sizes.get(key_of(unit))
        return match._replace(unit=unit if agree else f"both {match.unit} and {unit}")

    return {at: with_unit(match, as_text(row.at(at))) for at, match in columns.items()}


def is_note(row: Row, header: Row, columns: dict[int, Match], last: bool) -> bool:
    if _is_plainly_an_item(row.cells):
        return False
    filled = row.filled
    first = as_text(filled[0])
    if _COMMENT.match(first) or all(_RULE.fullmatch(as_text(cell)) for cell in filled):
        return True
    if len(filled) == 1 and len(header.filled) > 2:
        held = {m.column.holds for at, m in columns.items() if row.at(at) is not None}
        is_sum = last and held == {"volume"}
        if is_sum or " " in first or first.startswith("#") or first.rstrip(":").isalpha():
            return True
    timed = any(
        row.at(at) is not None
        for at, m in columns.items()
        if m.column.holds == "time" and row.at(at) != first
    )
    is_total = bool(_TOTAL.match(first)) and not timed and len(filled) < len(header.filled)
    return is_total and not _needs_no_start(row, columns)


def _needs_no_start(row: Row, columns: dict[int, Match]) -> bool:
    cells = {match.column.field: row.at(at) for at, match in columns.items()}
    return cells.get("after") is not None or status_of(cells.get("status")) in WITHDRAWN


def _is_plainly_an_item(cells: list[Cell]) -> bool:
    """A quick test that most rows of a long table pass, and no note."""
    is_full = len(cells) > 1 and cells[1] is not None
    return is_full and isinstance(cells[0], str) and not _MAY_OPEN_A_NOTE.match(cells[0])
