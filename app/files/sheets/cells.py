"""From a cell to the value of a field. What cannot be read raises `ValueError` with the cause."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from datetime import date, time, timedelta
from typing import Any

from app.files.sheets.columns import HOURS_LONG, KINDS, Column
from app.files.sheets.dates import DateFormat, read_date
from app.files.sheets.factors import read_factor
from app.files.sheets.grid import SPREADSHEET_ERROR, UNCALCULATED, Cell, as_text, key_in
from app.files.sheets.languages import keys, languages, listed, pattern
from app.files.sheets.numbers import decimal_mark, read_number, split_unit
from app.files.sheets.spelling import key_of, plain
from app.files.sheets.statuses import as_flag, is_in_service, status_of
from app.files.sheets.table import Table
from app.files.sheets.times import TimeFormat, When, read_time
from app.files.sheets.units import EXPECTED, UNITS, VOLUME_UNITS, Measure, volume_unit_of
from app.parsing.documents import read_json
from app.schemas.errors import InvalidInput, printable

_NOTHING = keys("words.none")
_BLANKS = {"-", "--", "\u2013", "\u2014", "n/a", "n.a.", "na", "nan", "\\n"}
_SMALL = {"lat", "lon", "capacity", "priority", "bays", "max_load", "max_truck_capacity"}
_SMALL |= {"min_load", "plus_volume", "reach", "pump_reach", "factor"}
_ROUNDED_UP = {"capacity", "max_load", "max_truck_capacity"}
"""So that 24 yd³ on trucks of 8 yd³ is still three loads in m³."""
_NULL_MEANS_NONE = {"max_age_minutes", "minutes"}
_NULL_MEANS_NONE |= {column.field for column in KINDS["trucks"] if column.within == "work_rules"}
_PRICE = re.compile(r"([^:=;|\n]+)[:=] *([-+]?[0-9]+(?:[.,][0-9]+)?) *(?:[,;|\n]\s*|$)")
_WHOLE_FLOAT = re.compile(r"[0-9]+\.0")
"""How some exports write every number of a column, even one of ids."""


def is_blank(cell: Cell, column: Column) -> bool:
    """Whether the cell is empty, or has a dash or word that says so. Null can be a value."""
    if not isinstance(cell, str) or column.holds == "text" or column.field == "id":
        return cell is None
    if column.field == "pump" and key_of(cell) in keys("words.no") | _NOTHING:
        return True
    if column.field in _NULL_MEANS_NONE or column.holds in ("id", "label"):
        return cell.casefold() in _BLANKS - {"na"}
    return cell.casefold() in _BLANKS or key_in(cell) in _NOTHING


def date_format(table: Table, day: date | None) -> DateFormat:
    spoken = [
        bool(languages()[match.language].get("day_first")) for match in table.columns.values()
    ]
    return DateFormat(day, usually_day_first=2 * sum(spoken) > len(spoken))


class CellReader:
    """Reads one table's cells in the light of how the rest of it is written."""

    def __init__(
        self, table: Table, volume_unit: str, day: date | None, warn: Callable[[str], None]
    ) -> None:
        self._mark = decimal_mark(set(table.cells(*UNITS, "number")), table.sheet.delimiter)
        self._time_format = TimeFormat.of(table.cells("time", "date"), date_format(table, day))
        self._volume_unit = volume_unit
        self._ids_as_floats = {
            match.column
            for at, match in table.columns.items()
            if match.column.holds in ("id", "names", "label")
            and all(_WHOLE_FLOAT.fullmatch(as_text(row.at(at)) or "0.0") for row in table.rows)
        }
        spoken = {match.language for match in table.columns.values()}
        self._own_yes = {word for each in spoken for word in listed(each, "words.own_yes")}
        self._warn = warn

    def read(self, cell: Cell, column: Column, unit: str) -> Any:
        """`unit` is the header's; one in the cell itself comes first."""
        if cell == UNCALCULATED:
            raise ValueError("is a formula with no result. Open the workbook and save it again.")
        if isinstance(cell, str) and SPREADSHEET_ERROR.fullmatch(cell):
            raise ValueError("is a spreadsheet's error, not a value.")
        if column.holds in UNITS:
            return self._measured(cell, column.field, column.holds, unit)
        if column.holds == "time" and unit:
            raise ValueError(f"is headed ({printable(unit)}), and times are read as local ones.")
        if column in self._ids_as_floats:
            cell = as_text(cell).removesuffix(".0")
        readers: dict[str, Callable[[Cell], Any]] = {
            "id": _id,
            "text": as_text,
            "names": _names,
            "flag": self._flag,
            "number": lambda cell: self._bare(cell, column.field),
            "time": lambda cell: read_time(cell, self._time_format),
            "date": lambda cell: read_date(cell, self._time_format.dates),
            "windows": self._windows,
            "point": read_point,
            "label": _label,
            "status": _status,
            "service": _service,
            "json": _json_object,
            "prices": lambda cell: self._prices(cell, unit),
            "factor": lambda cell: self._factor(cell, column.field, unit),
        }
        return readers[column.holds](cell)

    def _flag(self, cell: Cell) -> bool:
        if (flag := key_in(cell) in self._own_yes or as_flag(cell)) is None:
            raise ValueError("is not yes or no.")
        return flag

    def _number(self, cell: Cell, field: str) -> tuple[float, str]:
        if isinstance(cell, float) and math.isfinite(cell):
            return cell, ""
        if not isinstance(cell, str):
            raise ValueError(
                "is not a number." + " It is stored as a date." * isinstance(cell, date)
            )
        figure, unit = split_unit(cell)
        return read_number(figure, self._mark, field in _SMALL), unit

    def _bare(self, cell: Cell, field: str) -> float:
        number, unit = self._number(cell, field)
        if unit not in ("", "°") or abs(number) > 1e12:
            raise ValueError("is not a number.")
        return _neat(number)

    def _factor(self, cell: Cell, field: str, unit: str) -> float:
        return _neat(read_factor(cell, unit, field == "extra", lambda c: self._bare(c, "factor")))

    def _measured(self, cell: Cell, field: str, measure: Measure, unit: str) -> float | None:
        if field in _NULL_MEANS_NONE and key_of(as_text(cell)) in _NOTHING:
            return None
        if measure == "minutes" and (minutes := _clocked_minutes(cell, field)) is not None:
            if unit and key_of(unit) not in UNITS[measure]:
                raise ValueError(f"is headed ({printable(unit)}). Write it in minutes.")
            return _neat(minutes)
        number, own_unit = self._number(cell, field)
        if abs(number) > 1e12:
            raise ValueError("is too large.")
        if own_unit and not own_unit[0].isalpha():
            raise ValueError("is not a number.")
        unit = own_unit or unit
        if not unit and field in HOURS_LONG and 0 < number <= 24:
            raise ValueError(f"could be hours or minutes. Write {number:g} h or {number:g} min.")
        if not unit:
            return _neat(number)
        if key_of(unit) not in UNITS[measure]:
            raise ValueError(f"is in {printable(unit)}, where {EXPECTED[measure]} is expected.")
        factor = UNITS[measure][key_of(unit)]
        if measure not in ("volume", "rate"):
            return _neat(number * factor)
        factor /= VOLUME_UNITS[self._volume_unit]
        if math.isclose(factor, 1):
            return _neat(number)
        self._warn(f"Figures in {printable(unit)} are converted to {self._volume_unit}.")
        rounded = math.ceil if field in _ROUNDED_UP else round
        return _neat(rounded(round(number * factor * 1000, 6)) / 1000)

    def _prices(self, cell: Cell, unit: str) -> dict[str, Any]:
        """By plant, for each of the request's units of volume."""
        text, at, prices = as_text(cell), 0, dict[str, Any]()
        if text.startswith("{"):
            prices, at = _json_object(text), len(text)
        while at < len(text):
            if not (found := _PRICE.match(text, at)):
                raise ValueError("is not a list of plants and costs such as north: 2; south: 3.5.")
            if (plant := found[1].strip()) in prices:
                raise ValueError(f"names {printable(plant)} twice.")
            prices[plant], at = self._bare(found[2], "plant_costs"), found.end()
        per = volume_unit_of(re.split("/|per ", unit)[-1]) or self._volume_unit
        if per == self._volume_unit:
            return prices
        self._warn(f"Costs for each {per} are converted to costs for each {self._volume_unit}.")
        factor = VOLUME_UNITS[self._volume_unit] / VOLUME_UNITS[per]
        return {
            plant: round(cost * factor, 6) if type(cost) in (int, float) else cost
            for plant, cost in prices.items()
        }

    def _windows(self, cell: Cell) -> list[dict[str, When]]:
        windows = []
        for span in _names(cell):
            ends = re.split(rf" - | ?\u2013 ?| {pattern('clock.to')} ", plain(span))
            ends = ends if len(ends) == 2 else span.split("-")
            if len(ends) != 2:
                raise ValueError("is not a list of times such as 12:00-12:30; 15:00-15:15.")
            start, end = (read_time(text, self._time_format) for text in ends)
            windows.append({"start": start, "end": end})
        return windows


