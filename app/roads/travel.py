"""The answers of `/v1/travel`: a day's driving times by id, and legs as lines for a map."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

from app.conversion.day import Day
from app.conversion.routed import FAR_METRES
from app.conversion.routed_warnings import how_far
from app.roads.router import Line
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.travel import Route, Routes, TravelTimes
from solvers.problem import NO_ROAD


def travel_times(day: Day, limits: Limits) -> TravelTimes:
    """Raises `InvalidInput` if there are more than a request may have."""
    roads, pump_roads = day.problem.roads, day.problem.pump_roads
    depots, sites, plant_count = list(day.ids.depots), list(day.ids.orders), len(day.ids.plants)
    tables = [
        (depots, depots, roads.between),
        (depots[:plant_count], sites, roads.to_site),
        (sites, depots, roads.from_site),
    ]
    if pump_roads:
        pumped = [sites[order] for order in pump_roads.rows]
        tables += [
            (depots[plant_count:], pumped, pump_roads.from_depot[plant_count:]),
            (pumped, pumped, pump_roads.across),
        ]
    count = sum(table.size - len(origins) * (origins is ends) for origins, ends, table in tables)
    if count > limits.travel:
        raise InvalidInput(
            [("", f"This has {count:,} drives, and the limit is {limits.travel:,}.")]
        )
    travel = [
        {"from": origin, "to": end, "minutes": _minutes(seconds)}
        for origins, ends, table in tables
        for (origin, end), seconds in zip(
            product(origins, ends), table.ravel().tolist(), strict=True
        )
        if origin != end
    ]
    return TravelTimes.model_construct(travel=travel, warnings=list(day.warnings))


def _minutes(seconds: int) -> float | None:
    """Rounded so that a request reads the same seconds from it."""
    return None if seconds >= NO_ROAD else seconds * 1000 // 60 / 1000


def routes(lines: Sequence[Line]) -> Routes:
    warnings = [text for position, line in enumerate(lines) for text in _doubts(position, line)]
    return Routes(routes=[Route(line=line.points) for line in lines], warnings=warnings)


def _doubts(position: int, line: Line) -> Iterator[str]:
    for end, metres in zip(("from", "to"), line.drive.off_road, strict=True):
        if metres > FAR_METRES:
            yield f"legs[{position}].{end} {how_far(metres)}."
    if line.points is None:
        yield f"legs[{position}] has no route."
