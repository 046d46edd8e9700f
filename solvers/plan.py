"""What a plan is made of. Units and indices are those of `solvers.problem`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Trip(NamedTuple):
    """The decisions about one load. Its other times follow: see `solvers.timeline`."""

    order: int
    truck: int
    plant: int
    volume: int
    load_start: int
    pour_start: int


class PumpJob(NamedTuple):
    """Which pump an order gets. Its times follow from the pours: see `solvers.pump_tours`."""

    pump: int
    order: int


@dataclass(frozen=True, slots=True)
class Lock:
    """A trip that is under way, done, or fixed by the dispatcher.

    It carries its own times, since a delay or a later change to the day must not move them.
    """

    id: str
    trip: Trip
    load_end: int
    arrive: int
    pour_end: int
    wash_end: int
    return_to: int | None = None
    """The depot the truck has set out for, or None while that is still open."""
    return_at: int | None = None
