"""What an event may name, and when. It is kept with the day, so that tickets are quick to check."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass

from app.conversion.day import Day
from app.days.span import Span


@dataclass(frozen=True, slots=True)
class Names:
    orders: list[str]
    trucks: list[str]
    plants: list[str]
    depots: list[str]
    first: int
    last: int

    @classmethod
    def of(cls, day: Day) -> Names:
        ids = day.ids
        return cls([*ids.orders], [*ids.trucks], [*ids.plants], [*ids.depots], *Span.of(day))

    @classmethod
    def read(cls, text: str) -> Names:
        return cls(**json.loads(text))

    def write(self) -> str:
        return json.dumps(asdict(self))

    @property
    def span(self) -> Span:
        return Span(self.first, self.last)
