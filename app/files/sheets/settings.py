"""A sheet of settings: names down its first column with values beside them, or under a header."""

from __future__ import annotations

from dataclasses import replace

from app.files.draft import Place
from app.files.sheets.account import report_unread
from app.files.sheets.context import Context
from app.files.sheets.grid import Row, as_text, key_in
from app.files.sheets.headers import match_header
from app.files.sheets.languages import meanings
from app.files.sheets.records import Record, RecordReader, nested, place_of
from app.files.sheets.table import Block, Table
from app.files.sheets.units import volume_unit_of
from app.schemas.errors import printable

_OVERTIME = (
    "Overtime is read as the weight of a minute of it, costs.overtime. "
    "When it begins is overtime_after_minutes."
)


def read_settings(table: Table, context: Context) -> Record:
    names_down = sum(bool(match_header("settings", row.filled[0])) for row in table.rows)
    if len(table.columns) > names_down:
        table = replace(table, rows=[row for row in table.rows if row.number > table.header.number])
        report_unread(table, context.draft)
        settings = _values(table, context)
    else:
        each = (_setting(table, row, context) for row in table.rows)
        settings = {name: value for record in each for name, value in record.items()}
    if "volume_unit" in settings:
        settings["volume_unit"] = volume_unit_of(settings["volume_unit"]) or settings["volume_unit"]
    for choice in settings.keys() & {"objective", "load_sizing"}:
        settings[choice] = "_".join(settings[choice].casefold().split())
    if source := settings.get("travel_source"):
        settings["travel_source"] = meanings("travel_source").get(key_in(source), source)
    settings = nested("settings", settings)
    # Each rule and weight is a setting of its own, and leaves the base's others as they are.
    for group in settings.keys() & {"work_rules", "costs"}:
        if isinstance(context.known.get(group), dict):
            settings[group] = context.known[group] | settings[group]
    return settings


def _values(table: Table, context: Context) -> Record:
    draft, settings = context.draft, Record()
    rows = [_unstruck(table, row, context) for row in table.rows]
    for item in RecordReader(replace(table, rows=rows), context).items():
        for match in table.columns.values():
            if place := place_of(table, item.row, match.column.path):
                draft.places[match.column.path] = place
        for path, fault in item.faults.items():
            draft.fail(path, *fault)
        settings |= item.record
    return settings


def _unstruck(table: Table, row: Row, context: Context) -> Row:
    struck = sorted(row.marks.struck & table.columns.keys())
    for at in struck:
        context.draft.doubt(table.place(row, at), "This is struck through, and is not read.")
    return row.with_cells(dict.fromkeys(struck))


def _setting(table: Table, row: Row, context: Context) -> Record:
    at = next(at for at, cell in enumerate(row.cells) if cell is not None)
    name, place = row.cells[at], Place(table.sheet.name, row.number)
    if match := match_header("settings", name):
        if key_in(name) == "overtime" and len(row.filled) > 1:
            context.draft.doubt(place, _OVERTIME)
        header = Row(row.number, [*[None] * (at + 1), name])
        single = replace(
            table, header=header, columns={at + 1: match}, blocks=[Block.first(header, at + 2)]
        )
        return _values(replace(single, rows=[row]), context)
    if row.number > table.header.number or (
        len(row.filled) > 1 and key_in(row.filled[1]) != "value"
    ):
        context.draft.doubt(
            place, f"The setting {printable(as_text(name))} is not understood, or read."
        )
    return {}
