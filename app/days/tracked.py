"""A trip of a live day, with all that is known of it. Times are Unix times."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from app.conversion.day import Day
from app.conversion.units import to_volume
from app.days.effects import LOADING, POURING, Assignment, Loss
from app.days.memory import Record, Slot, Times
from app.schemas.events import TIME_NAMES
from app.schemas.plan import PlannedTrip
from solvers.plan import Trip


@dataclass(slots=True, eq=False)
class Tracked:
    id: str
    order: str
    truck: str
    plant: str
    volume: int
    intended: Times
    return_to: str
    record: Record | None
    """None for a load that no plan has had."""
    reported: dict[int, int] = field(default_factory=dict)
    """By stage, the times that tickets gave."""
    told_return: bool = False
    """A ticket named `return_to`."""
    assumed: bool = False
    """It is taken to have begun with no ticket."""
    loss: Loss | None = None
    assignment: Assignment | None = None
    is_fixed: bool = False
    """Other trips do not move it."""
    not_before: dict[int, int] = field(default_factory=dict)
    """By stage, what a delay or a breakdown says."""
    times: list[int] = field(default_factory=list)
    """As they have been, and are forecast."""
    stage: int | None = None
    """The last that it is known, or taken, to have reached."""
    overdue: tuple[int, int] | None = None
    """The stage whose ticket is awaited, and when that was due."""

    @classmethod
    def of(cls, id: str, record: Record, slot: Slot) -> Tracked:
        return cls(id, record.order, *slot, record.return_to, record)

    @property
    def has_begun(self) -> bool:
        return bool(self.reported or self.assumed or self.loss)

    @property
    def first_seen(self) -> int:
        """Orders the trips of a truck that have begun."""
        if self.reported:
            return min(self.reported.values())
        return min(self.intended[LOADING], self.loss.at) if self.loss else self.intended[LOADING]

    def as_trip(self, day: Day) -> Trip:
        ids, origin = day.ids, day.clock.origin
        places = ids.orders[self.order], ids.trucks[self.truck], ids.plants[self.plant]
        times = self.times[LOADING] - origin, self.times[POURING] - origin
        return Trip(*places, self.volume, *times)

    def as_planned(self, iso: Callable[[int], str]) -> PlannedTrip:
        return PlannedTrip(
            id=self.id,
            order=self.order,
            sequence=0,
            truck=self.truck,
            plant=self.plant,
            volume=to_volume(self.volume),
            return_to=self.return_to,
            locked=self.has_begun,
            tentative=False,
            **dict(zip(TIME_NAMES, map(iso, self.times), strict=True)),
        )


def is_known(day: Day, order: str, truck: str, plant: str) -> bool:
    """What a trip names may have come with an event that is undone."""
    return order in day.ids.orders and truck in day.ids.trucks and plant in day.ids.plants
