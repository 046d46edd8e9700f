"""Places for plants and sites, drawn from the roads of an OpenStreetMap file."""

from __future__ import annotations

import random
from functools import cache
from pathlib import Path

import osmium
from osmium.filter import EntityFilter, TagFilter
from osmium.osm import NODE, WAY, Way

Place = dict[str, float]

STREETS = ("primary", "secondary", "tertiary", "residential")


def places_on_roads(file: Path, count: int, seed: int = 0) -> list[Place]:
    """Each in another street, so they are densest where the streets are, as building sites are."""
    return [
        {"lat": lat, "lon": lon} for lat, lon in random.Random(seed).sample(_streets(file), count)
    ]


@cache
def _streets(file: Path) -> list[tuple[float, float]]:
    """A point near the middle of each that is open to all."""
    ways = (
        osmium.FileProcessor(file, NODE | WAY)
        .with_locations()
        .with_filter(EntityFilter(WAY))
        .with_filter(TagFilter(*(("highway", kind) for kind in STREETS)))
    )
    middles = (
        way.nodes[len(way.nodes) // 2].location
        for way in ways
        if isinstance(way, Way) and "access" not in way.tags and "motor_vehicle" not in way.tags
    )
    return sorted({(middle.lat, middle.lon) for middle in middles if middle.valid()})
