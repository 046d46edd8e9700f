"""Puts a file's tables and the base request together."""

from __future__ import annotations

import unicodedata
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from app.files.draft import Document, Draft, Place
from app.files.sheets.columns import Kind
from app.files.sheets.everyday import without_foreign_columns
from app.files.sheets.grid import Row, Sheet, as_text, key_of
from app.files.sheets.headers import match_header
from app.files.sheets.layout import Table, find_tables, report_unread
from app.files.sheets.records import Record, RecordReader, nested, stated_volume_unit
from app.files.sheets.times import When
from app.files.sheets.units import VOLUME_UNITS, volume_unit_of
from app.parsing.documents import items_of
from app.schemas.errors import printable
from app.schemas.limits import Limits
from app.schemas.resources import WITHDRAWN

_WITH_VOLUMES: tuple[Kind, ...] = ("orders", "trucks", "plants")
_OVERTIME = (
    "Overtime is read as the weight of a minute of it, costs.overtime. "
    "When it begins is overtime_after_minutes."
)


def assemble(sheets: list[Sheet], base: Document, limits: Limits, draft: Draft) -> None:
    tables = find_tables(sheets, limits.lengths(), draft.warn)
    settings = tables.pop("settings", None)
    # An empty sheet leaves its list to the base, except that one of orders says there are none.
    tables = {kind: table for kind, table in tables.items() if table.rows or kind == "orders"}
    has_pumps = "pumps" in tables or bool(items_of(base, "pumps"))
    tables = {k: without_foreign_columns(t, has_pumps, draft.warn) for k, t in tables.items()}
    # One setting gives the unit in which another is read, so they are first read for that alone.
    own = _settings(settings, base, "m3", Draft()) if settings else {}
    unit = _volume_unit(own, base, tables, draft)
    own |= _settings(settings, base, unit, draft) if settings else {}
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
    _match_plants(draft, own)


def _settings(table: Table, base: Document, unit: str, draft: Draft) -> Record:
    """Names down the first column with values beside them, or one row under a header."""
    names_down = sum(bool(match_header("settings", row.filled[0])) for row in table.rows)
    if len(table.columns) > names_down:
        table = replace(table, rows=[row for row in table.rows if row.number > table.header.number])
        report_unread(table, draft.warn)
        records = RecordReader(table, draft, unit, _date_of(base)).records()
    else:
        records = [_setting(table, row, base, unit, draft) for row in table.rows]
    settings = {name: value for record in records for name, value in record.items()}
    if "volume_unit" in settings:
        settings["volume_unit"] = volume_unit_of(settings["volume_unit"]) or settings["volume_unit"]
    for choice in settings.keys() & {"objective", "load_sizing"}:
        settings[choice] = "_".join(settings[choice].casefold().split())
    settings = nested("settings", settings)
    # Each rule and weight is a setting of its own, and leaves the base's others as they are.
    for group in settings.keys() & {"work_rules", "costs"}:
        if isinstance(base.get(group), dict):
            settings[group] = base[group] | settings[group]
    return settings


def _setting(table: Table, row: Row, base: Document, unit: str, draft: Draft) -> Record:
    at = next(at for at, cell in enumerate(row.cells) if cell is not None)
    name = row.cells[at]
    if match := match_header("settings", name):
        if key_of(as_text(name)) == "overtime" and len(row.filled) > 1:
            place = Place(table.sheet.name, row.number)
            draft.warn(f"{place}: {_OVERTIME}")
        header = Row(row.number, [*[None] * (at + 1), name])
        single = replace(table, header=header, columns={at + 1: match}, rows=[row])
        return RecordReader(single, draft, unit, _date_of(base)).records()[0]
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
    wanted = [order for order in orders if order.get("status") not in WITHDRAWN]
    starts = (order.get("start") for order in wanted or orders)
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


def _match_plants(draft: Draft, own: Record) -> None:
    """A sheet may call a plant by its name, or by its id in another case, if only one fits."""
    places = [item for kind in ("plants", "yards") for item in items_of(draft.document, kind)]
    ids = {str(place.get("id")) for place in places}
    fitting: dict[str, set[str]] = {}
    for place in places:
        for name in filter(None, (place.get("id"), place.get("name"))):
            fitting.setdefault(_folded(str(name)), set()).add(str(place.get("id")))

    def matched(name: str) -> str:
        fits = fitting.get(_folded(name), set())
        return min(fits) if len(fits) == 1 and name not in ids else name

    for position, order in enumerate(own.get("orders", [])):
        if isinstance(costs := order.get("plant_costs"), dict):
            order["plant_costs"] = {matched(plant): cost for plant, cost in costs.items()}
            if len(order["plant_costs"]) < len(costs):
                draft.fail(f"orders[{position}].plant_costs", "This names one plant twice.")
        if isinstance(order.get("plants"), list):
            whole = matched(", ".join(order["plants"]))
            order["plants"] = [whole] if whole in ids else list(map(matched, order["plants"]))
            if whole not in ids and whole.casefold() in ("any", "all", ""):
                del order["plants"]
    for item in (*own.get("trucks", []), *own.get("pumps", [])):
        item.update({end: matched(item[end]) for end in ("start", "end") if end in item})
