"""When a plant has room for one more loading."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

from solvers.problem import Plant


class Bays:
    """A plant's blocked stretches: its downtime, and the times when every bay is taken."""

    def __init__(self, plant: Plant, loadings: Sequence[tuple[int, int]]) -> None:
        self._plant = plant
        self._loadings = [(start, end) for start, end in loadings if end > start]
        blocked = sorted([*self._full(), *((down.start, down.end) for down in plant.downtime)])
        self._starts = [start for start, _ in blocked]
        self._ends = list(accumulate((end for _, end in blocked), max))

    def with_loading(self, start: int, end: int) -> Bays:
        return Bays(self._plant, [*self._loadings, (start, end)])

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

    def _full(self) -> list[tuple[int, int]]:
        changes = sorted(
            change for start, end in self._loadings for change in ((start, 1), (end, -1))
        )
        busy = accumulate(step for _, step in changes)
        return [
            (begins, ends)
            for (begins, _), (ends, _), count in zip(changes, changes[1:], busy, strict=False)
            if count >= self._plant.bays and ends > begins
        ]
