"""When a plant has room for one more loading."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from itertools import accumulate

from solvers.problem import Plant

Stretch = tuple[int, int]


class Bays:
    """A plant's blocked stretches: its downtime, and the times when every bay is taken."""

    def __init__(self, count: int, loadings: list[Stretch], blocked: list[Stretch]) -> None:
        self._count, self._loadings, self._blocked = count, loadings, sorted(blocked)
        self._starts = [start for start, _ in self._blocked]
        self._ends = list(accumulate((end for _, end in self._blocked), max))

    @classmethod
    def of(cls, plant: Plant, loadings: list[Stretch]) -> Bays:
        downtime = [(window.start, window.end) for window in plant.downtime]
        return cls(plant.bays, loadings, _full(plant.bays, loadings) + downtime)

    def with_loading(self, start: int, end: int) -> Bays:
        near = [other for other in self._loadings if other[0] < end and other[1] > start]
        filled = _full(self._count, [*near, (start, end)])
        return Bays(self._count, [*self._loadings, (start, end)], self._blocked + filled)

    def first_start(self, earliest: int, length: int) -> int:
        """The first free loading of that length from `earliest` on."""
        index = bisect_right(self._ends, earliest)
        while index < len(self._starts) and self._starts[index] < earliest + length:
            earliest = self._ends[index]
            index += 1
        return earliest

    def last_start(self, latest: int, length: int) -> int:
        """The last free loading of that length up to `latest`."""
        index = bisect_left(self._starts, latest + length) - 1
        while index >= 0 and self._ends[index] > latest:
            latest = self._starts[index] - length
            index -= 1
        return latest


def _full(bays: int, loadings: list[Stretch]) -> list[Stretch]:
    changes = sorted(change for start, end in loadings for change in ((start, 1), (end, -1)))
    busy = accumulate(step for _, step in changes)
    return [
        (begins, ends)
        for (begins, _), (ends, _), count in zip(changes, changes[1:], busy, strict=False)
        if count >= bays and ends > begins
    ]
