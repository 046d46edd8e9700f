"""The units that a header or a cell may name."""

from __future__ import annotations

from typing import Literal

from app.files.sheets.languages import keys
from app.files.sheets.spelling import key_of

Measure = Literal["volume", "rate", "minutes", "km", "speed", "metres"]

CUBIC_YARD = 0.764554857984
VOLUME_UNITS = {"m3": 1.0, "yd3": CUBIC_YARD}
MILE = 1.609344


def _sized(*groups: tuple[float, str]) -> dict[str, float]:
    return {name: size for size, names in groups for name in names.split()}


def _named(unit: str) -> str:
    return " ".join(sorted(keys(f"units.{unit}")))


_VOLUMES = _sized(
    (1, f"{_named('m3')} mc meters metres metros"),
    (CUBIC_YARD, f"{_named('yd3')} yd yard yards yrds"),
    (CUBIC_YARD / 27, "ft3 cuft cf cubicfeet"),
    (0.001, "l litres liters"),
)
_MINUTES = _sized(
    (1, _named("minutes")), (60, _named("hours")), (1 / 60, "s sec secs second seconds")
)
_RATES = {
    f"{volume}{per}{period}": size * 60 / minutes
    for volume, size in _VOLUMES.items()
    for per in ("", "p", *keys("words.per"))
    for period, minutes in _MINUTES.items()
}

UNITS: dict[Measure, dict[str, float]] = {
    "volume": _VOLUMES,
    "rate": _RATES,
    "minutes": _MINUTES,
    "km": _sized((1, _named("km")), (MILE, _named("miles")), (0.001, "m meters metres")),
    "speed": _sized((1, "kmh kph kmperhour"), (MILE, "mph")),
    "metres": _sized((1, "m meter meters metre metres"), (0.3048, "ft foot feet")),
}
"""By `key_of` their name, in m³, m³ an hour, minutes, km, km an hour and metres."""

EXPECTED: dict[Measure, str] = {
    "volume": "m3 or yd3",
    "rate": "m3/h or yd3/h",
    "minutes": "minutes or hours",
    "km": "km or miles",
    "speed": "km/h or mph",
    "metres": "metres or feet",
}


def is_unit(text: str) -> bool:
    return any(key_of(text) in units for units in UNITS.values())


def volume_unit_of(unit: str) -> str | None:
    """`m3` or `yd3`, for either of them or either an hour."""
    size = _VOLUMES.get(key_of(unit)) or _RATES.get(key_of(unit))
    return next((name for name, known in VOLUME_UNITS.items() if known == size), None)


def is_same_unit(one: str, other: str) -> bool:
    sizes = ((units.get(key_of(one)), units.get(key_of(other))) for units in UNITS.values())
    return any(first is not None and first == second for first, second in sizes)
