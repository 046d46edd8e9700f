"""A plant's day cut into equal loading slots (step 1), and the choice among them (section 4.4)."""

from __future__ import annotations

from collections import Counter

from solvers.problem import NO_LIMIT, Plant, Window


class Slots:
    def __init__(self, plant: Plant, length: int) -> None:
        self._plant, self._length = plant, length
        self._origin = plant.opens if plant.opens > -NO_LIMIT else 0
        self._taken: Counter[int] = Counter()

    def nearest_free(self, latest: int, patience: int) -> int:
        """The last free slot up to `patience` before `latest`, or else the first one after it."""
        if not self._length:
            return max(latest, self._plant.opens)
        slot = self._slot_at(latest)
        while slot >= max(latest - patience, self._plant.opens):
            if (obstacle := self._obstacle(slot)) is None:
                return slot
            slot = self._slot_at(obstacle.start - self._length)
        slot = max(self._slot_at(latest) + self._length, self._plant.opens)
        while obstacle := self._obstacle(slot):
            slot = self._slot_at(obstacle.end + self._length - 1)
        return slot

    def take(self, slot: int) -> None:
        self._taken[slot] += 1

    def _slot_at(self, time: int) -> int:
        return time - (time - self._origin) % self._length

    def _obstacle(self, slot: int) -> Window | None:
        end = slot + self._length
        if self._taken[slot] >= self._plant.bays:
            return Window(slot, end)
        return next((window for window in self._plant.downtime if window.overlaps(slot, end)), None)
