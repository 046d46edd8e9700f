"""Goes through all orderings, counting once those that only exchange orders which are alike."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import Counter

import numpy as np

from solvers.derived.kinds import first_of_kind, order_kinds
from solvers.engines.papers.placing.schedule import Ordering
from solvers.problem import Problem


class Enumeration:
    """An ordering is a word with a letter for each kind of order. They come in dictionary order,
    the letters ranked by `first`, so each shares as long a start as it can with the one before."""

    def __init__(self, problem: Problem, first: Ordering) -> None:
        letters = _kinds(problem, first)
        self._orders = first[np.argsort(letters, kind="stable")]
        self._word = sorted(letters)
        alike = sum(math.lgamma(count + 1) for count in Counter(letters).values())
        self.log_count = math.lgamma(len(letters) + 1) - alike
        """The logarithm of how many there are."""

    def ordering(self) -> Ordering:
        ordering = np.empty_like(self._orders)
        ordering[np.array(self._word).argsort(kind="stable")] = self._orders
        return ordering

    def advance(self, depth: int) -> bool:
        """Go to the next that differs within its first `depth` places, if there is one."""
        word = self._word
        rest = sorted(word[depth:])
        for place in reversed(range(depth)):
            above = bisect_right(rest, word[place])
            rest.insert(above, word[place])
            if above + 1 < len(rest):
                word[place:] = [rest.pop(above + 1), *rest]
                return True
        return False


def _kinds(problem: Problem, ordering: Ordering) -> list[int]:
    """A number for each order in turn, shared by those that differ in nothing but their id."""
    kinds, numbers = first_of_kind(order_kinds(problem)), dict[int, int]()
    return [numbers.setdefault(kinds[order], len(numbers)) for order in ordering.tolist()]
