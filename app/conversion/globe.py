"""Distances over the earth."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from app.schemas.resources import Location

EARTH_RADIUS_KM = 6371.0

Points = NDArray[np.float64]
"""A row of latitude and longitude, in degrees, for each."""


def degrees_of(places: Sequence[Location | None]) -> Points:
    """NaN stands for a place with no location."""
    degrees = [(place.lat, place.lon) if place else (np.nan, np.nan) for place in places]
    return np.array(degrees, dtype=np.float64).reshape(-1, 2)


def distances_km(rows: Points, columns: Points) -> NDArray[np.float64]:
    """Along the great circle, by the haversine formula."""
    lat_a, lon_a = np.radians(rows.T)[:, :, np.newaxis]
    lat_b, lon_b = np.radians(columns.T)[:, np.newaxis, :]
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
