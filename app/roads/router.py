"""What OSRM's and Valhalla's clients share: pairs gathered into tables that a server will take."""

from __future__ import annotations

import asyncio
import math
from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Coroutine, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

from app.conversion.routed import Drive, Pair, Point
from app.roads.connection import Connection, TooLarge, not_understood
from app.schemas.routed import LONGEST_SECONDS

T = TypeVar("T")

LINE_DECIMALS = 5
"""About a metre."""
_NO_ROUTE = ("NoRoute", "NoSegment", "DistanceExceeded")


class Unreachable(Exception):
    """The server refuses a whole table because some of its pairs have no route."""


class Line(NamedTuple):
    drive: Drive
    points: list[list[float]] | None
    """Each is a latitude and a longitude."""


NO_DRIVE = Drive(None, (0.0, 0.0))


class Router(ABC):
    """Each method raises `RouterAway`. Times are the server's own, for a car."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    async def fill(self, pairs: Sequence[Pair], found: dict[Pair, Drive]) -> None:
        """Adds a drive for each pair. What it has added before an error is good."""
        with reading():
            await together(self._fill(*table, found) for table in tables_of(pairs))

    async def line(self, ends: Pair) -> Line:
        with reading():
            answer = await self._route(ends)
            if answer.get("code") in _NO_ROUTE:
                return Line(NO_DRIVE, None)
            if answer.get("code") != "Ok":
                raise not_understood(answer.get("code") or answer.get("error_code"))
            route, (origin, end) = answer["routes"][0], off_road_in(answer["waypoints"])
            points = [
                [round(lat, LINE_DECIMALS), round(lon, LINE_DECIMALS)]
                for lon, lat in route["geometry"]["coordinates"]
            ]
            return Line(Drive(seconds_in(route["duration"]), (origin, end)), points)

    @abstractmethod
    def _fits(self, origins: int, ends: int) -> bool:
        """Whether a server with the default limits takes a table of that size and gets it right."""

    @abstractmethod
    async def _table(self, origins: list[Point], ends: list[Point]) -> list[list[Drive]]:
        """May raise `TooLarge` and `Unreachable`."""

    @abstractmethod
    async def _route(self, ends: Pair) -> dict[str, Any]:
        """In OSRM's format, with its line as GeoJSON."""

    async def _fill(
        self, origins: list[Point], ends: list[Point], found: dict[Pair, Drive]
    ) -> None:
        """A table that is refused is halved, until it is taken or the pair at fault is alone."""
        is_one = len(origins) == len(ends) == 1
        try:
            if self._fits(len(origins), len(ends)):
                for origin, row in zip(origins, await self._table(origins, ends), strict=True):
                    drives = zip(ends, row, strict=True)
                    found.update({(origin, end): drive for end, drive in drives if end != origin})
                return
        except TooLarge:
            if is_one:
                raise
        except Unreachable:
            if is_one:
                found[origins[0], ends[0]] = NO_DRIVE
                return
        if len(origins) > len(ends):
            await together(self._fill(half, ends, found) for half in _halves(origins))
        else:
            await together(self._fill(origins, half, found) for half in _halves(ends))


def tables_of(pairs: Iterable[Pair]) -> list[tuple[list[Point], list[Point]]]:
    """Origins and ends that hold these pairs and no others, but for a place with itself.

    Those let the plants share one table, though none of them needs the drive to itself.
    """
    wanted = defaultdict(set)
    for origin, end in pairs:
        wanted[origin].add(end)
    choices = {origin: (frozenset(e), frozenset(e | {origin})) for origin, e in wanted.items()}
    shared = Counter(ends for both in choices.values() for ends in both)
    tables = defaultdict(list)
    for origin, both in choices.items():
        tables[max(both, key=shared.__getitem__)].append(origin)
    return [(sorted(origins), sorted(ends)) for ends, origins in tables.items()]


async def together(calls: Iterable[Coroutine[Any, Any, T]]) -> list[T]:
    """Their results. The first error ends the others, and is raised as it is."""
    try:
        async with asyncio.TaskGroup() as group:
            tasks = [group.create_task(call) for call in calls]
    except ExceptionGroup as errors:
        raise errors.exceptions[0] from None
    return [task.result() for task in tasks]


@contextmanager
def reading() -> Iterator[None]:
    """An answer of another shape than we expect is the router's fault."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise not_understood() from error


def seconds_in(value: float | None) -> float | None:
    if value is not None and not 0 <= value <= LONGEST_SECONDS / 10:
        raise not_understood()
    return None if value is None else float(value)


def off_road_in(waypoints: Iterable[dict[str, Any]]) -> list[float]:
    """How far OSRM, or Valhalla in its format, has moved each point to put it on a road."""
    metres = [float(waypoint["distance"]) for waypoint in waypoints]
    if not all(0 <= each < math.inf for each in metres):
        raise not_understood()
    return metres


def _halves(points: list[Point]) -> tuple[list[Point], list[Point]]:
    return points[: len(points) // 2], points[len(points) // 2 :]
