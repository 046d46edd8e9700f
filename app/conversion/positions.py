"""Warnings for positions that cannot be right, each with the slip that would explain it.

A position is judged against the day's other places, and against the main city of its time zone,
which catches a slip that was made in every row.
"""

from __future__ import annotations

import re
from functools import cache
from importlib import resources
from typing import NamedTuple

import numpy as np

from app.conversion.globe import Points, distances_km
from app.schemas.request import PlanRequest

REGION_KM = 150
"""Places this close to each other could belong to one producer's day."""
NEAR_KM, MUCH_NEARER = 50, 4
"""A place further off than the first is a slip if mending one brings it so many times nearer."""
FAR_KM = 300
"""No concrete is driven this far, so a place is named even if no slip explains it."""
IN_ZONE_KM, OUT_OF_ZONE_KM = 2000, 3500
"""From a time zone's main city. Hardly any town of a zone is further than the second."""
ZERO_DEGREES = 0.01
MOST_TOLD = 20
"""The others are only named."""
MOST_CENTRES = 200


class _Place(NamedTuple):
    kind: str
    id: str
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.kind} {self.id}"


def doubtful_positions(request: PlanRequest) -> list[str]:
    lists = {"plant": request.plants, "yard": request.yards, "order": request.orders}
    places = [
        _Place(kind, item.id, item.location.lat, item.location.lon)
        for kind, items in lists.items()
        for item in items  # type: ignore[attr-defined]
        if item.location
    ]
    doubts = {
        place: "is in the sea, where an export puts a position that is missing"
        for place in places
        if max(abs(place.lat), abs(place.lon)) < ZERO_DEGREES
    }
    doubts |= _out_of_zone([place for place in places if place not in doubts], request.timezone)
    doubts |= _strays([place for place in places if place not in doubts])
    doubted = [place for place in places if place in doubts]
    warnings = [
        f"The position of {place} ({place.lat:g}, {place.lon:g}) {doubts[place]}."
        for place in doubted[:MOST_TOLD]
    ]
    if others := doubted[MOST_TOLD:]:
        warnings.append(f"These positions look wrong too: {', '.join(map(str, others))}.")
    return warnings


def _out_of_zone(places: list[_Place], zone: str) -> dict[_Place, str]:
    if not places or zone not in _cities():
        return {}
    city, doubts = np.array([_cities()[zone]]), {}
    for place, km in zip(places, distances_km(_points(places), city)[:, 0], strict=True):
        if km > OUT_OF_ZONE_KM and (slip := _slip(place, city, IN_ZONE_KM)):
            doubts[place] = f"is far outside the time zone {zone}: {slip}"
    return doubts


def _strays(places: list[_Place]) -> dict[_Place, str]:
    """Plants are judged by the heart of the day, and the other places by it and the good plants."""
    if len(places) < 2:
        return {}
    points = _points(places)
    apart = distances_km(points[:MOST_CENTRES], points)
    # Of equals the first is taken, which is a plant: those are typed once and then reused.
    centre = places[int((apart < REGION_KM).sum(axis=1).argmax())]
    plants = [place for place in places if place.kind == "plant"]
    others = [place for place in places if place.kind != "plant"]
    doubts = _judge(plants, [centre], others)
    anchors = [centre, *(plant for plant in plants if plant not in doubts)]
    return doubts | _judge(others, anchors, [])


def _judge(places: list[_Place], anchors: list[_Place], company: list[_Place]) -> dict[_Place, str]:
    """A place that is near an anchor is right. One that has `company` may be a second region."""
    fixed, doubts = _points(anchors), {}
    apart = distances_km(_points(places), fixed)
    for index in np.flatnonzero(apart.min(axis=1) > NEAR_KM):
        place, km = places[index], apart[index].min()
        off = f"is {km:,.0f} km from {anchors[int(apart[index].argmin())]}"
        if slip := _slip(place, fixed, min(REGION_KM, km / MUCH_NEARER)):
            doubts[place] = f"{off}: {slip}"
        elif km > FAR_KM and not (distances_km(_points([place]), _points(company)) < FAR_KM).any():
            doubts[place] = f"{off}: check it for a slip in its figures"
    return doubts


def _slip(place: _Place, anchors: Points, within_km: float) -> str | None:
    """The mistake whose mending brings the place nearest to an anchor, if that is near enough."""
    lat, lon = place.lat, place.lon
    swapped = "its latitude and longitude seem to be swapped"
    mended = [
        (lon, lat, swapped),
        (lat, -lon, f"its longitude seems to have {_sign_slip(lon)}"),
        (-lat, lon, f"its latitude seems to have {_sign_slip(lat)}"),
        (-lat, -lon, "its latitude and longitude both seem to have the wrong sign"),
        *((a * lon, b * lat, f"{swapped}, with a wrong sign") for a, b in ((1, -1), (-1, 1))),
    ]
    if abs(lon) < ZERO_DEGREES:
        mended.append((lat, anchors[0, 1], "its longitude seems to be missing"))
    if abs(lat) < ZERO_DEGREES:
        mended.append((anchors[0, 0], lon, "its latitude seems to be missing"))
    mended = [each for each in mended if abs(each[0]) <= 90]
    km = distances_km(np.array([each[:2] for each in mended]), anchors).min(axis=1)
    # A later, less usual slip must do clearly better than an earlier one.
    return mended[int((km <= 2 * km.min() + 1).argmax())][2] if km.min() <= within_km else None


def _sign_slip(degrees: float) -> str:
    return "lost its minus sign" if degrees > 0 else "a minus sign too many"


def _points(places: list[_Place]) -> Points:
    return np.array([(place.lat, place.lon) for place in places]).reshape(-1, 2)


@cache
def _cities() -> dict[str, tuple[float, float]]:
    """By time zone, from the IANA table, which has degrees and minutes as in +5050+00420."""
    table = (resources.files("tzdata") / "zoneinfo" / "zone.tab").read_text(encoding="utf-8")
    rows = re.findall(r"\t([+-]\d\d)(\d\d)\d*([+-]\d\d\d)(\d\d)\d*\t(\S+)", table)

    def angle(degrees: str, minutes: str) -> float:
        return int(degrees) + int(degrees[0] + minutes) / 60

    return {zone: (angle(*figures[:2]), angle(*figures[2:])) for *figures, zone in rows}
