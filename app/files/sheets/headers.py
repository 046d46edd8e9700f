"""From a header to the column that it names, and the unit that it gives."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import NamedTuple

from app.files.sheets.columns import HOURS_LONG, KINDS, Column, Kind
from app.files.sheets.grid import Cell, key_of
from app.files.sheets.units import UNITS

_NAMED_BY_UNIT: dict[Kind, str] = {
    "orders": "volume volume_per_hour distance_km",
    "trucks": "capacity unload_minutes",
    "plants": "volume_per_hour load_minutes",
    "pumps": "reach",
    "travel": "minutes km",
    "settings": "buffer_minutes speed_kmh",
}
"""The fields for which a unit alone is header enough, as "Yards" is."""
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REMARK = re.compile("|optional|required|h?hmm(ss)?|(12|24)hr?|ampm|local(time)?|yyyymmdd|yn|yesno")
"""What may stand in brackets after a name, and is no unit."""


class Match(NamedTuple):
    column: Column
    loose: bool
    unit: str = ""
    """What the header says of its unit, known to us or not."""
    rank: int = 0
    """Its name's place among the column's: the lower, the surer."""
    rather: Match | None = None
    """What it means if no other column is surer of that: "Reference" may be the order's number."""


def is_remark(text: str) -> bool:
    return bool(_REMARK.fullmatch(key_of(text)))


def match_header(kind: Kind, header: Cell) -> Match | None:
    return _match(kind, header) if isinstance(header, str) and len(header) < 100 else None


@lru_cache(maxsize=4096)
def _match(kind: Kind, header: str) -> Match | None:
    remarks = [text for text in _BRACKETED.findall(header) if not is_remark(text)]
    key = key_of(_BRACKETED.sub("", header))
    found = _by_name(kind).get(key) or _with_unit(kind, key)
    return found._replace(unit=remarks[0].strip()) if found and remarks else found


def _with_unit(kind: Kind, key: str) -> Match | None:
    """As in "Qty m3" or "Distance in miles"; or a unit alone, as in "Yards"."""
    for cut in range(len(key) - 1, 0, -1):
        if found := _by_name(kind).get(key[:cut]):
            for unit in (key[cut:], key[cut:].removeprefix("in")):
                if found.column.holds in UNITS and unit in UNITS[found.column.holds]:
                    return found._replace(unit=unit)
    for column in KINDS[kind]:
        is_named = column.field in _NAMED_BY_UNIT.get(kind, "").split()
        if is_named and column.holds in UNITS and key in UNITS[column.holds] and len(key) > 1:
            return Match(column, False, key)
    return None


@cache
def _by_name(kind: Kind) -> dict[str, Match]:
    found: dict[str, Match] = {}
    for column in KINDS[kind]:
        own = f"{key_of(column.field)} {column.names} {key_of(column.path) * bool(column.within)}"
        for loose, names in ((True, column.loose_names), (False, own)):
            for rank, name in enumerate(names.split()):
                unit = "minutes" if column.field in HOURS_LONG and name.endswith("minutes") else ""
                other = found.get(name)
                rather = other if other and other.column != column else None
                found[name] = Match(column, loose, unit, rank, rather)
    return found
