"""Time in a model is discrete, in the longest steps that lose no optimum."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Grid:
    """The model's clock. Every time and duration of the scope is a whole number of its steps.

    Once trucks, plants and sequences are chosen, each rule bounds the difference of two times by
    such a number and the cost is linear, so some best plan has all its times on the grid.
    """

    origin: int
    unit: int

    def steps(self, seconds: int) -> int:
        return int(seconds) // self.unit

    def step_at(self, time: int) -> int:
        return (time - self.origin) // self.unit

    def time_at(self, step: int) -> int:
        return self.origin + step * self.unit
