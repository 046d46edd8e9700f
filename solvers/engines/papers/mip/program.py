"""An integer linear programme under construction, and the patterns that the model's rules share."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.exact.grid import Grid
from solvers.exact.objective import Expr, Objective

Choice = Any
"""A variable that is 0 or 1."""


class Time(NamedTuple):
    """A moment in seconds, with the range that gives each big M its least value."""

    at: Expr
    earliest: int
    latest: int


ZERO = Time(0, 0, 0)


class Program:
    """Rules are written in seconds. The variables behind them count steps of the grid."""

    def __init__(self, grid: Grid) -> None:
        self.model, self.objective, self._grid = CpModel(), Objective(), grid

    def choice(self) -> Choice:
        return self.model.new_bool_var("")

    def duration(self, most: int, price: Fraction) -> Expr:
        """A variable of up to `most` seconds, of which each minute costs `price`."""
        most = self._grid.steps(most)
        steps = self.model.new_int_var(0, most, "")
        self.objective.add(price * self._grid.unit / 60, steps, most)
        return self._grid.unit * steps

    def time(self, earliest: int, latest: int, equal_to: Expr | None = None) -> Time:
        grid = self._grid
        step = self.model.new_int_var(grid.step_at(earliest - 1) + 1, grid.step_at(latest), "")
        at = grid.origin + grid.unit * step
        if equal_to is not None:
            self.equal(at, equal_to)
        return Time(at, earliest, latest)

    def at_most(self, less: Expr, more: Expr) -> None:
        self.model.add(less <= more)

    def equal(self, one: Expr, other: Expr) -> None:
        self.model.add(one == other)

    def keep_apart(self, first: Time, second: Time, gaps: Iterable[tuple[Choice, int]]) -> None:
        """If one of the choices is made, `second` is at least its gap after `first`."""
        least = second.earliest - first.latest
        if binding := [(choice, gap - least) for choice, gap in gaps if gap > least]:
            self.at_most(first.at + least + weighted(binding), second.at)

    def not_before(self, time: Time, limits: Iterable[tuple[Choice, int]]) -> None:
        """If one of the choices is made, its limit holds."""
        self.keep_apart(ZERO, time, limits)

    def not_after(self, time: Time, limits: Iterable[tuple[Choice, int]]) -> None:
        self.keep_apart(time, ZERO, ((choice, -limit) for choice, limit in limits))


def total(parts: Iterable[Expr]) -> Expr:
    return LinearExpr.sum(list(parts))


def weighted(terms: Iterable[tuple[Choice, int]]) -> Expr:
    return total(weight * choice for choice, weight in terms if weight)


def chosen(options: Iterable[tuple[Choice, int]], otherwise: int) -> Expr:
    """The value of the option that is chosen, of which there is at most one."""
    return otherwise + weighted((choice, value - otherwise) for choice, value in options)
