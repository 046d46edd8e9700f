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
    day: WrittenDay | None = None
    """If the job plans a live day."""


@dataclass(frozen=True, slots=True)
class WrittenDay:
    """What a plan of a live day stores with the day. Texts are JSON, and times Unix times."""

    version: int
    problem: str
    plan: str
    memory: str
    trip_ids: str
    alerts: list[dict[str, Any]]
    due_at: int | None
    """When the clock alone will have outdated the plan."""
    first_plan: str | None = None
    """The day's first, if this job made that too."""
