"""Warnings that name the places which are far from any road, or which no route reaches."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from app.conversion.routed import FAR_METRES, OFF_MAP_METRES, OFF_ROAD_KMH, Pair, Point, point_at
from app.schemas.request import PlanRequest

MOST_NAMED = 5
"""Of the other ends of one place's drives."""
_ADVICE = "Check its location, or state its travel."


def routed_warnings(
    request: PlanRequest, off_road: Mapping[Point, float], cut_off: Sequence[Pair]
) -> Iterator[str]:
    """`off_road` has the metres of each position that is routed, and `cut_off` no route."""
    names = _names(request)
    on_map = [ends for ends in cut_off if max(off_road[end] for end in ends) <= OFF_MAP_METRES]
    unreached = _by_likelier_end(on_map)
    for point, places in names.items():
        metres = off_road.get(point, 0)
        ends = [name for end in unreached.get(point, ()) for name in names.get(end, ())]
        others = ", ".join(ends[:MOST_NAMED])
        others += f" and {len(ends) - MOST_NAMED} more" * (len(ends) > MOST_NAMED)
        for place in places:
            if metres > OFF_MAP_METRES:
                yield f"The router has no drive for {place}, which {how_far(metres)}. {_ADVICE}"
            elif metres > FAR_METRES:
                yield (
                    f"The position of {place} {how_far(metres)}. Its drives include that way, "
                    f"at {OFF_ROAD_KMH} km/h. {_ADVICE}"
                )
            if ends:
                yield f"The router finds no route between {place} and {others}. {_ADVICE}"


def how_far(metres: float) -> str:
    if metres == math.inf:
        return "is off the router's map"
    return f"is {metres / 1000:,.1f} km from the nearest road on the router's map"


def _names(request: PlanRequest) -> dict[Point, list[str]]:
    orders = [order for order in request.orders if not order.is_withdrawn]
    names = defaultdict(list)
    for kind, items in (("plant", request.plants), ("yard", request.yards), ("order", orders)):
        for item in items:
            if item.location:
                names[point_at(item.location.lat, item.location.lon)].append(f"{kind} {item.id}")
    return names


def _by_likelier_end(cut_off: Sequence[Pair]) -> dict[Point, dict[Point, None]]:
    """Each pair is told once, at the end that lacks more routes: that is the one on an island."""
    lacking = Counter(end for ends in cut_off for end in ends)
    others: defaultdict[Point, dict[Point, None]] = defaultdict(dict)
    for ends in cut_off:
        other, point = sorted(ends, key=lambda end: (lacking[end], end))
        others[point][other] = None
    return others
