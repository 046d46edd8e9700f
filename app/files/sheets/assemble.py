"""Puts a file's tables and the base request together."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from app.files.draft import Document, Draft, Place
from app.files.sheets.columns import Kind, match_header
from app.files.sheets.grid import Row, Sheet, as_text, key_of
from app.files.sheets.layout import Table, find_tables, report_unread
from app.files.sheets.records import Record, RecordReader, stated_volume_unit
from app.files.sheets.times import When
from app.files.sheets.units import VOLUME_UNITS, volume_unit_of
from app.parsing.documents import items_of
from app.schemas.errors import printable
from app.schemas.limits import Limits

_WITH_VOLUMES: tuple[Kind, ...] = ("orders", "trucks", "plants")


def assemble(sheets: list[Sheet], base: Document, limits: Limits, draft: Draft) -> None:
    tables = find_tables(sheets, limits.lengths(), draft.warn)
    own = _settings(tables.pop("settings"), base, draft) if "settings" in tables else {}
    # An empty sheet leaves its list to the base, except that one of orders says there are none.
    tables = {kind: table for kind, table in tables.items() if table.rows or kind == "orders"}
    unit = _volume_unit(own, base, tables, draft)
    day = _date_of(own) or _date_of(base)
    for kind, table in tables.items():
        own[kind] = RecordReader(table, draft, unit, day).records()

    day = _day_planned(own.get("orders", []), day, draft)
    if day and not isinstance(own.get("date"), str):  # Text is a date that could not be read.
        own["date"] = day.isoformat()
    for kind in tables:
        if kind == "travel":  # It has no times, and can be very long.
            continue
        own[kind] = [_with_times(r, f"{kind}[{n}]", day, draft) for n, r in enumerate(own[kind])]
    draft.merge(base, own)
    _match_plants(draft.document, own)


def _settings(table: Table, base: Document, draft: Draft) -> Record:
    """Names down the first column with values beside them, or one row under a header."""
    names_down = sum(bool(match_header("settings", row.filled[0])) for row in table.rows)
    if len(table.columns) > names_down:
        table = replace(table, rows=[row for row in table.rows if row.number > table.header.number])
        report_unread(table, draft.warn)
        records = RecordReader(table, draft, "m3", _date_of(base)).records()
    else:
        records = [_setting(table, row, base, draft) for row in table.rows]
    settings = {name: value for record in records for name, value in record.items()}
    if "volume_unit" in settings:
        settings["volume_unit"] = volume_unit_of(settings["volume_unit"]) or settings["volume_unit"]
    if "objective" in settings:
        settings["objective"] = "_".join(settings["objective"].casefold().split())
    return settings


def _setting(table: Table, row: Row, base: Document, draft: Draft) -> Record:
    at = next(at for at, cell in enumerate(row.cells) if cell is not None)
    name = row.cells[at]
    if match := match_header("settings", name):
        header = Row(row.number, [*[None] * (at + 1), name])
        single = replace(table, header=header, columns={at + 1: match}, rows=[row])
        return RecordReader(single, draft, "m3", _date_of(base)).records()[0]
    if row.number > table.header.number or (
        len(row.filled) > 1 and key_of(as_text(row.filled[1])) != "value"
    ):
        place = Place(table.sheet.name, row.number)
        draft.warn(f"{place}: The setting {printable(as_text(name))} is not understood, or read.")
    return {}


def _volume_unit(own: Record, base: Document, tables: dict[Kind, Table], draft: Draft) -> str:
    """The base's, if it states one or has figures of its own; else the file's."""
    base_has_figures = any(items_of(base, kind) for kind in _WITH_VOLUMES if kind not in tables)
    of_base = base.get("volume_unit") or ("m3" if base_has_figures else None)
    if base_has_figures and own.get("volume_unit", of_base) != of_base:
        draft.fail("volume_unit", f"The base request has its volumes in {printable(str(of_base))}.")
    stated = (stated_volume_unit(tables[kind]) for kind in _WITH_VOLUMES if kind in tables)
    unit = str(own.get("volume_unit") or of_base or next(filter(None, stated), "m3"))
    if unit != "m3" and not of_base:
        own["volume_unit"] = unit
    return unit if unit in VOLUME_UNITS else "m3"


def _date_of(document: Document) -> date | None:
    with suppress(ValueError):
        return date.fromisoformat(str(document.get("date")))
    return None


def _day_planned(orders: list[Record], day: date | None, draft: Draft) -> date | None:
    """Orders that are all for another day take the base's shifts and opening hours with them."""
    starts = (order.get("start") for order in orders)
    days = {start.day for start in starts if isinstance(start, When)}
    dated = {other for other in days if other}
    if not dated or (day and (day in dated or None in days)):
        return day
    if day:
        draft.warn(f"The orders are for {min(dated)}, so that is the date, and not {day}.")
    return min(dated)


def _with_times(value: Any, path: str, day: date | None, draft: Draft) -> Any:
    if isinstance(value, When):
        try:
            return value.written(day)
        except (ValueError, OverflowError):
            draft.fail(path, "This time needs a date, before the year 3000.")
            return str(value.clock)
    if isinstance(value, list):
        return [_with_times(item, path, day, draft) for item in value]
    if isinstance(value, dict):
        return {key: _with_times(v, f"{path}.{key}", day, draft) for key, v in value.items()}
    return value


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _match_plants(document: Document, own: Record) -> None:
    """A sheet may call a plant by its name, or by its id in another case, if only one fits."""
    places = [item for kind in ("plants", "yards") for item in items_of(document, kind)]
    ids = {str(place.get("id")) for place in places}
    fitting: dict[str, set[str]] = {}
    for place in places:
        for name in filter(None, (place.get("id"), place.get("name"))):
            fitting.setdefault(_folded(str(name)), set()).add(str(place.get("id")))

    def matched(name: str) -> str:
        fits = fitting.get(_folded(name), set())
        return min(fits) if len(fits) == 1 and name not in ids else name

    for order in own.get("orders", []):
        if isinstance(order.get("plants"), list):
            whole = matched(", ".join(order["plants"]))
            order["plants"] = [whole] if whole in ids else list(map(matched, order["plants"]))
            if whole not in ids and whole.casefold() in ("any", "all", ""):
                del order["plants"]
    for truck in own.get("trucks", []):
        truck.update({end: matched(truck[end]) for end in ("start", "end") if end in truck})
