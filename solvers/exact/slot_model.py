"""A time-indexed model, for one plant and one kind of truck. It counts loads and names none.

It needs every order to be whole or nothing, and no truck to wait on site, so that a pour's start
fixes its whole trip. For each group of like orders it counts how many j-th pours have begun by
each step. Like orders allow the same gaps, so pairing the j-th pours with the next in order of time
gives a plan whenever any pairing does. No symmetry is left, and the linear relaxation is tight.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.derived.kinds import order_kinds
from solvers.derived.times import lead_time
from solvers.derived.windows import CandidateLoad
from solvers.exact.candidates import Candidates, Site
from solvers.exact.objective import Expr, Objective, Reader, rational, unserved_cost
from solvers.exact.scope import pours_by_order
from solvers.plan import Trip
from solvers.problem import NO_ROAD

MOST_COUNTS = 20_000
"""Variables, one for each step of each window. A fine grid is left to the trip model."""


def has_slot_form(candidates: Candidates) -> bool:
    if len(candidates.plants) != 1 or len(candidates.pools) != 1 or candidates.scope.booked:
        return False
    (pool,), (plant,), sites = candidates.pools, candidates.plants, _one_of_each(candidates)
    drives_back = candidates.problem.roads.from_site[:, plant]
    loads = [candidate for site, _ in sites for candidate in site.loads]
    return (
        pool.ends_at_plant
        and len(pool.entries) == 1
        and not any(site.longest_wait or site.order.allow_partial for site, _ in sites)
        and all(drives_back[site.index] < NO_ROAD for site, _ in sites)
        and sum(candidates.grid.steps(load.latest - load.earliest) for load in loads) <= MOST_COUNTS
    )


def _one_of_each(candidates: Candidates) -> list[tuple[Site, list[int]]]:
    sites = {site.index: site for site in candidates.sites}
    return [
        (sites[group[0]], group) for group in order_kinds(candidates.problem) if group[0] in sites
    ]


@dataclass(frozen=True, slots=True)
class PourCounts:
    """The j-th loads of a group of like orders. Times are in grid steps."""

    candidate: CandidateLoad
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
    def __init__(self, candidates: Candidates) -> None:
        self.model, self.objective = CpModel(), Objective()
        self._candidates = candidates
        self._problem, self._grid = candidates.problem, candidates.grid
        (self._pool,), (self._plant,) = candidates.pools, candidates.plants
        (self._entry,) = self._pool.entries
        self._groups: list[tuple[list[int], list[PourCounts]]] = []

    def build(self) -> Iterator[None]:
        """Yields between steps, so that the caller can give up at its deadline."""
        for site, group in _one_of_each(self._candidates):
            self._add_group(site, group)
            yield
        problem, servable = self._problem, {site.index for site in self._candidates.sites}
        for index in set(range(len(problem.orders))) - servable:
            self.objective.add(unserved_cost(problem.costs, problem.orders[index]), 1, 1)
        counted = [pours for _, by_position in self._groups for pours in by_position]
        used, buffer = self._add_fleet(), self._grid.steps(self._problem.buffer)
        yield from self._share([(pours, pours.away + buffer) for pours in counted], used)
        bays = self._problem.plants[self._plant].bays
        yield from self._share([(pours, pours.loading) for pours in counted], bays)
        self.objective.minimize(self.model, self._candidates.scope.cutoff)

    def trips(self, value: Reader) -> list[Trip]:
        loads = []
        for group, by_position in self._groups:
            for pours in by_position:
                orders = iter(group)
                for step in pours.steps:
                    begun = value(pours.begun_by(step) - pours.begun_by(step - 1))
                    loads += [(step - pours.lead, next(orders), pours) for _ in range(begun)]
        time_at, buffer = self._grid.time_at, self._grid.steps(self._problem.buffer)
        free_at: dict[int, int] = {}
        trucks, trips = self._pool.entries[self._entry], []
        for start, order, pours in sorted(loads, key=lambda load: (load[0], load[2].away)):
            truck = next((t for t in trucks if free_at.get(t, start) <= start), trucks[0])
            free_at[truck] = start + pours.away + buffer
            times = time_at(start), time_at(start + pours.lead)
            trips.append(Trip(order, truck, self._plant, pours.candidate.volumes[0], *times))
        return trips

    def _add_group(self, site: Site, group: list[int]) -> None:
        costs, order, size = self._problem.costs, site.order, len(group)
        served = self.model.new_int_var(0, size, "")
        by_position = [self._count_pours(site, candidate, served, size) for candidate in site.loads]
        self._groups.append((group, by_position))
        for before, after in pairwise(by_position):
            pouring = before.candidate.pour_times[0]
            soonest = self._grid.steps(order.next_due(0, pouring))
            latest = self._grid.steps(order.next_deadline(0, pouring))
            for step in after.steps:
                self.model.add(after.begun_by(step) <= before.begun_by(step - soonest))
            for step in before.steps:
                self.model.add(before.begun_by(step) <= after.begun_by(step + latest))

        self.objective.add(unserved_cost(costs, order), size - served, size)
        drive_back = int(self._problem.roads.from_site[site.index, self._plant])
        driven = (site.drives[self._plant] + drive_back) * len(by_position)
        self.objective.add(rational(costs.travel) * driven / 60, served, size)
        # An order's waits add up to the lateness of its last pour.
        per_step = rational(costs.site_wait) * rational(order.priority) * self._grid.unit / 60
        for begun in by_position[-1].counts[:-1]:
            self.objective.add(per_step, served - begun, 2 * size)
        self._hint(group, by_position)

    def _count_pours(
        self, site: Site, candidate: CandidateLoad, served: Expr, size: int
    ) -> PourCounts:
        grid, order = self._grid, site.order
        loading = self._problem.plants[self._plant].load_time(candidate.volumes[0])
        lead = lead_time(self._problem, self._plant, site.index, candidate.volumes[0])
        poured = lead + candidate.pour_times[0]
        away = poured + order.wash + int(self._problem.roads.from_site[site.index, self._plant])
        length = grid.steps(candidate.latest - candidate.earliest)
        counts = [*(self.model.new_int_var(0, size, "") for _ in range(length)), served]
        lengths = map(grid.steps, (lead, loading, away))
        pours = PourCounts(candidate, grid.step_at(candidate.earliest), counts, *lengths)
        for step in pours.steps:
            allowed = poured <= order.max_age and self._may_load(
                grid.time_at(step) - lead, loading, away
            )
            begun = pours.begun_by(step) - pours.begun_by(step - 1)
            self.model.add_linear_constraint(begun, 0, size if allowed else 0)
        return pours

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
        first_drive = rational(self._problem.costs.travel) * self._entry.drives[self._plant] / 60
        self.objective.add(rational(self._entry.use_cost) + first_drive, used, self._pool.size)
        return used

    def _share(self, holds: list[tuple[PourCounts, int]], capacity: Expr) -> Iterator[None]:
        """Each load holds one of `capacity` for so many steps from the start of its loading."""
        holding = defaultdict(list)
        starts = sorted({step - pours.lead for pours, _ in holds for step in pours.steps})
        for pours, length in holds:
            for start in starts if length else ():
                step = start + pours.lead
                if pours.first <= step < pours.steps[-1] + length:
                    holding[start].append(pours.begun_by(step) - pours.begun_by(step - length))
            yield
        for loads in holding.values():
            self.model.add(LinearExpr.sum(loads) <= capacity)
            yield

    def _hint(self, group: list[int], by_position: list[PourCounts]) -> None:
        planned = pours_by_order(self._candidates.scope)
        for position, pours in enumerate(by_position):
            runs = (planned[order][position : position + 1] for order in group)
            steps = [self._grid.step_at(trip.pour_start) for run in runs for trip in run]
            for step, count in zip(pours.steps, pours.counts[:-1], strict=False):
                self.model.add_hint(count, sum(begins <= step for begins in steps))
