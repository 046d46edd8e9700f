"""The trip model's rules on what loads share: bays and trucks.

No load is assigned a truck. A pool has a reservoir constraint at each plant: a loading lowers its
level, and a return raises it. While no level falls below zero, `TripModel.trips` can always name
the trucks afterwards.
"""

from __future__ import annotations

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.exact.candidates import Candidates
from solvers.exact.objective import Expr, Objective, rational
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry
from solvers.exact.trip_model.variables import Load, Return, Source, Variables, least, most
from solvers.problem import NO_LIMIT


class SharedRules:
    def __init__(
        self, model: CpModel, candidates: Candidates, variables: Variables, objective: Objective
    ) -> None:
        self._model, self._variables, self._objective = model, variables, objective
        self._candidates = candidates
        self._problem, self._grid = candidates.problem, candidates.grid
        self._buffer = candidates.grid.steps(candidates.problem.buffer)
        self._first_step = min((least(load.load_start) for load in variables.loads), default=0)

    def add_bays(self, index: int) -> None:
        model, plant, grid = self._model, self._problem.plants[index], self._grid
        loads = [load for load in self._variables.loads if index in load.plants]
        if not loads or not plant.load_time(1):
            return
        loadings = [self._loading(load, load.plants[index]) for load in loads]
        last_step = max(most(load.load_start) + most(load.loading) for load in loads)
        for fixed in self._candidates.scope.booked.get(index, ()):
            start, end = grid.step_at(fixed.start), grid.step_at(fixed.end)
            if end > self._first_step and start < last_step:
                loadings.append(model.new_fixed_size_interval_var(start, end - start, ""))
        if plant.bays == 1:
            model.add_no_overlap(loadings)
        else:
            model.add_cumulative(loadings, [1] * len(loadings), plant.bays)

    def add_pool(self, pool: Pool) -> None:
        loads = [load for load in self._variables.loads if pool in load.pools]
        self._set_out(pool)
        self._share_trucks(pool, loads)
        for load in loads:
            self._keep_shift(pool, load)
        # With one plant and no way home, the count of busy trucks says all there is to say.
        if len(self._candidates.plants) > 1 or not pool.ends_at_plant:
            for plant in self._candidates.plants:
                self._add_reservoir(pool, plant, loads)

    def add_fleet(self) -> None:
        """Redundant beside the pools' rules, but it propagates before a load's pool is chosen."""
        trips = [self._trip(load, load.present, 0) for load in self._variables.loads]
        fleet = self._model.new_int_var(0, sum(pool.size for pool in self._candidates.pools), "")
        self._model.add(fleet == sum(self._variables.used.values()))
        self._model.add_cumulative(trips, [1] * len(trips), fleet)

    def _loading(self, load: Load, chosen: Expr) -> Expr:
        start, length = load.load_start, load.loading
        if isinstance(length, int):
            return self._model.new_optional_fixed_size_interval_var(start, length, chosen, "")
        end = self._model.new_int_var(least(start), most(start) + most(length), "")
        return self._model.new_optional_interval_var(start, length, end, chosen, "")

    def _arrival(self, entry: Entry, plant: int) -> int:
        return max(self._first_step, self._grid.step_at(entry.arrival(plant)))

    def _set_out(self, pool: Pool) -> None:
        model, departures = self._model, self._variables.departures[pool]
        travel = rational(self._problem.costs.travel) / 60
        model.add(self._variables.used[pool] == sum(departures.values()))
        for entry, periods in pool.entries.items():
            size = len(periods)
            counts = {
                p: departures[entry, p] for p in self._candidates.plants if (entry, p) in departures
            }
            prices = {p: rational(entry.use_cost) + travel * entry.drives[p] for p in counts}
            all_go = entry.needed or (pool.ends_at_plant and counts and not any(prices.values()))
            gone = LinearExpr.sum(list(counts.values()))
            model.add_linear_constraint(gone, size if all_go else 0, size)
            self._objective.add(rational(entry.skip_cost), size - gone, size)
            for plant, count in counts.items():
                self._objective.add(prices[plant], count, size)

    def _share_trucks(self, pool: Pool, loads: list[Load]) -> None:
        """No more of the pool's trucks are on a trip, or yet to arrive, than it uses."""
        busy = [self._trip(load, load.pools[pool], _least_pour(load, pool)) for load in loads]
        demands: list[Expr] = [1] * len(busy)
        for (entry, plant), count in self._variables.departures[pool].items():
            if absence := self._arrival(entry, plant) - self._first_step:
                busy.append(self._model.new_fixed_size_interval_var(self._first_step, absence, ""))
                demands.append(count)
        self._model.add_cumulative(busy, demands, self._variables.used[pool])

    def _trip(self, load: Load, chosen: Expr, least_pour: int) -> Expr:
        """From the start of loading until the truck may load again."""
        site, from_site = load.site, self._problem.roads.from_site[load.site.index]
        drives_back = [int(from_site[way.depot]) for way in load.returns] or [0]
        on_site = site.order.setup + site.order.wash + self._problem.buffer
        shortest = on_site + min(site.drives.values()) + min(drives_back)
        shortest += max(least_pour, load.candidate.pour_times[0])
        longest = (
            on_site + max(site.drives.values()) + max(drives_back) + load.candidate.pour_times[-1]
        )
        length = self._model.new_int_var(
            self._grid.steps(shortest) + least(load.loading),
            self._grid.steps(longest) + most(load.loading) + most(load.wait),
            "",
        )
        free = load.back + self._buffer
        return self._model.new_optional_interval_var(load.load_start, length, free, chosen, "")

    def _keep_shift(self, pool: Pool, load: Load) -> None:
        model, chosen, step_at = self._model, load.pools[pool], self._grid.step_at
        if pool.truck.available_until < NO_LIMIT:
            model.add(load.back <= step_at(pool.truck.available_until)).only_enforce_if(chosen)
        for window in pool.truck.downtime:
            is_after = model.new_bool_var("")
            model.add(load.load_start >= step_at(window.end)).only_enforce_if(chosen, is_after)
            model.add(load.back <= step_at(window.start)).only_enforce_if(chosen, ~is_after)

    def _add_reservoir(self, pool: Pool, plant: int, loads: list[Load]) -> None:
        """A truck is loaded only where one has arrived, and none arrives where it is not needed."""
        events: list[tuple[Expr, Expr, Expr]] = []
        balance: list[Expr] = []
        for (entry, destination), count in self._variables.departures[pool].items():
            if destination == plant:
                events.append((self._arrival(entry, plant), count, True))
                balance.append(count)
        for load in loads:
            if (leaves := load.sources.get(Source(pool, plant))) is not None:
                events.append((load.load_start, -1, leaves))
                balance.append(-1 * leaves)
            if (returns := load.returns.get(Return(pool, plant, False))) is not None:
                events.append((load.back + self._buffer, 1, returns))
                balance.append(returns)
        if events:
            times, changes, actives = zip(*events, strict=True)
            self._model.add_reservoir_constraint_with_active(
                times, changes, actives, 0, pool.size + len(loads)
            )
            left_over = pool.size if pool.ends_at_plant else 0
            self._model.add_linear_constraint(LinearExpr.sum(balance), 0, left_over)


def _least_pour(load: Load, pool: Pool) -> int:
    return load.site.order.pour_time(load.candidate.volumes[0], pool.truck)