def _neat(number: float) -> float:
    """Without a formula's binary error, and an integer where it is whole."""
    number = round(number, 9)
    return int(number) if number == int(number) else number


def _clocked_minutes(cell: Cell, field: str) -> float | None:
    """A duration that is written, or kept by the spreadsheet, as 0:20 or 1h30."""
    if isinstance(cell, timedelta):
        seconds = cell.total_seconds()
    elif isinstance(cell, time):
        seconds = cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    elif found := re.fullmatch(
        r"(\d{1,2})(?::| ?h ?)([0-5]\d)(?::([0-5]\d)| ?min)?", as_text(cell)
    ):
        seconds = int(found[1]) * 3600 + int(found[2]) * 60 + int(found[3] or 0)
    else:
        return None
    if seconds >= 5 * 3600 and field not in HOURS_LONG:
        raise ValueError("could be hours and minutes, or minutes and seconds. Write it in minutes.")
    return round(seconds) / 60


def _id(cell: Cell) -> str:
    if isinstance(cell, date | time | timedelta):
        raise ValueError(
            "is stored as a date or time. Format the column as text, and type it again."
        )
    if re.fullmatch(r"[0-9][.,][0-9]+[Ee]\+[0-9]+", text := as_text(cell)):
        raise ValueError("has lost digits to the spreadsheet. Format the column as text.")
    return text


