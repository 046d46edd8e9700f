"""Which load a truck can make after which, before any variable is made for it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.engines.papers.mip.loads import Load
from solvers.engines.papers.mip.modes import cover, size_of
from solvers.engines.papers.mip.slots import has_slots
from solvers.exact.candidates import Candidates, Site
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry
from solvers.problem import NO_LIMIT, NO_ROAD


class Arc(NamedTuple):
    """An empty drive to `plant`, to be loaded there for `target`; or, with no target, home."""

    origin: Load | Entry
    target: Load | None
    plant: int
    """On the way home, the depot."""
    drive: int
    reaches: int = 0
    """The earliest that it lets the target's pour begin."""
    leaves: int = NO_LIMIT
    """The latest that it lets the origin's pour end."""


class _Visit(NamedTuple):
    """When one pool's truck can pour a load."""

    earliest: int
    latest: int
    pour: int
    """The shortest."""


class PoolArcs:
    """The arcs that a pool's trucks have the time and the roads for."""

    def __init__(self, candidates: Candidates, pool: Pool, loads: list[Load]) -> None:
        self._problem, self._pool = candidates.problem, pool
        self._back: list[list[int]] = candidates.problem.roads.from_site.tolist()
        visits = ((load, self._visit(load)) for load in loads if pool in load.site.sizes)
        self._visits = {load: visit for load, visit in visits if visit}
        self.loads = list(self._visits)

    def into(self, load: Load) -> Iterator[Arc]:
        visit = self._visits[load]
        for entry in self._pool.entries:
            yield from self._by_way_of_a_plant(entry, load, entry.drives, entry.free_from, 0)
        for before, earlier in self._visits.items():
            pause = before.site.order.wash + self._problem.buffer
            free = earlier.earliest + earlier.pour + pause
            if free <= visit.latest and before is not load:
                drives = self._back[before.site.index]
                arcs = self._by_way_of_a_plant(before, load, drives, free, pause)
                yield from (arc for arc in arcs if self._keeps_sequence(before, arc, load))

    def home_from(self, load: Load) -> Iterator[Arc]:
        truck, visit = self._pool.truck, self._visits[load]
        for depot in load.plants if truck.end is None else [truck.end]:
            drive = self._back[load.site.index][depot]
            leaves = truck.available_until - drive - load.site.order.wash
            if drive < NO_ROAD and visit.earliest + visit.pour <= leaves:
                yield Arc(load, None, depot, drive, leaves=leaves)

    def _visit(self, load: Load) -> _Visit | None:
        size, order = size_of(load.site, self._pool), load.site.order
        spans = {mode: span for mode, span in load.spans.items() if mode.size == size}
        if not spans:
            return None
        span, pour = cover(list(spans.values())), min(mode.pour for mode in spans)
        sets_out = min(entry.free_from for entry in self._pool.entries)
        ends = self._pool.truck.available_until - min(self._back[load.site.index]) - order.wash
        earliest = max(span.earliest, sets_out + min(load.leads.values()))
        latest = min(span.latest, ends - pour)
        return _Visit(earliest, latest, pour) if earliest <= latest else None

    def _by_way_of_a_plant(
        self, origin: Load | Entry, load: Load, drives: Sequence[int], free: int, pause: int
    ) -> list[Arc]:
        latest = self._visits[load].latest
        ways = [(drives[p] + lead, p) for p, lead in load.leads.items() if drives[p] < NO_ROAD]
        if self._any_plant_will_do(load.site):
            ways = sorted(ways)[:1]
        return [
            Arc(origin, load, plant, drives[plant], free + way, latest - way - pause)
            for way, plant in ways
            if free + way <= latest
        ]

    def _any_plant_will_do(self, site: Site) -> bool:
        """Then, as in Kinable's model, only the plant that makes the shortest detour is kept."""
        truck, order = self._pool.truck, site.order
        plants = (self._problem.plants[plant] for plant in site.drives)
        return (
            truck.end is not None
            and not truck.downtime
            and order.max_age >= NO_LIMIT
            and not order.single_plant
            and not any(has_slots(plant) for plant in plants)
        )

    def _keeps_sequence(self, before: Load, arc: Arc, load: Load) -> bool:
        """A truck returns to a site only for a later load, and before a cold joint forms."""
        if before.site is not load.site:
            return True
        order, between = load.site.order, load.site.loads[before.number : load.number]
        longest = sum(order.next_deadline(0, candidate.pour_times[-1]) for candidate in between)
        return bool(between) and arc.reaches - self._visits[before].earliest <= longest
