"""The loads that a model may plan, and the times they may take, before any variable is made.

Nothing here may rule out every best plan, since the bounds rest on it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from solvers.engines.cp_sat.scope import Pool, Scope, plants_in_use, pools_of
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Plant, Window

MOST_SPLITS = 50_000
"""Pairs of a volume still to come and a kind of truck that are weighed, over all orders."""


class TooLarge(Exception):
    """The model would take too long to build, or too much memory."""


@dataclass(frozen=True, slots=True)
class Grid:
    """The model's clock. Every time and duration of the scope is a whole number of its steps.

    Once trucks, plants and sequences are chosen, each rule bounds the difference of two times by
    such a number and the cost is linear, so some best plan has all its times on the grid.
    """

    origin: int
    unit: int

    def steps(self, seconds: int) -> int:
        return int(seconds) // self.unit

    def step_at(self, time: int) -> int:
        return (time - self.origin) // self.unit

    def time_at(self, step: int) -> int:
        return self.origin + step * self.unit


@dataclass(frozen=True, slots=True)
class Place:
    """A place in an order's run of pours, which a load may fill. Times are in seconds."""

    volumes: tuple[int, ...]
    pour_times: tuple[int, ...]
    """Both ascend."""
    earliest: int = 0
    latest: int = 0
    """The pour begins between these."""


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
    places: tuple[Place, ...]

    @property
    def fewest_loads(self) -> int:
        return -(-self.order.volume // max(self.sizes.values()))


class Outline:
    def __init__(self, scope: Scope, most_choices: int) -> None:
        """Raises `TooLarge` if loads × pools × plants comes to more than `most_choices`."""
        self.scope, self.problem = scope, scope.problem
        self.pools, self.plants = pools_of(scope), plants_in_use(scope.problem)
        self.choices = 0
        self._splits = 0
        self.sites: list[Site] = []
        for index in range(len(self.problem.orders)):
            if site := self._site(index):
                self.choices += len(site.places) * len(site.sizes) * len(self.plants)
                self.sites.append(site)
            if self.choices > most_choices:
                raise TooLarge
        self.first_loading, last_pour = self._horizon()
        self.sites = [self._with_times(site, last_pour) for site in self.sites]
        self.sites = [site for site in self.sites if site.places]

    def _site(self, index: int) -> Site | None:
        problem, order = self.problem, self.problem.orders[index]
        admitted = (pool for pool in self.pools if order.admits(pool.truck))
        sizes = {pool: order.load_size(pool.truck, order.volume) for pool in admitted}
        if not sizes:
            return None
        places = tuple(self._places(order, sizes))
        least = min(place.volumes[0] for place in places)
        on_site = order.setup + min(place.pour_times[0] for place in places)
        drives = {}
        for plant in problem.suppliers[index]:
            drive = int(problem.roads.to_site[plant, index])
            if problem.plants[plant].load_time(least) + drive + on_site <= order.max_age:
                drives[plant] = drive
        if not drives:
            return None
        must_wait = any(_can_hold_up(problem.plants[plant]) for plant in drives)
        return Site(index, order, sizes, drives, order.max_truck_wait if must_wait else 0, places)

    def _places(self, order: Order, sizes: dict[Pool, int]) -> Iterator[Place]:
        kinds = {(size, pool.truck.unload_seconds): pool.truck for pool, size in sizes.items()}
        remainders = {order.volume}
        while remainders:
            self._splits += len(remainders) * len(kinds)
            if self._splits > MOST_SPLITS:
                raise TooLarge
            loads = [
                (left, min(left, size), truck)
                for left in remainders
                for (size, _), truck in kinds.items()
            ]
            volumes = {volume for _, volume, _ in loads}
            pour_times = {order.pour_time(volume, truck) for _, volume, truck in loads}
            yield Place(tuple(sorted(volumes)), tuple(sorted(pour_times)))
            remainders = {left - volume for left, volume, _ in loads} - {0}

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
            for place in site.places:
                yield from place.pour_times
                for plant in site.drives:
                    yield from map(self.problem.plants[plant].load_time, place.volumes)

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
            for place in site.places:
                loading = max(plant.load_time(place.volumes[-1]) for plant in plants)
                work += around + loading + order.next_due(0, place.pour_times[-1])
        return min(self._moments, default=0) - work, max(self._moments, default=0) + work

    def _with_times(self, site: Site, last_pour: int) -> Site:
        order = site.order
        wait_cost = self.problem.costs.site_wait * order.priority / 60
        affordable = min((self.scope.ceiling + 1e-5) / wait_cost, 1e12) if wait_cost else 1e12
        earliest, latest = order.start, order.latest_start
        if latest >= NO_LIMIT:
            latest = last_pour
        too_dear = order.start + math.ceil(affordable)
        places = []
        for place in site.places:
            shortest, longest = place.pour_times[0], place.pour_times[-1]
            latest = min(latest, too_dear, last_pour, order.finish_by - shortest)
            if earliest > latest:
                break
            places.append(replace(place, earliest=earliest, latest=latest))
            earliest = order.next_due(earliest, earliest + shortest)
            too_dear = order.next_due(too_dear, too_dear + longest)
            latest = order.next_deadline(latest, latest + longest)
        hopeless = len(places) < site.fewest_loads and not order.allow_partial
        return replace(site, places=() if hopeless else tuple(places))


def _can_hold_up(plant: Plant) -> bool:
    """If a plant can load at any moment, no truck of its need load early and wait on site."""
    return bool(plant.load_time(1) or plant.downtime or plant.closes < NO_LIMIT)
