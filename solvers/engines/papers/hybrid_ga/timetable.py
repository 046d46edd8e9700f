"""Steps 1 to 6: a pour time and a loading slot for every load, with no thought yet of trucks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solvers.derived.fleets import fleets
from solvers.derived.loads import full_load
from solvers.derived.times import lead_time
from solvers.engines.papers.hybrid_ga.overlap import least_overlap
from solvers.engines.papers.hybrid_ga.slots import Slots
from solvers.engines.papers.placing.dispatch import Call
from solvers.problem import DEFAULT_LATENESS, NO_LIMIT, Order, Problem
from solvers.stop import Stop


@dataclass(frozen=True, slots=True)
class Pattern:
    """An order's loads as its commonest size of truck would bring them."""

    index: int
    order: Order
    size: int
    pours: tuple[int, ...]
    """How long each takes."""
    leads: dict[int, int]
    """By plant that may supply it: from the start of a loading to the start of its pour."""

    def window(self, load: int, last_pour: int) -> tuple[int, int]:
        """Section 4.1's Et1 and Et2, with room kept for the later loads before `finish_by`."""
        order = self.order
        if load:
            last_end = last_pour + self.pours[load - 1]
            earliest = order.next_due(last_pour, last_end)
            latest = order.next_deadline(last_pour, last_end)
        else:
            earliest, latest = order.start, order.latest_start
            latest = latest if latest < NO_LIMIT else earliest + DEFAULT_LATENESS
        rest = (len(self.pours) - load - 1) * order.next_due(0, self.pours[0]) + self.pours[-1]
        return earliest, max(earliest, min(latest, order.finish_by - rest))

    def time_to_finish(self, load: int) -> int:
        """Eq. 28: from this pour's start to the order's end, if each gap is of middling length."""
        pour = self.pours[load]
        interval = (self.order.next_due(0, pour) + self.order.next_deadline(0, pour)) // 2
        return pour + (len(self.pours) - load - 1) * interval


def patterns(problem: Problem) -> list[Pattern]:
    """One for each order that has a plant and a truck."""
    found = []
    for index, (order, fleet) in enumerate(zip(problem.orders, fleets(problem), strict=True)):
        if not fleet.sizes or not problem.suppliers[index]:
            continue
        truck = fleet.sizes[fleet.counts.index(max(fleet.counts))]
        size = full_load(order, truck).volume
        lefts = range(order.volume, 0, -size)
        pours = tuple(full_load(order, truck, left).pour_seconds for left in lefts)
        leads = {p: lead_time(problem, p, index, size) for p in problem.suppliers[index]}
        found.append(Pattern(index, order, size, pours, leads))
    return found


def draw_up(
    problem: Problem, orders: list[Pattern], reach: float, draw: np.random.Generator, stop: Stop
) -> list[list[Call]]:
    """Each order's calls, settled in a round for every j-th load.

    The search may use the first `reach` (0 to 1) of each window. Calls end when time does.
    """
    largest = max((each.size for each in orders), default=0)
    slots = [Slots(plant, plant.load_time(largest)) for plant in problem.plants]
    calls: list[list[Call]] = [[] for _ in problem.orders]
    load = 0
    while orders := [each for each in orders if load < len(each.pours)]:
        last_pours = [calls[each.index][-1].pour_at if load else 0 for each in orders]
        earliest, latest = np.array(
            [each.window(load, last) for each, last in zip(orders, last_pours, strict=True)]
        ).T
        starts = earliest - [min(each.leads.values()) for each in orders]
        ends = earliest + [each.time_to_finish(load) for each in orders]
        leeway = ((latest - earliest) * reach).astype(np.int64)
        pours = earliest + least_overlap(starts, ends, leeway, draw)
        for each, pour in zip(orders, pours.tolist(), strict=True):
            if stop.reached():
                return calls
            calls[each.index].append(_take_slot(each, load, pour, slots))
        load += 1
    return calls


def _take_slot(pattern: Pattern, load: int, pour: int, slots: list[Slots]) -> Call:
    """Section 4.4, at the plant whose slot delays the pour least and is then the closest to it."""
    order, best = pattern.order, (2 * NO_LIMIT, 0, 0)
    for plant, lead in pattern.leads.items():
        if (0, lead, plant) < best:
            patience = min(order.max_truck_wait, order.max_age - lead - pattern.pours[load])
            early = pour - lead - slots[plant].nearest_free(pour - lead, patience)
            best = min(best, (max(0, -early), lead + max(0, early), plant))
    delay, ahead, plant = best
    slot = pour + delay - ahead
    slots[plant].take(slot)
    return Call(slot, pour + delay, ahead - pattern.leads[plant])
