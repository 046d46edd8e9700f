"""The general model: that of Kinable, Wauters and Vanden Berghe (2014), with trucks pooled.

Their optional interval for the i-th delivery to a customer is a `Load`, their customer an order,
their vehicle a truck, and their station a plant.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel

from solvers.derived.kinds import order_kinds
from solvers.derived.loads import full_load
from solvers.exact.candidates import Candidates
from solvers.exact.objective import Expr, Objective, Reader, unserved_cost
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry, pours_by_order
from solvers.exact.trip_model.order_rules import OrderRules
from solvers.exact.trip_model.shared_rules import SharedRules
from solvers.exact.trip_model.variables import Load, Return, Source, Variables
from solvers.plan import Trip


class TripModel:
    def __init__(self, candidates: Candidates) -> None:
        self.model, self.objective = CpModel(), Objective()
        self._candidates = candidates
        self._problem, self._grid = candidates.problem, candidates.grid
        self._variables = Variables(self.model, candidates)
        self._loads: dict[int, list[Load]] = {}

    def build(self) -> Iterator[None]:
        """Yields between steps, so that the caller can give up at its deadline."""
        parts = self.model, self._candidates, self._variables, self.objective
        orders = OrderRules(*parts)
        for site in self._candidates.sites:
            self._loads[site.index] = self._variables.add_loads(site)
            orders.add(site, self._loads[site.index])
            yield
        for group in order_kinds(self._problem):
            if group[0] not in self._loads:
                lost = unserved_cost(self._problem.costs, self._problem.orders[group[0]])
                self.objective.add(lost, len(group), len(group))
                continue
            for first, second in pairwise(group):
                orders.break_symmetry(self._loads[first][0], self._loads[second][0])
        shared = SharedRules(*parts)
        for plant in self._candidates.plants:
            shared.add_bays(plant)
            yield
        for pool in self._candidates.pools:
            shared.add_pool(pool)
            yield
        if len(self._candidates.pools) > 1:
            shared.add_fleet()
        self.objective.minimize(self.model, self._candidates.scope.cutoff)
        self._hint()

    def trips(self, value: Reader) -> list[Trip] | None:
        """The plan in a solution. Each load takes a truck that is waiting at its plant.

        None if one finds no truck. A trip that takes no time can leave an empty reservoir, and
        with several workers CP-SAT 9.15 now and then reports a solution that breaks one.
        """
        grid, buffer = self._grid, self._problem.buffer
        waiting = self._first_arrivals(value)
        trips = []
        planned = [entry for loads in self._loads.values() for entry in _volumes(loads, value)]
        planned.sort(key=lambda entry: (value(entry[0].load_start), value(entry[0].back)))
        for load, source, volume in planned:
            begins, at_plant = grid.time_at(value(load.load_start)), waiting[source]
            # The latest arrival, so that a truck that need not set out at all does not.
            taken = max((truck for truck in at_plant if truck[0] <= begins), default=None)
            if taken is None:
                return None
            at_plant.remove(taken)
            pours = grid.time_at(value(load.pour_start))
            trips.append(Trip(load.site.index, taken[1], source.plant, volume, begins, pours))
            way = next(way for way, chosen in load.returns.items() if value(chosen))
            if not way.is_last:
                free = grid.time_at(value(load.back)) + buffer
                waiting[Source(way.pool, way.depot)].append((free, taken[1]))
        return trips

    def _first_arrivals(self, value: Reader) -> dict[Source, list[tuple[int, int]]]:
        """By pool and plant, the trucks that begin there: when each arrives, and its period."""
        waiting: dict[Source, list[tuple[int, int]]] = defaultdict(list)
        for pool, departures in self._variables.departures.items():
            unsent = {entry: iter(periods) for entry, periods in pool.entries.items()}
            for (entry, plant), count in departures.items():
                arrives = entry.arrival(plant)
                trucks = [(arrives, next(unsent[entry])) for _ in range(value(count))]
                waiting[Source(pool, plant)] += trucks
        return waiting

    def _hint(self) -> None:
        """Suggest the starting plan. Rounding its times down to the grid keeps it valid."""
        scope, step_at = self._candidates.scope, self._grid.step_at
        pool_of = {
            i: k for k in self._candidates.pools for group in k.entries.values() for i in group
        }
        tours = defaultdict(list)
        for trip in sorted(scope.trips, key=lambda trip: trip.load_start):
            tours[trip.truck].append(trip)
        following = {a: b for tour in tours.values() for a, b in pairwise(tour)}
        hints: list[tuple[Expr, int]] = []
        for order, pours in enumerate(pours_by_order(scope)):
            loads = self._loads.get(order, [])
            hints += ((load.present, position < len(pours)) for position, load in enumerate(loads))
            for load, trip in zip(loads, pours, strict=False):
                source = Source(pool_of[trip.truck], trip.plant)
                way = self._way_back(load, source, following.get(trip))
                hints += ((chosen, option == source) for option, chosen in load.sources.items())
                hints += ((chosen, option == way) for option, chosen in load.returns.items())
                hints.append((load.pour_start, step_at(trip.pour_start)))
                hints.append((load.load_start, step_at(trip.load_start)))
        firsts: Counter[tuple[Pool, Entry, int]] = Counter(
            (pool_of[period], scope.periods[period].entry, tour[0].plant)
            for period, tour in tours.items()
        )
        for pool, departures in self._variables.departures.items():
            if not pool.ends_at_plant:
                hints += ((count, firsts[pool, *key]) for key, count in departures.items())
        for variable, hinted in {hint[0].index: hint for hint in hints}.values():
            self.model.add_hint(variable, int(hinted))

    def _way_back(self, load: Load, source: Source, following: Trip | None) -> Return | None:
        pool = source.pool
        if following:
            return Return(pool, following.plant, False)
        if pool.ends_at_plant:
            return next((way for way in load.returns if way.pool is pool), None)
        return Return(pool, source.plant if pool.truck.end is None else pool.truck.end, True)


def _volumes(loads: list[Load], value: Reader) -> Iterator[tuple[Load, Source, int]]:
    """The loads of one order that are present, each with its source and its volume."""
    site = loads[0].site
    remaining = site.order.volume
    for load in loads:
        if value(load.present):
            source = next(source for source, chosen in load.sources.items() if value(chosen))
            volume = full_load(site.order, source.pool.truck, remaining).volume
            remaining -= volume
            yield load, source, volume
