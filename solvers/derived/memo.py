"""Keeps a fact for as long as its problem lives."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

from solvers.problem import Problem

Fact = TypeVar("Fact")


def once(derive: Callable[[Problem], Fact]) -> Callable[[Problem], Fact]:
    """All callers share the result, so none may change it. It must not hold the problem itself."""
    known: WeakKeyDictionary[Problem, Fact] = WeakKeyDictionary()

    @wraps(derive)
    def remembered(problem: Problem) -> Fact:
        if problem not in known:
            known[problem] = derive(problem)
        return known[problem]

    return remembered
