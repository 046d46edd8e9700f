"""The best plan of full loads for a tiny problem, found by trying them all.

It shares nothing with any engine, and assumes no grid of times and no horizon. `search` lists every
choice of truck, plant and place in the truck's day for every load. What is left is `rules` of the
form "this time is at least so long after that one", which a linear program settles in `times`.
Where its answer clashes in a bay or with downtime, every way out of the clash is tried.
"""

from tests.exhaustive.cases import live_case, tiny_case
from tests.exhaustive.search import Optimum, optimum

__all__ = ["Optimum", "live_case", "optimum", "tiny_case"]
