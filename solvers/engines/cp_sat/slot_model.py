"""A model that counts loads instead of naming them, for one plant and one kind of truck.

It needs every order to be whole or nothing, and no truck to wait on site, so that a pour's start
fixes its whole trip. For each group of like orders it counts how many j-th pours have begun by
each step. Like orders allow the same gaps, so pairing the j-th pours with the next in turn gives a
plan whenever any pairing does. No symmetry is left, and the linear relaxation is very tight.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.engines.cp_sat.objective import Expr, Objective, exact, unserved_cost
from solvers.engines.cp_sat.outline import Outline, Place, Site
from solvers.engines.cp_sat.scope import like_orders, pours_by_order
from solvers.engines.cp_sat.trip_model import Reader
from solvers.plan import Trip
from solvers.problem import NO_ROAD

MOST_COUNTS = 20_000


def has_slot_form(outline: Outline) -> bool:
    if len(outline.plants) != 1 or len(outline.pools) != 1 or outline.scope.booked:
        return False
    (pool,), (plant,), sites = outline.pools, outline.plants, _one_of_each(outline)
    places = [place for site, _ in sites for place in site.places]
    return (
        pool.ends_at_plant
        and len(pool.entries) == 1
        and not any(site.longest_wait or site.order.allow_partial for site, _ in sites)
        and all(outline.problem.roads.from_site[site.index, plant] < NO_ROAD for site, _ in sites)
        and sum(outline.grid.steps(p.latest - p.earliest) for p in places) <= MOST_COUNTS
    )


def _one_of_each(outline: Outline) -> list[tuple[Site, list[int]]]:
    sites = {site.index: site for site in outline.sites}
    return [(sites[group[0]], group) for group in like_orders(outline.problem) if group[0] in sites]


@dataclass(frozen=True, slots=True)
class Tally:
    """The j-th loads of a group of like orders. Times are in grid steps."""

    place: Place
    first: int
    counts: list[Expr]
    """How many have begun to pour by each step from `first`. The last is the orders served."""
    lead: int
    """From the start of loading to the start of the pour."""
    loading: int
    away: int
    """From the start of loading until the truck is back."""

    @property
    def steps(self) -> range:
        return range(self.first, self.first + len(self.counts))

    def begun_by(self, step: int) -> Expr:
        return 0 if step < self.first else self.counts[min(step, self.steps[-1]) - self.first]


class SlotModel:
    def __init__(self, outline: Outline) -> None:
        self.model, self.objective = CpModel(), Objective()
        self._outline, self._problem, self._grid = outline, outline.problem, outline.grid
        (self._pool,), (self._plant,) = outline.pools, outline.plants
        (self._entry,) = self._pool.entries
        self._groups: list[tuple[list[int], list[Tally]]] = []

    def build(self) -> Iterator[None]:
        """Yields between steps, so that the caller can give up at its deadline."""
        for site, group in _one_of_each(self._outline):
            self._add_group(site, group)
            yield
        for index in set(range(len(self._problem.orders))) - {s.index for s in self._outline.sites}:
            self.objective.add(
                unserved_cost(self._problem.costs, self._problem.orders[index]), 1, 1
            )
        tallies = [tally for _, tallies in self._groups for tally in tallies]
        used, buffer = self._add_fleet(), self._grid.steps(self._problem.buffer)
        yield from self._share([(tally, tally.away + buffer) for tally in tallies], used)
        bays = self._problem.plants[self._plant].bays
        yield from self._share([(tally, tally.loading) for tally in tallies], bays)
        self.objective.minimize(self.model, self._outline.scope.ceiling)

    def trips(self, value: Reader) -> list[Trip]:
        loads = []
        for group, tallies in self._groups:
            for tally in tallies:
                orders = iter(group)
                for step in tally.steps:
                    begun = value(tally.begun_by(step) - tally.begun_by(step - 1))
                    loads += [(step - tally.lead, next(orders), tally) for _ in range(begun)]
        time_at, buffer = self._grid.time_at, self._grid.steps(self._problem.buffer)
        free_at: dict[int, int] = {}
        trucks, trips = self._pool.entries[self._entry], []
        for start, order, tally in sorted(loads, key=lambda load: (load[0], load[2].away)):
            truck = next((t for t in trucks if free_at.get(t, start) <= start), trucks[0])
            free_at[truck] = start + tally.away + buffer
            times = time_at(start), time_at(start + tally.lead)
            trips.append(Trip(order, truck, self._plant, tally.place.volumes[0], *times))
        return trips

    def _add_group(self, site: Site, group: list[int]) -> None:
        costs, order, size = self._problem.costs, site.order, len(group)
        served = self.model.new_int_var(0, size, "")
        tallies = [self._tally(site, place, served, size) for place in site.places]
        self._groups.append((group, tallies))
        for before, after in pairwise(tallies):
            pouring = before.place.pour_times[0]
            soonest = self._grid.steps(order.next_due(0, pouring))
            latest = self._grid.steps(order.next_deadline(0, pouring))
            for step in after.steps:
                self.model.add(after.begun_by(step) <= before.begun_by(step - soonest))
            for step in before.steps:
                self.model.add(before.begun_by(step) <= after.begun_by(step + latest))

        self.objective.add(unserved_cost(costs, order), size - served, size)
        round_trip = site.drives[self._plant] + int(
            self._problem.roads.from_site[site.index, self._plant]
        )
        self.objective.add(exact(costs.travel) * round_trip * len(tallies) / 60, served, size)
        # An order's waits add up to the lateness of its last pour.
        per_step = exact(costs.site_wait) * exact(order.priority) * self._grid.unit / 60
        for begun in tallies[-1].counts[:-1]:
            self.objective.add(per_step, served - begun, 2 * size)
        self._hint(group, tallies)

    def _tally(self, site: Site, place: Place, served: Expr, size: int) -> Tally:
        grid, order = self._grid, site.order
        loading = self._problem.plants[self._plant].load_time(place.volumes[0])
        lead = loading + site.drives[self._plant] + order.setup
        poured = lead + place.pour_times[0]
        away = poured + order.wash + int(self._problem.roads.from_site[site.index, self._plant])
        length = grid.steps(place.latest - place.earliest)
        counts = [*(self.model.new_int_var(0, size, "") for _ in range(length)), served]
        lengths = map(grid.steps, (lead, loading, away))
        tally = Tally(place, grid.step_at(place.earliest), counts, *lengths)
        for step in tally.steps:
            allowed = poured <= order.max_age and self._may_load(
                grid.time_at(step) - lead, loading, away
            )
            begun = tally.begun_by(step) - tally.begun_by(step - 1)
            self.model.add_linear_constraint(begun, 0, size if allowed else 0)
        return tally

    def _may_load(self, start: int, loading: int, away: int) -> bool:
        plant, truck, entry = self._problem.plants[self._plant], self._pool.truck, self._entry
        return (
            entry.drives[self._plant] < NO_ROAD
            and start >= max(plant.opens, entry.arrival(self._plant))
            and start + loading <= plant.closes
            and start + away <= truck.available_until
            and not any(window.overlaps(start, start + loading) for window in plant.downtime)
            and not any(window.overlaps(start, start + away) for window in truck.downtime)
        )

    def _add_fleet(self) -> Expr:
        used = self.model.new_int_var(0, self._pool.size, "")
        first_drive = exact(self._problem.costs.travel) * self._entry.drives[self._plant] / 60
        self.objective.add(exact(self._entry.use_cost) + first_drive, used, self._pool.size)
        return used

    def _share(self, holds: list[tuple[Tally, int]], capacity: Expr) -> Iterator[None]:
        """Each load holds one of `capacity` for so many steps from the start of its loading."""
        holding = defaultdict(list)
        starts = sorted({step - tally.lead for tally, _ in holds for step in tally.steps})
        for tally, length in holds:
            for start in starts if length else ():
                step = start + tally.lead
                if tally.first <= step < tally.steps[-1] + length:
                    holding[start].append(tally.begun_by(step) - tally.begun_by(step - length))
            yield
        for loads in holding.values():
            self.model.add(LinearExpr.sum(loads) <= capacity)
            yield

    def _hint(self, group: list[int], tallies: list[Tally]) -> None:
        pours = pours_by_order(self._outline.scope)
        for position, tally in enumerate(tallies):
            runs = (pours[order][position : position + 1] for order in group)
            steps = [self._grid.step_at(trip.pour_start) for run in runs for trip in run]
            for step, count in zip(tally.steps, tally.counts[:-1], strict=False):
                self.model.add_hint(count, sum(begins <= step for begins in steps))
