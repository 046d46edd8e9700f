"""Callers state volumes and minutes. `solvers` counts whole thousandths and whole seconds."""

from __future__ import annotations

import math
from functools import lru_cache


def to_thousandths(volume: float) -> int:
    return round(volume * 1000)


def to_volume(thousandths: int) -> float:
    return thousandths / 1000


@lru_cache(maxsize=4096)
def to_seconds(minutes: float) -> int:
    """Rounded up, once the error of binary fractions is gone: 8.3 minutes is 498 seconds."""
    return math.ceil(round(minutes * 60, 6))


def to_minutes(seconds: int) -> float:
    return round(seconds / 60, 6)
