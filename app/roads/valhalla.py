"""The client of a Valhalla server's `locate`, `sources_to_targets` and `route` actions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from app.conversion.globe import distances_km
from app.conversion.routed import OFF_MAP_METRES, Drive, Pair, Point
from app.roads.connection import TooLarge, not_understood
from app.roads.router import Router, Unreachable, reading, seconds_in, together

MOST_PAIRS = 2500
"""The default of `max_matrix_location_pairs`."""
MOST_LOCATED = 100

_TOO_MANY = 150
_NO_ROUTE = (154, 170, 171, 442)
"""Too far apart, in unconnected regions, near no road, and with no path."""


class ValhallaRouter(Router):
    async def fill(self, pairs: Sequence[Pair], found: dict[Pair, Drive]) -> None:
        """One point off the map would fail its whole matrix, so those are found first."""
        points = sorted({point for ends in pairs for point in ends})
        with reading():
            off_road = dict(zip(points, await self._locate(points), strict=True))
        gaps = {ends: (off_road[ends[0]], off_road[ends[1]]) for ends in pairs}
        on_map = [ends for ends in pairs if max(gaps[ends]) <= OFF_MAP_METRES]
        found.update({ends: Drive(None, gaps[ends]) for ends in gaps.keys() - on_map})
        timed: dict[Pair, Drive] = {}
        try:
            await super().fill(on_map, timed)
        finally:
            found.update({e: Drive(timed[e].seconds, gaps[e]) for e in on_map if e in timed})

    def _fits(self, origins: int, ends: int) -> bool:
        """With more sources than targets, `timedistancematrix` searches backward, and errs.

        The algorithm is the server's choice, so no such matrix is asked for.
        """
        return origins <= ends and origins * ends <= MOST_PAIRS

    async def _table(self, origins: list[Point], ends: list[Point]) -> list[list[Drive]]:
        places = {"sources": _locations(origins), "targets": _locations(ends), "verbose": True}
        rows = (await self._ask("sources_to_targets", places))["sources_to_targets"]
        times = {
            (origin, end): seconds_in(cell["time"])
            for origin, row in zip(origins, rows, strict=True)
            for end, cell in zip(ends, row, strict=True)
        }
        # Both algorithms give up on some pairs that have a route. Only `route` can tell.
        holes = [pair for pair, seconds in times.items() if seconds is None and pair[0] != pair[1]]
        times.update(zip(holes, await together(map(self._seconds, holes)), strict=True))
        return [[Drive(times[origin, end], (0.0, 0.0)) for end in ends] for origin in origins]

    async def _route(self, ends: Pair) -> dict[str, Any]:
        form = {"format": "osrm", "shape_format": "geojson"}
        return await self._connection.ask("/route", body=_route_between(ends) | form)

    async def _seconds(self, ends: Pair) -> float | None:
        try:
            answer = await self._ask("route", _route_between(ends))
        except Unreachable:
            return None
        return seconds_in(answer["trip"]["summary"]["time"])

    async def _locate(self, points: list[Point]) -> list[float]:
        """The metres from each to its road."""
        if len(points) <= MOST_LOCATED:
            try:
                answer = (
                    await self._ask("locate", {"locations": _locations(points)}) if points else {}
                )
                located = zip(points, answer.get("items", ()), strict=True)
                return [_metres_to(point, place["edges"] or ()) for point, place in located]
            except TooLarge:
                if len(points) == 1:
                    raise
            except Unreachable:
                if len(points) == 1:
                    return [math.inf]
        middle = len(points) // 2
        first, second = await together(map(self._locate, (points[:middle], points[middle:])))
        return first + second

    async def _ask(self, action: str, body: dict[str, Any]) -> dict[str, Any]:
        answer = await self._connection.ask(f"/{action}", body={"costing": "auto"} | body)
        if (code := answer.get("error_code") or answer.get("code")) is None:
            return answer
        if code in _NO_ROUTE:
            raise Unreachable
        raise TooLarge if code == _TOO_MANY else not_understood(code)


def _locations(points: Iterable[Point]) -> list[dict[str, float]]:
    return [{"lat": lat, "lon": lon} for lat, lon in points]


def _route_between(ends: Pair) -> dict[str, Any]:
    return {"locations": _locations(ends), "costing": "auto", "directions_type": "none"}


def _metres_to(point: Point, edges: Iterable[dict[str, Any]]) -> float:
    """To the furthest: beside a road that leads nowhere it lists one that does, and uses that."""
    roads = [(float(edge["correlated_lat"]), float(edge["correlated_lon"])) for edge in edges]
    return (
        float(distances_km(np.array([point]), np.array(roads)).max()) * 1000 if roads else math.inf
    )
