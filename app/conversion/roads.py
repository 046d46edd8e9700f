"""Driving times, from the weakest source to the strongest: each overwrites those before it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from app.conversion.globe import degrees_of, distances_km
from app.conversion.resolver import Resolver
from app.conversion.routed_lookup import RoutedLookup
from app.conversion.units import to_seconds
from app.schemas.errors import printable
from app.schemas.request import PlanRequest
from app.schemas.resources import Location
from solvers.problem import NO_ROAD, PumpRoads, Roads

DETOUR = 1.3
"""How much longer a road is than the great circle."""

_UNSTATED = -1
"""A drive that an order takes over from the one it goes after."""

_Places = Sequence[Location | None]
_ByLocation = Callable[[_Places, _Places], NDArray[np.int64]]


def to_roads(
    request: PlanRequest,
    resolver: Resolver,
    joined_pours: Sequence[list[int]],
    pumped: list[int],
    routed: RoutedLookup | None,
) -> tuple[Roads, PumpRoads | None]:
    """`pumped` are the orders whose sites pumps drive to. `routed` replaces the great circle."""
    by_location = routed.codes if routed else partial(_straight, speed_kmh=request.speed_kmh)
    plant_count = len(request.plants)
    depots = [plant.location for plant in request.plants] + [y.location for y in request.yards]
    sites = [order.location for order in request.orders]
    between, outward = by_location(depots, depots), by_location(depots, sites)
    back = routed.codes(sites, depots) if routed else outward.T.copy()
    for index, order in enumerate(request.orders):
        own = _seconds(order.travel_minutes, order.distance_km, request.speed_kmh)
        if own != NO_ROAD:
            outward[:plant_count, index] = back[index, :plant_count] = own
    followers = [(before, index) for pour in joined_pours for before, index in pairwise(pour)]
    for _, index in followers:
        for drives in (outward[:, index], back[index]):
            drives[drives == NO_ROAD] = _UNSTATED

    entries = origins, ends, seconds = _entries(request, resolver)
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
    for before, index in followers:
        for by_order in (outward.T, back):
            np.copyto(by_order[index], by_order[before], where=by_order[index] == _UNSTATED)
    tables = [outward[:plant_count].copy(), back, between]
    if pumped:
        tables += outward[:, pumped], _across(request, entries, joined_pours, pumped, by_location)
    if routed:
        routed.settle(*tables)
    rows = {order: row for row, order in enumerate(pumped)}
    return Roads(*tables[:3]), PumpRoads(rows, *tables[3:]) if pumped else None


def _across(
    request: PlanRequest,
    entries: NDArray[np.int64],
    joined_pours: Sequence[list[int]],
    pumped: list[int],
    by_location: _ByLocation,
) -> NDArray[np.int64]:
    """From each pumped order to each. The orders of a pour have one site, which any may name."""
    pour_of = {index: pour for pour in joined_pours for index in pour}
    pours = {pour[0]: pour for pour in (pour_of.get(index, [index]) for index in pumped)}
    first_site = len(request.plants) + len(request.yards)
    row_of, locations = np.full(first_site + len(request.orders), -1), []
    for row, pour in enumerate(pours.values()):
        row_of[first_site + np.array(pour)] = row
        locations.append(next(filter(None, (request.orders[i].location for i in pour)), None))
    across = by_location(locations, locations)
    origins, ends = row_of[entries[:2]]
    chosen = (origins >= 0) & (ends >= 0)
    for here, there in ((ends, origins), (origins, ends)):
        across[here[chosen], there[chosen]] = entries[2, chosen]
    np.fill_diagonal(across, 0)
    rows = row_of[first_site + np.array(pumped)]
    return np.ascontiguousarray(across[np.ix_(rows, rows)], dtype=np.int64)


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


def _straight(rows: _Places, columns: _Places, speed_kmh: float) -> NDArray[np.int64]:
    """`NO_ROAD` where either place has no location."""
    km = distances_km(degrees_of(rows), degrees_of(columns)) * DETOUR
    seconds = np.ceil(np.round(km * 3600 / speed_kmh, 6))
    return np.ascontiguousarray(np.nan_to_num(seconds, nan=NO_ROAD), dtype=np.int64)
