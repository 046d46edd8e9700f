"""The messages between a worker and its solver process.

The solver also sends the `Progress` and `WrittenPlan` of `app.storage.results`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from app.conversion.routed import Pair
from app.schemas.limits import Limits
from app.storage.day_records import DayState
from app.storage.results import WrittenPlan

OVERRUN_SECONDS = 0.5
"""How long an engine may go on after it should have stopped, before the solver gives up on it."""
FIRST_PLAN_SECONDS = 60.0
"""The same for an engine that has no plan yet, since a late plan is worth more than none."""


@dataclass(frozen=True, slots=True)
class Solve:
    job_id: str
    request: str
    plan: str | None
    """The best plan of an earlier attempt, to go on from."""
    elapsed: float
    """The part of the time limit that earlier attempts used."""
    day: DayState | None = None
    """The live day to plan, in place of `request`."""
    limits: Limits | None = None
    """Given if the request has just been routed: how many loads it needs depends on its drives."""


class Halt:
    """Stop the engine, and finish with what there is."""


class Ready:
    """The engines are loaded."""


@dataclass(frozen=True, slots=True)
class Started:
    seconds: float
    """How long the engine has, from now."""


class Stopped:
    """The engine has returned or been given up on. Only the writing of its plan is left."""


@dataclass(frozen=True, slots=True)
class Finished:
    plan: WrittenPlan | None = None
    error: str | None = None
    reusable: bool = True
    """False if the engine is still running, so that the process must be replaced."""
    unrouted: Sequence[Pair] | None = None
    """The drives that the request lacks. Nothing has been solved."""
