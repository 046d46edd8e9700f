"""A made-up producer's day on a real map."""

from __future__ import annotations

import random
from collections.abc import Sequence

from benchmarks.rig import Item
from benchmarks.roads_places import Place

VOLUMES = (4, 6, 8, 8, 12, 16, 20, 24, 32, 48)
"""Cubic metres. Each is as likely as another."""


def spread_out(places: Sequence[Place], count: int) -> list[Place]:
    """So many of them, evenly from south to north."""
    ordered = sorted(places, key=lambda place: place["lat"])
    return [ordered[(2 * n + 1) * len(ordered) // (2 * count)] for n in range(count)]


def producers_day(plants: Sequence[Place], sites: Sequence[Place], trucks: int, seed: int) -> Item:
    """Pours begin from 07:00 to 14:00, more of them early. Concrete lasts 90 minutes."""
    draw = random.Random(seed)
    return {
        "date": "2026-03-02",
        "plants": [
            {"id": f"P{n}", "location": place, "opens": "05:30", "load_minutes": 6}
            for n, place in enumerate(plants)
        ],
        "trucks": [
            {
                "id": f"T{n}",
                "capacity": (8, 8, 10)[n // len(plants) % 3],
                "start": home,
                "end": home,
            }
            for n in range(trucks)
            for home in [f"P{n % len(plants)}"]
        ],
        "orders": [_order(f"S{n}", place, draw) for n, place in enumerate(sites)],
    }


def _order(name: str, place: Place, draw: random.Random) -> Item:
    quarters = round(draw.triangular(7 * 4, 14 * 4, 7 * 4))
    return {
        "id": name,
        "location": place,
        "volume": draw.choice(VOLUMES),
        "start": f"{quarters // 4:02}:{quarters % 4 * 15:02}",
        "volume_per_hour": draw.choice((12, 15, 20, 30)),
        "setup_minutes": 5,
        "wash_minutes": 10,
        "max_gap_minutes": 20,
    }
