"""Which trucks, and which orders, can stand in for each other.

Two are of a kind when they are equal in every field but those that the caller names as of no
account. So a new field tells them apart until someone says otherwise.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any

from solvers.derived.memo import once
from solvers.problem import Order, Problem, Truck

DEPOTS = ("start", "end", "heading")
"""The fields of a truck that say where it is."""

HOURS = ("available_from", "available_until", "downtime", "work_rules", "cost")
"""Those that say when it works, and for what pay."""

ADMISSION = ("features", "out_of_service")
"""Those that say only which orders admit it, and nothing of the loads that it then carries."""


@cache
def traits(record: type, *ignored: str) -> Callable[[Any], Hashable]:
    """A key that is equal for two records which differ only in their ids and those fields."""
    names = [field.name for field in fields(record)]
    if unknown := set(ignored) - set(names):
        raise ValueError(f"{record.__name__} has no field {', '.join(sorted(unknown))}.")
    return attrgetter(*(name for name in names if name not in ("id", *ignored)))


def groups(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of equal keys, in the order in which each key first comes."""
    found: dict[Hashable, list[int]] = {}
    for position, key in enumerate(keys):
        found.setdefault(key, []).append(position)
    return list(found.values())


def truck_kinds(trucks: Sequence[Truck], *ignored: str) -> list[list[int]]:
    """The indices of the trucks that differ only in their ids and those fields."""
    return groups(map(traits(Truck, *ignored), trucks))


def first_of_kind(kinds: list[list[int]]) -> list[int]:
    """By index, the first index of its kind."""
    firsts = [0] * sum(map(len, kinds))
    for kind in kinds:
        for index in kind:
            firsts[index] = kind[0]
    return firsts


@once
def order_kinds(problem: Problem) -> list[list[int]]:
    """The indices of the orders that differ only in their ids, and have the same roads."""
    roads, key = problem.roads, traits(Order)
    return groups(
        (key(order), roads.to_site[:, index].tobytes(), roads.from_site[index].tobytes())
        for index, order in enumerate(problem.orders)
    )
