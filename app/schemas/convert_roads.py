"""Driving times, from the weakest source to the strongest: each overwrites those before it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.schemas.errors import printable
from app.schemas.request import PlanRequest
from app.schemas.resolver import Resolver
from app.schemas.resources import Location
from app.schemas.values import to_seconds
from solvers.problem import NO_ROAD, Roads

EARTH_RADIUS_KM = 6371.0
DETOUR = 1.3
"""How much longer a road is than the great circle."""


def to_roads(request: PlanRequest, resolver: Resolver) -> Roads:
    plant_count = len(request.plants)
    depots = [plant.location for plant in request.plants] + [y.location for y in request.yards]
    between = _by_location(depots, depots, request.speed_kmh)
    outward = _by_location(depots, [order.location for order in request.orders], request.speed_kmh)
    for index, order in enumerate(request.orders):
        own = _seconds(order.travel_minutes, order.distance_km, request.speed_kmh)
        if own != NO_ROAD:
            outward[:plant_count, index] = own
    back = outward.T.copy()

    entries, ids = _entries(request, resolver), resolver.ids
    reverses = {(to, origin): seconds for (origin, to), seconds in entries.items()}
    for (origin, to), seconds in (reverses | entries).items():
        if origin in ids.depots and to in ids.depots:
            between[ids.depots[origin], ids.depots[to]] = seconds
        elif origin in ids.depots and to in ids.orders:
            outward[ids.depots[origin], ids.orders[to]] = seconds
        elif origin in ids.orders and to in ids.depots:
            back[ids.orders[origin], ids.depots[to]] = seconds
    np.fill_diagonal(between, 0)
    return Roads(outward[:plant_count].copy(), back, between)


def _seconds(minutes: float | None, km: float | None, speed_kmh: float) -> int:
    if minutes is not None:
        return to_seconds(minutes)
    return NO_ROAD if km is None else to_seconds(km * 60 / speed_kmh)


def _entries(request: PlanRequest, resolver: Resolver) -> dict[tuple[str, str], int]:
    places = resolver.ids.depots | resolver.ids.orders
    entries: dict[tuple[str, str], int] = {}
    for position, entry in enumerate(request.travel):
        if entry.origin not in places or entry.to not in places:
            for field, name in (("from", entry.origin), ("to", entry.to)):
                resolver.index(f"travel[{position}].{field}", name, places, "plant, yard or order")
        seconds = _seconds(entry.minutes, entry.km, request.speed_kmh)
        if entries.setdefault((entry.origin, entry.to), seconds) != seconds:
            way = f"{printable(entry.origin)} to {printable(entry.to)}"
            resolver.fail(f"travel[{position}]", f"An earlier entry gives another time from {way}.")
    return entries


def _by_location(
    rows: Sequence[Location | None], columns: Sequence[Location | None], speed_kmh: float
) -> NDArray[np.int64]:
    """By the haversine formula; `NO_ROAD` where either place has no location."""
    lat_a, lon_a = _radians(rows)[:, :, np.newaxis]
    lat_b, lon_b = _radians(columns)[:, np.newaxis, :]
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))) * DETOUR
    seconds = np.ceil(np.round(km * 3600 / speed_kmh, 6))
    return np.ascontiguousarray(np.nan_to_num(seconds, nan=NO_ROAD), dtype=np.int64)


def _radians(places: Sequence[Location | None]) -> NDArray[np.float64]:
    degrees = [(place.lat, place.lon) if place else (np.nan, np.nan) for place in places]
    return np.radians(np.array(degrees, dtype=np.float64).reshape(-1, 2).T)
