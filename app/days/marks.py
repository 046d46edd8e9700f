"""Carries what a re-plan writes into the request, such as a truck's heading, on to the next.

A chain of re-plans keeps these in its requests. A day builds its request anew from the log, so it
notes the difference that the re-plan made, and makes it again.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from app.conversion.clock import Clock
from app.days.memory import Mark
from app.live.draft import Draft
from app.live.progress import Data

_LISTS = ("orders", "trucks", "pumps")
_FOUND_AGAIN = "pump"
"""An order's pump is pinned from the last plan's pump jobs."""


class Marks:
    def __init__(self, draft: Draft, clock: Clock, marks: list[Mark], now: int | None) -> None:
        """Writes those that still hold into the draft. `clock` counts Unix time."""
        self._draft, self._clock, self._now = draft, clock, now
        self._stated = {n: {id: dict(item) for id, item in draft.items[n].items()} for n in _LISTS}
        self.kept: dict[tuple[str, str, str], Mark] = {}
        for mark in marks:
            item = draft.items[mark.name].get(mark.id)
            if item is None or (mark.at is not None and (now is None or now < mark.at)):
                continue
            if mark.field == "downtime":
                ahead = [w for w in mark.value if now is None or clock.seconds(w["end"]) > now]
                windows = mark.value if mark.name == "pumps" else ahead
                item["downtime"] = [*item.get("downtime", ()), *windows]
            elif item.get(mark.field) != mark.stated:
                continue
            elif mark.value is None:
                item.pop(mark.field, None)
            else:
                item[mark.field] = mark.value
            self.kept[mark[:3]] = mark

    def replace_breaks(self, held_up: Iterable[tuple[str, Data]]) -> None:
        """A driver's next break that is fixed anew takes the place of the one fixed before."""
        for truck, window in held_up:
            if self._is_ahead(window) and (mark := self.kept.get(("trucks", truck, "downtime"))):
                item = self._draft.items["trucks"][truck]
                gone = [each for each in mark.value if self._is_ahead(each)]
                item["downtime"] = [each for each in item["downtime"] if each not in gone]

    def _is_ahead(self, window: Data) -> bool:
        return self._now is not None and self._clock.seconds(window["start"]) > self._now

    def made(self, version: int, with_a_loss: Container[str]) -> Iterator[Mark]:
        """Those that the draft now has. A truck's downtime after a lost load is found again."""
        for name in _LISTS:
            for id, item in self._draft.items[name].items():
                stated = self._stated[name][id]
                for field in sorted((item.keys() | stated.keys()) - {_FOUND_AGAIN}):
                    old, new = stated.get(field), item.get(field)
                    if field == "downtime":
                        added = [window for window in new or () if window not in (old or ())]
                        is_found_again = name == "trucks" and id in with_a_loss
                        old, new = None, None if is_found_again else added or None
                    if new == old:
                        continue
                    kept = self.kept.get((name, id, field))
                    if kept and kept.value == new:
                        yield kept
                    else:
                        yield Mark(name, id, field, old, new, self._now, version)
