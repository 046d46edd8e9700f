"""Finds the drives that nothing states in a request's `routed`, and notes those that it lacks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.conversion.resolver import Resolver
from app.conversion.routed import Pair, Point, off_road_metres, point_at, point_of
from app.conversion.routed_warnings import routed_warnings
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.schemas.resources import Location
from solvers.problem import NO_ROAD

Table = NDArray[np.int64]

_FIRST_CODE = -2
"""A drive that is left to the router stands in a table as this, less the number of its pair. Those
that are still there when stated times have overwritten them are the ones that the day needs."""


class RoutedLookup:
    def __init__(self, request: PlanRequest, resolver: Resolver, limits: Limits | None) -> None:
        self._request, self._resolver, self._limits = request, resolver, limits
        self._routed = request.routed or []
        self._numbers: dict[Point, int] = {}
        """Of the day's positions. A pair's number is its origin's × `_base` + its end's."""
        self._base = len(request.plants) + len(request.yards) + len(request.orders)
        self.missing: list[Pair] = []

    def codes(self, rows: Sequence[Location | None], columns: Sequence[Location | None]) -> Table:
        """`NO_ROAD` where either place has no location."""
        origins, ends = self._numbered(rows)[:, np.newaxis], self._numbered(columns)
        table = np.where(origins == ends, 0, _FIRST_CODE - (origins * self._base + ends))
        return np.where((origins < 0) | (ends < 0), NO_ROAD, table)

    def settle(self, *tables: Table) -> None:
        """Puts each code's seconds in its place.

        A missing drive takes no time, so that the rest of the request can still be checked.
        """
        needed = np.unique(np.concatenate([_FIRST_CODE - t[t <= _FIRST_CODE] for t in tables]))
        known, times = self._known()
        is_known = np.isin(needed, known)
        seconds = np.zeros_like(needed)
        seconds[is_known] = times[np.searchsorted(known, needed[is_known])]
        for table in tables:
            coded = table <= _FIRST_CODE
            table[coded] = seconds[np.searchsorted(needed, _FIRST_CODE - table[coded])]
        total = sum(len(place["to"]) for place in self._routed) + int((~is_known).sum())
        if self._limits and total > self._limits.travel:
            cause = (
                f"This makes {total:,} drives by road, and the limit is {self._limits.travel:,}."
            )
            self._resolver.fail("travel_source", cause)
        elif is_known.all():
            self._warn(needed, needed[seconds == NO_ROAD])
        else:
            self.missing = self._pairs(needed[~is_known])

    def _numbered(self, places: Sequence[Location | None]) -> Table:
        numbers = self._numbers
        points = (place and point_at(place.lat, place.lon) for place in places)
        return np.array(
            [numbers.setdefault(p, len(numbers)) if p else -1 for p in points], np.int64
        )

    def _known(self) -> tuple[Table, Table]:
        """The numbers of the day's pairs that `routed` has, in order, and their seconds."""
        numbers = [self._numbers.get(point_of(place), -1) for place in self._routed]
        known: dict[int, int] = {}
        for position, (origin, place) in enumerate(zip(numbers, self._routed, strict=True)):
            if max(place["to"], default=0) >= len(numbers):
                cause = f"The places of this list are counted from 0 to {len(numbers) - 1:,}."
                self._resolver.fail(f"routed[{position}].to", cause)
            elif origin >= 0:
                known |= {
                    origin * self._base + numbers[end]: NO_ROAD if seconds is None else seconds
                    for end, seconds in zip(place["to"], place["seconds"], strict=True)
                    if numbers[end] >= 0
                }
        pairs, seconds = np.array([list(known), list(known.values())], np.int64)
        in_order = pairs.argsort()
        return pairs[in_order], seconds[in_order]

    def _pairs(self, numbers: Table) -> list[Pair]:
        points, base = list(self._numbers), self._base
        return [(points[number // base], points[number % base]) for number in numbers.tolist()]

    def _warn(self, needed: Table, cut_off: Table) -> None:
        points = list(self._numbers)
        used = {points[number] for number in np.union1d(*np.divmod(needed, self._base))}
        off_road = {
            p: off_road_metres(each) for each in self._routed if (p := point_of(each)) in used
        }
        self._resolver.warnings += routed_warnings(self._request, off_road, self._pairs(cut_off))
