"""Driving times, from the weakest source to the strongest: each overwrites those before it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.conversion.globe import degrees_of, distances_km
from app.conversion.resolver import Resolver
from app.conversion.units import to_seconds
from app.schemas.errors import printable
from app.schemas.request import PlanRequest
from app.schemas.resources import Location
from solvers.problem import NO_ROAD, Roads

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

    origins, ends, seconds = _entries(request, resolver)
    first_site = len(depots)
    # An entry serves for the way back too, unless that has its own.
    for here, there in ((ends, origins), (origins, ends)):
        from_site, to_site = here >= first_site, there >= first_site
        for table, chosen, row_offset, column_offset in (
            (between, ~from_site & ~to_site, 0, 0),
            (outward, ~from_site & to_site, 0, first_site),
            (back, from_site & ~to_site, first_site, 0),
        ):
            table[here[chosen] - row_offset, there[chosen] - column_offset] = seconds[chosen]
    np.fill_diagonal(between, 0)
    return Roads(outward[:plant_count].copy(), back, between)


def _seconds(minutes: float | None, km: float | None, speed_kmh: float) -> int:
    if minutes is not None:
        return to_seconds(minutes)
    return NO_ROAD if km is None else to_seconds(km * 60 / speed_kmh)


def _entries(request: PlanRequest, resolver: Resolver) -> NDArray[np.int64]:
    """Rows of origins, ends and seconds. Places are numbered as depots, with the sites after."""
    first_site, travel = len(request.plants) + len(request.yards), request.travel
    places = {name: first_site + index for name, index in resolver.ids.orders.items()}
    places |= resolver.ids.depots
    origins, ends, seconds = entries = np.array(
        [
            [places.get(entry["from"], -1) for entry in travel],
            [places.get(entry["to"], -1) for entry in travel],
            [
                _seconds(entry.get("minutes"), entry.get("km"), request.speed_kmh)
                for entry in travel
            ],
        ],
        dtype=np.int64,
    )
    unknown = (origins < 0) | (ends < 0)
    ways = origins * (first_site + len(request.orders)) + ends
    _, firsts, way = np.unique(np.where(unknown, -1, ways), return_index=True, return_inverse=True)
    for position in np.flatnonzero(unknown | (seconds != seconds[firsts][way])):
        entry = travel[position]
        resolver.ends_of(int(position), entry, places)
        if not unknown[position]:
            drive = f"{printable(entry['from'])} to {printable(entry['to'])}"
            resolver.fail(
                f"travel[{position}]", f"An earlier entry gives another time from {drive}."
            )
    return entries[:, ~unknown]


def _by_location(
    rows: Sequence[Location | None], columns: Sequence[Location | None], speed_kmh: float
) -> NDArray[np.int64]:
    """`NO_ROAD` where either place has no location."""
    km = distances_km(degrees_of(rows), degrees_of(columns)) * DETOUR
    seconds = np.ceil(np.round(km * 3600 / speed_kmh, 6))
    return np.ascontiguousarray(np.nan_to_num(seconds, nan=NO_ROAD), dtype=np.int64)