def _label(cell: Cell) -> str:
    return as_text(cell) if isinstance(cell, date | time | timedelta) else _id(cell)


def _status(cell: Cell) -> str:
    if (status := status_of(cell)) is None:
        raise ValueError("is not firm, will call, hold or cancelled.")
    return status


def _service(cell: Cell) -> bool:
    if (is_in := is_in_service(cell)) is None:
        raise ValueError("could mean in service or out of it. Write OK, or in shop.")
    return is_in


def _json_object(cell: Cell) -> dict[str, Any]:
    if not (text := as_text(cell)).startswith("{"):
        raise ValueError('is not a JSON object such as {"erp": 17}.')
    try:
        found: dict[str, Any] = read_json(data := text.encode(errors="replace"))
        # A request's metadata has limits of its own, and stands three levels down.
        read_json(b'{"orders": [{"metadata": %b}]}' % data)
    except InvalidInput as error:
        raise ValueError(f"cannot be read. {error.errors[0].message}") from None
    return found


def _names(cell: Cell) -> list[str]:
    """Commas separate only where nothing else does, so that a name can hold one."""
    text = _id(cell)
    parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", text) else ",", text)
    return [part.strip() for part in parts if part.strip()]


def read_point(cell: Cell) -> dict[str, float]:
    degrees = r"(-?[0-9]{1,3}[.,][0-9]+)"
    found = re.fullmatch(rf"\(?{degrees} ?[,; ] ?{degrees}\)?", as_text(cell))
    if not found:
        raise ValueError("is not a latitude and longitude such as 51.05, 3.72.")
    return {"lat": float(found[1].replace(",", ".")), "lon": float(found[2].replace(",", "."))}
