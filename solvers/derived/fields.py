"""The records that a problem is made of, and which of their fields it sets."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass
from functools import cache
from typing import Any, get_args, get_type_hints

from solvers.problem import Problem


def fields_set(problem: Problem, asked: Iterable[str]) -> set[str]:
    """Of the fields asked for, each written `Record.field`, those not always at their default."""
    records: defaultdict[str, list[Any]] = defaultdict(list)
    _gather(Problem, [problem], records)
    paths = (path.split(".") for path in asked)
    return {f"{record}.{name}" for record, name in paths if _is_set(records[record], name)}


def record_types(outer: type = Problem) -> set[type]:
    """That type, and those that its fields hold, at any depth."""
    return {outer}.union(*(record_types(inner) for _, inner in _fields_with_records(outer)))


def _gather(kind: type, found: list[Any], records: defaultdict[str, list[Any]]) -> None:
    records[kind.__name__] += found
    for name, inner in _fields_with_records(kind):
        values = (getattr(record, name) for record in found)
        _gather(inner, [record for value in values for record in _within(value, inner)], records)


def _within(value: Any, kind: type) -> Iterator[Any]:
    if isinstance(value, kind):
        yield value
    elif isinstance(value, tuple | frozenset | list | dict):
        for member in value.values() if isinstance(value, dict) else value:
            yield from _within(member, kind)


@cache
def _fields_with_records(kind: type) -> list[tuple[str, type]]:
    hints = get_type_hints(kind).items()
    return [(name, inner) for name, hint in hints for inner in _records_in(hint)]


def _records_in(hint: Any) -> Iterator[type]:
    if isinstance(hint, type) and (is_dataclass(hint) or hasattr(hint, "_fields")):
        yield hint
    for argument in get_args(hint):
        yield from _records_in(argument)


def _is_set(records: list[Any], name: str) -> bool:
    if not records:
        return False
    default = inspect.signature(type(records[0])).parameters[name].default
    values = (getattr(record, name) for record in records)
    # An array cannot be compared for one truth, so a default of None is told by identity.
    return any(value is not default and (default is None or value != default) for value in values)
