"""Columns that are known by what they hold, where their headers say little or nothing."""

from __future__ import annotations

import re
from dataclasses import replace
from datetime import date, datetime, time

from app.files.sheets.columns import COLUMNS
from app.files.sheets.context import Context
from app.files.sheets.dates import DATE
from app.files.sheets.everyday import is_point
from app.files.sheets.grid import Cell, as_text, key_in
from app.files.sheets.headers import BRACKETED, Match, match_header
from app.files.sheets.languages import keys
from app.files.sheets.mapping import MOST_COLUMNS
from app.files.sheets.numbers import rough_number
from app.files.sheets.places import Places, folded
from app.files.sheets.spelling import key_of, plain, words_of
from app.files.sheets.statuses import status_of
from app.files.sheets.table import Table
from app.files.sheets.times import half_of, is_time
from app.files.sheets.units import UNITS
from app.schemas.errors import printable

_SHIFT = {"start": "available_from", "end": "available_until"}
_HOW_FAR = ("travel_minutes", "distance_km", "lat", "location")


def with_columns_by_contents(table: Table, context: Context) -> Table:
    columns = dict(table.columns)
    for at in range(min(len(table.header.cells), MOST_COLUMNS)):
        match = table.columns.get(at)
        cells: list[Cell] = [cell for row in table.rows if (cell := row.at(at)) is not None]
        if match and match.column.field == "travel_from":
            columns[at] = _with_its_plant(table, at, context)
        elif at in table.unread or not cells or (match and match.chosen):
            continue
        elif table.kind == "orders":
            if found := _of_orders(table, at, cells, context):
                columns[at] = found
        elif match and match.column.field in _SHIFT and _are_times(cells, context.places):
            columns[at] = match._replace(column=COLUMNS[table.kind][_SHIFT[match.column.field]])
    return replace(table, columns=columns)


def _of_orders(table: Table, at: int, cells: list[Cell], context: Context) -> Match | None:
    match, header = table.columns.get(at), table.header.at(at)
    if found := _travel_from(table, at, cells, context):
        return found
    if match and match.loose and match.column.field == "start" and not table.columns_of("date"):
        # Such as the German Liefertermin.
        return _as("date")._replace(language=match.language) if all(map(_is_a_day, cells)) else None
    if match:
        # A column called Location more often holds addresses than coordinates.
        is_address = key_in(header) == "location" and not any(map(is_point, cells))
        return _as("address") if is_address and not table.columns_of("address") else None
    halves = set(map(half_of, cells))
    if None not in halves and (
        table.is_after_a_time(at) or all(key_in(cell) in ("am", "pm") for cell in cells)
    ):
        return _as("am_pm")
    statuses = set(map(status_of, cells))
    is_telling = header is None or {"firm"} < statuses
    if None not in statuses and is_telling and not table.columns_of("status"):
        context.draft.doubt(table.head(at), "This column is read as the orders' status.")
        return _as("status")
    return None


def _as(field: str) -> Match:
    return Match(COLUMNS["orders"][field], False)


def _is_a_day(cell: Cell) -> bool:
    if isinstance(cell, date):
        return cell.year > 1904 and (not isinstance(cell, datetime) or cell.time() == time())
    return not is_time(cell) and bool(DATE.fullmatch(plain(as_text(cell)[:100])))


def _are_times(cells: list[Cell], places: Places) -> bool:
    """Under a truck's Start or End. A plant may be called 0600 too."""
    if any(places.find(as_text(cell)) for cell in cells):
        return False
    times = [cell for cell in cells if is_time(cell)]
    is_plain = places.ids or not all(as_text(cell).isdigit() for cell in times)
    return bool(times and is_plain)


def _travel_from(table: Table, at: int, cells: list[Cell], context: Context) -> Match | None:
    """Under a plant's name: with a word for travel, or alone where nothing else says how far."""
    match, header = table.columns.get(at), as_text(table.header.at(at))[:100]
    if match and (match.column.field != "travel_minutes" or not match.unit):
        return None
    plant, rest = _plant_in(header, context.places)
    if plant is None or not any(map(rough_number, cells)):
        return None
    words = [
        word for word in words_of(rest) if word not in keys("words.filler") | keys("sheets.plants")
    ]
    unit = next((word for word in words if word in UNITS["minutes"]), "")
    named = match_header("orders", " ".join(word for word in words if word != unit))
    if words and words != [unit] and not (named and named.column.field == "travel_minutes"):
        return None
    if not words:
        if table.columns_of(*_HOW_FAR):
            return None
        message = f"This column is read as the minutes' drive from {printable(plant)}."
        context.draft.doubt(table.head(at), message)
    return _as("travel_from")._replace(unit=unit, place=plant)


def _plant_in(header: str, places: Places) -> tuple[str | None, str]:
    """Also the rest of the header."""
    text = folded(header)
    for name in sorted((name for name in places.names if name in text), key=len, reverse=True):
        if found := re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text):
            return places.find(name), text[: found.start()] + text[found.end() :]
    return None, header


def _with_its_plant(table: Table, at: int, context: Context) -> Match:
    match, header = table.columns[at], as_text(table.header.at(at))[:100]
    plant = match.place or _plant_in(header, context.places)[0] or BRACKETED.sub("", header).strip()
    unit = match.unit * (key_of(match.unit) in UNITS["minutes"])
    return match._replace(place=context.places.matched(plant), unit=unit)
