"""The best plan for a tiny problem, found by trying them all.

It shares nothing with any engine, and assumes no grid of times and no horizon. `search` lists every
choice of truck, plant, size and place in the truck's day for every load, and `pumps` every round
of the pumps. What is left is `rules` of the form "this time is at least so long after that one",
which a linear program settles in `times`. Where its answer clashes in a bay or with downtime, or
leaves one of the `drivers` without a break, every way out of the clash is tried.

Loads are full. Where they are fitted they may also be any multiple of `search.GRID`, so there an
engine can do better.
"""

from tests.exhaustive.cases import live_case, tiny_case, tiny_producer_case
from tests.exhaustive.search import Optimum, optimum

__all__ = ["Optimum", "live_case", "optimum", "tiny_case", "tiny_producer_case"]
