"""What the words around a table say of it: its day, and its units."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from itertools import pairwise
from typing import NamedTuple

from app.files.draft import Draft
from app.files.sheets.dates import DATE, DateFormat, readings, weekdays_in
from app.files.sheets.grid import Row, as_text
from app.files.sheets.headers import Match, match_header
from app.files.sheets.languages import keys, meanings, pattern, phrase
from app.files.sheets.spelling import key_of, plain, words_of
from app.files.sheets.table import Table
from app.files.sheets.units import is_same_unit
from app.schemas.errors import printable

LONGEST = 300
"""Characters of a title that are looked at."""
_FAR_DAYS = 400
_LEAD = re.compile(rf"(?:\W+|{pattern('words.heading', 'words.filler')}(?![a-z]))*")
_IN = rf"(?:(?<![a-z]){pattern('words.in')} |\( ?)"
_UNITS = {
    "m3": re.compile(rf"(?<![a-z0-9])(?<![0-9] ){pattern('units.m3')}(?![a-z0-9])"),
    "yd3": re.compile(
        rf"(?:(?<![a-z0-9])(?<![0-9] ){pattern('units.yd3')}|{_IN}yards)(?![a-z0-9]| 20[0-9][0-9])"
    ),
    **{
        unit: re.compile(rf"{_IN}{pattern(f'units.{unit}')}(?![a-z0-9])")
        for unit in ("minutes", "hours", "km", "miles")
    },
}
"""A volume's unit after a figure is only that figure's. "Yard" and "hours" need an "in"."""
_OF_VOLUME, _OF_TIME, _OF_DISTANCE = ("m3", "yd3"), ("minutes", "hours"), ("km", "miles")


class Mention(NamedTuple):
    """A day that a title names."""

    found: re.Match[str] | None
    """Of `DATE`, unless it is only a weekday."""
    weekday: int | None
    leads: bool
    """Whether it stands at the start, as in a heading."""


def text_of(row: Row) -> str:
    """As `plain` gives it, without what is struck through."""
    kept = (cell for at, cell in enumerate(row.cells[:50]) if at not in row.marks.struck)
    cells = (cell.date() if isinstance(cell, datetime) else cell for cell in kept)
    return plain(" ".join(as_text(cell)[:LONGEST] for cell in cells)[:LONGEST])


def is_only_a_day(row: Row) -> bool:
    text = text_of(row)
    found = DATE.search(text)
    return bool(found and _LEAD.fullmatch(text[: found.start()] + text[found.end() :]))


def days_in(text: str, form: DateFormat) -> list[Mention]:
    """Not the day on which it was printed, nor a phone number or "Page 1/2"."""
    mentions, since, has_dates = [], 0, False
    for found in DATE.finditer(text):
        before, since = text[since : found.start()], found.end()
        leads = bool(_LEAD.fullmatch(text[: found.start()]))
        is_alone = leads and not text[since:].strip(" .:")
        if _is_a_date(found, form, is_alone):
            has_dates = True
            if not phrase("words.other_date").search(before[-30:]):
                mentions.append(Mention(found, None, leads))
    if has_dates or phrase("words.other_date").search(text) or len(days := weekdays_in(text)) != 1:
        return mentions
    lead = _LEAD.match(text)
    return [Mention(None, days[0], bool(lead and weekdays_in(text[lead.end() :].split(" ")[0])))]


def _is_a_date(found: re.Match[str], form: DateFormat, is_alone: bool) -> bool:
    days = readings(found, form)
    is_near = any(abs(day - (form.expected or date.today())).days < _FAR_DAYS for day in days)
    if found["packed"] or (found["yearless"] and "/" in found[0]):
        return is_near and bool(is_alone or found["weekday"])
    return is_near or (bool(days) and bool(re.search("20[0-9]{2}", found[0])))


def speaks_of_travel(text: str) -> bool:
    words = words_of(text[:LONGEST])
    for name in (*words, *map(" ".join, pairwise(words))):
        match = match_header("orders", name)
        is_field = match and match.column.field in ("travel_minutes", "distance_km")
        if is_field or meanings("sheets").get(key_of(name)) == "travel":
            return True
    return not (keys("units.minutes") | keys("words.matrix")).isdisjoint(words)


def units_in(text: str) -> list[str]:
    return [unit for unit, words in _UNITS.items() if words.search(text)]


def with_stated_units(table: Table, draft: Draft) -> Table:
    """A unit in a title or a note is that of the columns whose headers give none."""
    columns = dict(table.columns)
    for at, match in table.columns.items():
        said = dict(reversed(list(_said_of(table, match)))) if not match.unit else {}
        if len(said) > 1:
            cause = f"Its figures could be in {' or in '.join(sorted(said))}: the titles say both."
            draft.fail(table.column_path(at), f"{cause} Give its unit.", table.head(at))
        elif said:
            ((unit, row),) = said.items()
            columns[at] = match._replace(unit=unit)
            table.read_as[row.number] = "heading"
            name = printable(as_text(table.header.at(at)))
            if not any(is_same_unit(unit, usual) for usual in ("m3", "minutes", "km")):
                draft.doubt(table.place(row), f"By this, {name} is read in {unit}.")
    return replace(table, columns=columns)


def _said_of(table: Table, match: Match) -> Iterator[tuple[str, Row]]:
    field = match.column.field
    if field in ("volume", "capacity"):
        wanted = _OF_VOLUME
    elif field in ("travel_minutes", "travel_from", "minutes"):
        wanted = _OF_TIME
    elif match.column.holds == "km":
        wanted = _OF_DISTANCE
    else:
        return
    for row in table.others:
        text = text_of(row) if table.read_as[row.number] != "total" else ""
        if wanted != _OF_TIME or speaks_of_travel(text):
            yield from ((unit, row) for unit in units_in(text) if unit in wanted)
