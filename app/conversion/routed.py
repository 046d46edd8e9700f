"""A request's `routed`: the router's times, by position.

Conversion never calls a router. It raises `Unrouted` with the drives that it lacks, and whoever can
reach the router adds them to the request and converts it again.
"""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from app.schemas.request import PlanRequest
from app.schemas.routed import RoutedEntry

FAR_METRES = 500
"""A place that is further from a road is named in a warning."""
OFF_MAP_METRES = 5000
"""One that is further still has no drives: the nearest road says nothing of the way there."""
OFF_ROAD_KMH = 20
"""Between those two, the way to the road is driven at this speed."""

Point = tuple[float, float]
"""Latitude and longitude, to the millionth of a degree, as routers take them."""
Pair = tuple[Point, Point]


class Drive(NamedTuple):
    seconds: float | None
    """None where there is no route."""
    off_road: tuple[float, float]
    """Metres from each end to the nearest road; infinite if the router found none."""

    @property
    def is_route(self) -> bool:
        """OSRM also has a time for a place far off its map: that of the map's edge."""
        return self.seconds is not None and max(self.off_road) <= OFF_MAP_METRES


Drives = Mapping[Pair, Drive]


class Unrouted(Exception):
    """The request is valid, but needs drives that its `routed` lacks, or has no `routed` yet."""

    def __init__(self, pairs: Sequence[Pair]) -> None:
        super().__init__(pairs)
        self.pairs = pairs

    def __str__(self) -> str:
        return f"{len(self.pairs):,} drives have not been asked of the router."


def point_at(lat: float, lon: float) -> Point:
    return round(lat, 6), round(lon, 6)


def point_of(place: Mapping[str, Any]) -> Point:
    return point_at(place["lat"], place["lon"])


def off_road_metres(place: RoutedEntry) -> float:
    metres: float | None = place["off_road_metres"]
    return math.inf if metres is None else metres


def with_drives(request: PlanRequest, found: Drives | None) -> PlanRequest:
    """`found` is None before the router has been asked."""
    if found is None:
        return request
    return request.model_copy(update={"routed": merged(request.routed or (), found)})


def json_with_drives(request: str, found: Drives | None) -> str:
    """The same for a stored request."""
    if found is None:
        return request
    document = json.loads(request)
    document["routed"] = merged(document.get("routed") or (), found)
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def merged(routed: Iterable[RoutedEntry], found: Drives) -> list[RoutedEntry]:
    """`found` are whole seconds, for drives that `routed` does not have."""
    places = [place | {"to": [*place["to"]], "seconds": [*place["seconds"]]} for place in routed]
    positions = {point_of(place): position for position, place in enumerate(places)}
    for ends, drive in sorted(found.items()):
        for (lat, lon), metres in zip(ends, drive.off_road, strict=True):
            if (position := positions.setdefault((lat, lon), len(places))) == len(places):
                places.append(
                    {"lat": lat, "lon": lon, "off_road_metres": 0, "to": [], "seconds": []}
                )
            if metres > off_road_metres(place := places[position]):
                place["off_road_metres"] = None if metres == math.inf else math.ceil(metres)
        origin = places[positions[ends[0]]]
        origin["to"].append(positions[ends[1]])
        origin["seconds"].append(drive.seconds)
    return places


def without_unused_places(request: dict[str, Any]) -> dict[str, Any]:
    """Those of sites that have moved or gone. The request, as JSON data, must have been checked."""
    if request.get("travel_source") != "roads":
        return request
    items = (item for name in ("plants", "yards", "orders") for item in request.get(name, ()))
    used = {point_of(item["location"]) for item in items if item.get("location")}
    routed = request.get("routed") or ()
    kept = [position for position, place in enumerate(routed) if point_of(place) in used]
    if len(kept) == len(routed):
        return request
    renumbered, places = {old: new for new, old in enumerate(kept)}, []
    for place in (routed[position] for position in kept):
        drives = zip(place["to"], place["seconds"], strict=True)
        left = {renumbered[end]: seconds for end, seconds in drives if end in renumbered}
        places.append(place | {"to": list(left), "seconds": list(left.values())})
    return request | {"routed": places}
