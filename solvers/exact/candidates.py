"""Preprocessing: the candidate loads of a scope and their time windows, before any variable.

Nothing here may rule out every best plan, since the bounds rest on it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from solvers.derived.loads import full_load, load_count
from solvers.derived.times import lead_time
from solvers.derived.windows import CandidateLoad, candidate_loads, with_time_windows
from solvers.exact.grid import Grid
from solvers.exact.pools import Pool, pools_of
from solvers.exact.scope import Scope, plants_in_use
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Plant, Window

MOST_SPLITS = 50_000
"""Pairs of a volume still to come and a size of truck that are tried, over all orders.

Many odd sizes split a large order in countless ways, and listing them cannot be interrupted.
"""

ANY_WAIT = 1e12
"""Seconds of site wait that never bind, for an order whose waiting is free."""


class TooLarge(Exception):
    """The model would take too long to build, or too much memory."""


@dataclass(frozen=True, slots=True)
class Site:
    """How one order may be served."""

    index: int
    order: Order
    sizes: dict[Pool, int]
    """A full load, for each pool that the site admits."""
    drives: dict[int, int]
    """Seconds from each plant that can supply it."""
    longest_wait: int
    """That a truck need ever wait on site."""
    fewest_loads: int
    """On the largest of those pools."""
    loads: tuple[CandidateLoad, ...]


class Candidates:
    """The orders of a scope that can be served, each with its pools, plants and loads."""

    def __init__(self, scope: Scope, most_choices: int) -> None:
        """Raises `TooLarge` if loads × pools × plants comes to more than `most_choices`."""
        self.scope, self.problem = scope, scope.problem
        self.pools, self.plants = pools_of(scope), plants_in_use(scope.problem)
        self.choices = 0
        self._splits = 0
        self.sites: list[Site] = []
        for index in range(len(self.problem.orders)):
            if site := self._site(index):
                self.choices += len(site.loads) * len(site.sizes) * len(self.plants)
                self.sites.append(site)
            if self.choices > most_choices:
                raise TooLarge
        self.first_loading, last_pour = self._horizon()
        self.sites = [self._with_times(site, last_pour) for site in self.sites]
        self.sites = [site for site in self.sites if site.loads]

    def _site(self, index: int) -> Site | None:
        problem, order = self.problem, self.problem.orders[index]
        admitted = (pool for pool in self.pools if order.admits(pool.truck))
        sizes = {pool: full_load(order, pool.truck).volume for pool in admitted}
        if not sizes:
            return None
        trucks = [pool.truck for pool in sizes]
        found = candidate_loads(order, trucks, MOST_SPLITS - self._splits)
        if found is None:
            raise TooLarge
        loads, splits = found
        self._splits += splits
        least = min(load.volumes[0] for load in loads)
        longest_lead = order.max_age - min(load.pour_times[0] for load in loads)
        drives = {
            plant: int(problem.roads.to_site[plant, index])
            for plant in problem.suppliers[index]
            if lead_time(problem, plant, index, least) <= longest_lead
        }
        if not drives:
            return None
        must_wait = any(_can_hold_up(problem.plants[plant]) for plant in drives)
        longest_wait = order.max_truck_wait if must_wait else 0
        fewest = min(load_count(order, truck) for truck in trucks)
        return Site(index, order, sizes, drives, longest_wait, fewest, loads)

    @cached_property
    def grid(self) -> Grid:
        moments = self._moments
        origin = min(moments, default=0)
        lengths = [*self._durations(), *(moment - origin for moment in moments)]
        return Grid(origin, math.gcd(*lengths) or 1)

    @cached_property
    def _moments(self) -> list[int]:
        """Every time of day that a rule names."""
        moments: list[int] = []
        windows: list[Window] = []
        for site in self.sites:
            moments += site.order.start, site.order.latest_start, site.order.finish_by
        for index in self.plants:
            plant = self.problem.plants[index]
            moments += plant.opens, plant.closes
            windows += *plant.downtime, *self.scope.booked.get(index, ())
        for pool in self.pools:
            moments += pool.truck.available_until, *(entry.free_from for entry in pool.entries)
            windows += pool.truck.downtime
        moments += (edge for window in windows for edge in (window.start, window.end))
        return [moment for moment in moments if abs(moment) < NO_LIMIT]

    def _durations(self) -> Iterator[int]:
        yield self.problem.buffer
        yield from self._first_drives()
        for site in self.sites:
            order = site.order
            limits = order.max_age, site.longest_wait, order.next_deadline(0, 0)
            yield from (limit for limit in limits if limit < NO_LIMIT)
            yield from (order.min_gap, order.spacing, order.setup, order.wash)
            yield from (*site.drives.values(), *self._drives_back(site))
            for candidate in site.loads:
                yield from candidate.pour_times
                for plant in site.drives:
                    yield from map(self.problem.plants[plant].load_time, candidate.volumes)

    def _first_drives(self) -> list[int]:
        entries = (entry for pool in self.pools for entry in pool.entries)
        drives = (entry.drives[plant] for entry in entries for plant in self.plants)
        return [drive for drive in drives if drive < NO_ROAD]

    def _drives_back(self, site: Site) -> list[int]:
        depots = {*self.plants, *(pool.truck.end for pool in site.sizes)}
        drives = self.problem.roads.from_site[site.index].tolist()
        return [drive for depot, drive in enumerate(drives) if depot in depots and drive < NO_ROAD]

    def _horizon(self) -> tuple[int, int]:
        """Times that some best plan loads no earlier than, and pours no later than.

        Outside the times of day that the rules name, a spell in which nothing at all is being
        loaded, driven, poured or spaced can be cut out of a plan: that breaks no rule and adds no
        cost. So a best plan reaches no further out than all its work laid end to end.
        """
        work = max(self._first_drives(), default=0)
        for site in self.sites:
            order, plants = site.order, [self.problem.plants[plant] for plant in site.drives]
            around = max(site.drives.values()) + max(self._drives_back(site), default=0)
            around += order.setup + order.wash + self.problem.buffer
            for candidate in site.loads:
                loading = max(plant.load_time(candidate.volumes[-1]) for plant in plants)
                work += around + loading + order.next_due(0, candidate.pour_times[-1])
        return min(self._moments, default=0) - work, max(self._moments, default=0) + work

    def _with_times(self, site: Site, last_pour: int) -> Site:
        """No loads are left to an order that must be served whole and cannot be."""
        order = site.order
        wait_cost = self.problem.costs.site_wait * order.priority / 60
        # A longer wait would by itself cost more than the cutoff.
        wait = min((self.scope.cutoff + 1e-5) / wait_cost, ANY_WAIT) if wait_cost else ANY_WAIT
        loads = with_time_windows(order, site.loads, last_pour, math.ceil(wait))
        hopeless = len(loads) < site.fewest_loads and not order.allow_partial
        return replace(site, loads=() if hopeless else loads)


def _can_hold_up(plant: Plant) -> bool:
    """If a plant can load at any moment, no truck of its need load early and wait on site."""
    return bool(plant.load_time(1) or plant.downtime or plant.closes < NO_LIMIT)
