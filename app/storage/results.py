"""What an attempt stores as it goes.

Solver processes build these, so this module imports no database library.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Progress:
    elapsed: float
    cost: float | None
    lower_bound: float | None


@dataclass(frozen=True, slots=True)
class WrittenPlan:
    """A plan as JSON, with the figures that a poll shows of it."""

    json: str
    cost: float
    quality: str
    summary: dict[str, Any]
