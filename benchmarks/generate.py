"""Made-up days of any size, shaped like the Quebec days of Ali, Côté and Coelho.

python -m benchmarks.generate --scale 10 --seed 0 --out day.json

Scale 1 is the size of the largest of those: 120 orders, 150 trucks, 8 plants and some 450 loads.
Scale 10 has 1,200 orders, 1,500 trucks, 40 plants and some 4,500 loads. The region grows with its
plants, so a site's nearest plant is as near at every scale.
"""

from __future__ import annotations

import json
import math
from itertools import combinations, product
from pathlib import Path
from random import Random
from statistics import NormalDist
from typing import Annotated, Any

import typer

Item = dict[str, Any]
Point = tuple[float, float]
"""In minutes of driving."""

PLANT_SPACING = 16
SITE_SPREAD = 12
LEAST_DRIVE = 5
LOADS_A_BAY = 60
LOG_VOLUME = NormalDist(math.log(16), 1.17)
LARGEST_ORDER = 280
MORNING_VOLUME = 100
"""A larger order takes most of the day, and so begins early."""

STARTS_BY_HOUR = {7: 30, 8: 11, 9: 10, 10: 11, 11: 8, 12: 5, 13: 17, 14: 4, 15: 6, 16: 1}
STARTS_BY_MINUTE = {0: 62, 15: 4, 30: 27, 45: 7}


def generate(scale: float = 1, seed: int = 0) -> Item:
    """A request. The same scale and seed give the same day."""
    rng = Random(seed)
    plant_count = max(1, round(8 * scale**0.7))
    plants = {f"P{n}": point for n, point in enumerate(_plant_points(plant_count, rng))}
    volumes = _volumes(max(1, round(120 * scale)), rng)
    sites = {f"O{n}": _near(rng.choice([*plants.values()]), rng) for n in range(len(volumes))}
    bays = max(1, round(450 * scale / plant_count / LOADS_A_BAY))
    ways = [*combinations(plants, 2), *product(plants, sites)]
    points = plants | sites
    return {
        "name": f"Generated day, scale {scale:g}, seed {seed}",
        "date": "2026-03-02",
        "timezone": "America/Toronto",
        "plants": [
            {"id": plant, "bays": bays, "volume_per_hour": rng.randrange(70, 140, 5)}
            for plant in plants
        ],
        "trucks": [_truck(n, [*plants], rng) for n in range(max(1, round(150 * scale)))],
        "orders": [_order(site, volume, rng) for site, volume in zip(sites, volumes, strict=True)],
        "travel": [
            {"from": a, "to": b, "minutes": LEAST_DRIVE + round(math.dist(points[a], points[b]))}
            for a, b in ways
        ],
    }


def _plant_points(count: int, rng: Random) -> list[Point]:
    """One somewhere in each cell of a grid, since no producer builds two side by side."""
    columns = math.ceil(math.sqrt(count))
    cells = (divmod(plant, columns) for plant in range(count))
    return [
        ((row + rng.random()) * PLANT_SPACING, (column + rng.random()) * PLANT_SPACING)
        for row, column in cells
    ]


def _near(point: Point, rng: Random) -> Point:
    return rng.gauss(point[0], SITE_SPREAD), rng.gauss(point[1], SITE_SPREAD)


def _volumes(count: int, rng: Random) -> list[float]:
    """One from each slice of the distribution, so that the day's total varies little by seed."""
    shares = ((order + rng.uniform(0.01, 0.99)) / count for order in range(count))
    drawn = [min(math.exp(LOG_VOLUME.inv_cdf(share)), LARGEST_ORDER) for share in shares]
    rng.shuffle(drawn)
    return [max(1.5, round(2 * volume) / 2) for volume in drawn]


def _truck(number: int, plants: list[str], rng: Random) -> Item:
    return {
        "id": f"T{number}",
        "capacity": 12 if rng.random() < 0.18 else 8,
        "start": rng.choice(plants),
        "available_from": _clock(rng.randrange(6 * 60, 9 * 60, 5)),
    }


def _order(name: str, volume: float, rng: Random) -> Item:
    hour = rng.choice([7, 7, 8]) if volume > MORNING_VOLUME else _weighted(STARTS_BY_HOUR, rng)
    start = 60 * hour + _weighted(STARTS_BY_MINUTE, rng)
    return {
        "id": name,
        "volume": volume,
        "start": _clock(start),
        "latest_start": _clock(start + 60),
        "volume_per_hour": 30,
        "max_gap_minutes": 20,
        "max_age_minutes": 120,
        "setup_minutes": 10,
        "wash_minutes": 10,
    }


def _weighted(weights: dict[int, int], rng: Random) -> int:
    return rng.choices([*weights], [*weights.values()])[0]


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def main(
    scale: Annotated[float, typer.Option(min=0.01, help="1 is 120 orders and 150 trucks.")] = 1,
    seed: int = 0,
    out: Annotated[Path | None, typer.Option(help="By default, standard output.")] = None,
) -> None:
    """Write a made-up day as a request."""
    text = json.dumps(generate(scale, seed))
    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
        out.write_text(text)
    else:
        print(text)


if __name__ == "__main__":
    typer.run(main)
