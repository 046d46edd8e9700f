"""Reads the `.rmc` instances of Kinable, Wauters and Vanden Berghe (2014).

Times are minutes from 0, travel is Euclidean distance rounded up, loading takes no time, and
concrete does not age. Vehicles start at `v0` at time 0 and end at `v1`.
"""

from __future__ import annotations

import math
from datetime import datetime, timedelta
from itertools import product
from typing import Any

from app.schemas.errors import InvalidInput, printable
from app.schemas.limits import Limits, too_long

START, END = "v0", "v1"
TIME_ZERO = datetime(2014, 1, 1)
"""The format has no dates."""

MOST_CHARACTERS = 2_000_000

Row = tuple[str, list[float]]


def read_cdplib(text: str, name: str, limits: Limits) -> dict[str, Any]:
    if len(text.rstrip()) > MOST_CHARACTERS:
        raise InvalidInput([("", f"A CDPLib file may have {MOST_CHARACTERS:,} characters.")])
    lines = _Lines(text)
    max_gap = lines.heading("MaxTimeLag")
    vehicles = lines.section("Vehicles", "id, capacity and unloading minutes", 2, limits.trucks)
    customers = lines.section("Customers", "id, demand, earliest and latest time", 3, limits.orders)
    stations = [s for s, _ in lines.section("Stations", "an id", 0, limits.plants)]
    most_places = limits.orders + limits.plants + 2
    points = dict(lines.section("Locations", "id, x and y", 2, most_places))
    sites = [customer for customer, _ in customers]
    if missing := [place for place in (START, END, *stations, *sites) if place not in points]:
        raise InvalidInput([("", f"Locations has no line for {printable(missing[0])}.")])
    ways = [*product([START, END, *sites], stations), *product(sites, [END])]
    return {
        "name": name,
        "date": TIME_ZERO.date().isoformat(),
        "objective": "max_volume",
        "plants": [{"id": station, "load_minutes": 0} for station in stations],
        "yards": [{"id": START}, {"id": END}],
        "trucks": [
            {"id": vehicle, "capacity": capacity, "unload_minutes": unloading}
            | {"start": START, "end": END, "available_from": _time(0)}
            for vehicle, (capacity, unloading) in vehicles
        ],
        "orders": [
            {"id": customer, "volume": demand, "start": _time(opens), "finish_by": _time(closes)}
            | {"max_gap_minutes": max_gap, "max_age_minutes": None}
            for customer, (demand, opens, closes) in customers
        ],
        "travel": [
            {"from": a, "to": b, "minutes": math.ceil(math.dist(points[a], points[b]))}
            for a, b in ways
        ],
    }


def _time(minutes: float) -> str:
    return (TIME_ZERO + timedelta(minutes=minutes)).isoformat(timespec="seconds")


class _Lines:
    def __init__(self, text: str) -> None:
        numbered = enumerate(text[:MOST_CHARACTERS].splitlines(), start=1)
        self._lines = ((number, line) for number, line in numbered if line.strip())
        self._number = 0

    def heading(self, title: str) -> float:
        wanted = f"'{title}:' and a number"
        label, (figure,) = self._row(wanted, 1, heading=True)
        if label.casefold() != title.casefold():
            raise self._error(f"Expected {wanted}.")
        return figure

    def section(self, title: str, wanted: str, figures: int, limit: int) -> list[Row]:
        count = int(self.heading(title))
        if count > limit:
            raise self._error(too_long(count, limit))
        return [self._row(wanted, figures) for _ in range(count)]

    def _row(self, wanted: str, count: int, heading: bool = False) -> Row:
        self._number, line = next(self._lines, (self._number + 1, "end"))
        label, *words = (line.replace(":", " ") if heading else line).split() or [""]
        try:
            figures = [float(word) for word in words]
        except ValueError:
            raise self._error(f"Expected {wanted}.") from None
        if len(figures) != count or not all(abs(figure) <= 1e6 for figure in figures):
            raise self._error(f"Expected {wanted}.")
        return label, figures

    def _error(self, cause: str) -> InvalidInput:
        return InvalidInput([("", f"Line {self._number} of the CDPLib file: {cause}")])
