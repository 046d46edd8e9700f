"""How much of an order could be delivered on a day with no other."""

from __future__ import annotations

from dataclasses import replace

from solvers.engines.search.timetable.anneal import ADOPT, TRY, advance
from solvers.engines.search.timetable.build import Layout
from solvers.engines.search.timetable.state import new_search
from solvers.problem import PRESETS, Problem

MOST_TRIES, FEWEST_TRIES = 400, 4
LOADS_TO_TRY = 40_000
"""All orders share this many placings of a load, so that the answer is quick on any day."""


def volumes_alone(problem: Problem) -> list[int]:
    """For each order, the most that a search could pour in one run. The problem has no locks."""
    orders = tuple(replace(order, allow_partial=True, priority=1000) for order in problem.orders)
    layout = Layout(replace(problem, orders=orders, costs=PRESETS["balanced"]))
    search = new_search(layout, seed=0, thread=0)
    advance(search, ADOPT, 0, layout.slots, 0.0)
    tries = min(MOST_TRIES, max(FEWEST_TRIES, LOADS_TO_TRY // max(1, search.day["order_slots"])))
    return [
        order.volume - advance(search, TRY, index, int(tries), 0.0)
        for index, order in enumerate(orders)
    ]
