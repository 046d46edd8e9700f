"""Turns a request's ids into indices and its times into seconds, noting all that is wrong."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from zoneinfo import ZoneInfo

from app.conversion.clock import Clock, NoDate
from app.schemas.errors import MOST_ERRORS, FieldError, InvalidInput, printable, suggestion
from app.schemas.request import PlanRequest
from app.schemas.resources import TravelEntry
from solvers.problem import NO_LIMIT

FARTHEST = 366 * 86_400
"""No time that binds lies further than this from the first order."""

_ERRORS_WITH_HINTS = 10
"""Finding a similar name takes a pass over all of them."""

_YEARS = range(32_503_680_000)
"""1970 to 2999, in Unix time."""


@dataclass(frozen=True, slots=True)
class Ids:
    """Indices by id. Depots are the plants and then the yards."""

    plants: dict[str, int]
    depots: dict[str, int]
    trucks: dict[str, int]
    orders: dict[str, int]
    pumps: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, request: PlanRequest) -> Ids:
        plants = [plant.id for plant in request.plants]
        return cls(
            _numbered(plants),
            _numbered([*plants, *(yard.id for yard in request.yards)]),
            _numbered(truck.id for truck in request.trucks),
            _numbered(order.id for order in request.orders),
            _numbered(pump.id for pump in request.pumps),
        )


def _numbered(ids: Iterable[str]) -> dict[str, int]:
    return {name: index for index, name in enumerate(ids)}


def clock_for(request: PlanRequest) -> Clock:
    """Counts from the midnight before the first order, so that the numbers stay small."""
    clock = Clock(ZoneInfo(request.timezone), request.date)
    others = [request.now, "12:00", request.plants[0].opens, request.trucks[0].available_from]
    starts = [order.start for order in request.orders if not order.is_withdrawn]
    for texts in (starts, others):
        moments = []
        for text in filter(None, texts):
            with suppress(ValueError):  # It is reported, with its path, when it is read again.
                moments.append(clock.seconds(text))
        if moments := sorted(moment for moment in moments if moment in _YEARS):
            # One mistyped year must not make every other time the one that is out of range.
            middle = moments[len(moments) // 2]
            return clock.from_midnight_before(next(m for m in moments if middle - m < FARTHEST / 2))
    return clock


class Resolver:
    """A value that is wrong is noted in `errors`, and a stand-in lets the reading go on."""

    def __init__(self, clock: Clock, ids: Ids, date_path: str | None = "date") -> None:
        """A missing date is an error at `date_path`, or without one at each time that needs it."""
        self._date_path = date_path
        self.clock = clock
        self.ids = ids
        self.errors: list[FieldError] = []
        self.warnings: list[str] = []
        self._failed: set[str] = set()
        self._seconds_of = cache(clock.seconds)

    def fail(self, path: str, message: str) -> None:
        """Only the first cause at a path is kept: the rest follow from it. Raises at too many."""
        if path not in self._failed:
            self._failed.add(path)
            self.errors.append(FieldError(path, message))
        if len(self.errors) >= MOST_ERRORS:
            raise InvalidInput(self.errors)

    def time(self, path: str, text: str) -> int:
        seconds = self._seconds(path, text)
        if abs(seconds) > FARTHEST:
            self.fail(path, f"{text} is more than a year from the day that is planned.")
            return 0
        return seconds

    def earliest(self, path: str, text: str | None) -> int:
        """The start of a window. One in the far past, as systems write for none, is none."""
        if text is None or self._seconds(path, text) < -FARTHEST:
            return -NO_LIMIT
        return self.time(path, text)

    def latest(self, path: str, text: str | None) -> int:
        if text is None or self._seconds(path, text) > FARTHEST:
            return NO_LIMIT
        return self.time(path, text)

    def in_order(self, path: str, first: tuple[str, int], second: tuple[str, int]) -> None:
        """Refuse the second of two fields of the item at `path` if its time is the earlier."""
        (opening, begins), (closing, ends) = first, second
        if ends < begins and not self._failed & {f"{path}.{opening}", "date"}:
            self.fail(
                f"{path}.{closing}",
                f"{closing} ({self.clock.iso(ends)}) is before {opening} "
                f"({self.clock.iso(begins)}). A time on the next day needs its date.",
            )

    def index(self, path: str, name: str, known: Mapping[str, int], kind: str) -> int:
        if name not in known:
            hint = suggestion(name, known) if len(self.errors) < _ERRORS_WITH_HINTS else ""
            self.fail(path, f"There is no {kind} {printable(name)}.{hint}")
        return known.get(name, 0)

    def ends_of(self, position: int, entry: TravelEntry, places: Mapping[str, int]) -> None:
        """Refuse each end of a travel entry that is not one of the places."""
        for end in ("from", "to"):
            self.index(f"travel[{position}].{end}", entry[end], places, "plant, yard or order")

    def depot(self, path: str, name: str | None) -> int | None:
        return None if name is None else self.index(path, name, self.ids.depots, "plant or yard")

    def unique(self, lists: Mapping[str, Iterable[str]]) -> None:
        """Refuse each id that an earlier item of these lists has."""
        owners: dict[str, str] = {}
        for name_of_list, ids in lists.items():
            for position, name in enumerate(ids):
                path = f"{name_of_list}[{position}]"
                if (owner := owners.setdefault(name, path)) != path:
                    self.fail(f"{path}.id", f"The id {printable(name)} is already that of {owner}.")

    def _seconds(self, path: str, text: str) -> int:
        try:
            return self._seconds_of(text)
        except NoDate as error:
            self.fail(self._date_path or path, str(error))
        except ValueError as error:
            self.fail(path, str(error))
        return 0
