"""The client of an OSRM server's `table` and `route` services."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from app.conversion.routed import Drive, Pair, Point
from app.roads.connection import TooLarge, not_understood
from app.roads.router import Router, Unreachable, off_road_in, seconds_in

MOST_POINTS = 200
"""So a table is within the default limit of 100 × 100, and its URL within a proxy's 8 kB."""


class OsrmRouter(Router):
    def _fits(self, origins: int, ends: int) -> bool:
        return origins + ends <= MOST_POINTS

    async def _table(self, origins: list[Point], ends: list[Point]) -> list[list[Drive]]:
        points = [*origins, *ends]
        query = {
            "sources": ";".join(map(str, range(len(origins)))),
            "destinations": ";".join(map(str, range(len(origins), len(points)))),
            "generate_hints": "false",
        }
        answer = await self._connection.ask(f"/table/v1/driving/{_listed(points)}", query)
        if (code := answer.get("code")) == "TooBig":
            raise TooLarge
        if code in ("NoSegment", "NoTable"):
            raise Unreachable
        if code != "Ok":
            raise not_understood(code)
        at_ends = off_road_in(answer["destinations"])
        return [
            [Drive(seconds_in(s), (here, there)) for s, there in zip(row, at_ends, strict=True)]
            for row, here in zip(answer["durations"], off_road_in(answer["sources"]), strict=True)
        ]

    async def _route(self, ends: Pair) -> dict[str, Any]:
        query = {"overview": "full", "geometries": "geojson", "generate_hints": "false"}
        return await self._connection.ask(f"/route/v1/driving/{_listed(ends)}", query)


def _listed(points: Iterable[Point]) -> str:
    return ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points)
