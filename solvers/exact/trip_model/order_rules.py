"""The trip model's rules on one order: each load by itself, and the run of pours."""

from __future__ import annotations

from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, LinearExpr

from solvers.exact.candidates import Candidates, Site
from solvers.exact.objective import Expr, Objective, rational, unserved_cost
from solvers.exact.trip_model.variables import Load, Variables, chosen_value, most
from solvers.problem import DEFAULT_LATENESS, NO_LIMIT


class OrderRules:
    def __init__(
        self, model: CpModel, candidates: Candidates, variables: Variables, objective: Objective
    ) -> None:
        self._model, self._variables, self._objective = model, variables, objective
        self._problem, self._grid = candidates.problem, candidates.grid

    def add(self, site: Site, loads: list[Load]) -> None:
        self._serve(site, loads, self._fill_loads(site, loads))
        first = loads[0]
        on_time = self._grid.step_at(site.order.start)
        self._model.add(first.pour_start == on_time + first.late).only_enforce_if(first.present)
        for before, after in pairwise(loads):
            self._follow(before, after)
        for load in loads:
            self._time_loading(load)
            self._time_pour(load)
            self._time_trip(load)
            self._keep_fresh_and_on_time(load)
            self._keep_plant_hours(load)
            self._charge_waits(load)

    def break_symmetry(self, first: Load, second: Load) -> None:
        """Break the symmetry of two like orders, by their first loads: `first` begins no later."""
        self._model.add_implication(second.present, first.present)
        self._model.add(first.pour_start <= second.pour_start).only_enforce_if(second.present)

    def _fill_loads(self, site: Site, loads: list[Load]) -> Expr:
        """Every load is full but the one that completes the order. Gives the full loads' sum."""
        model, ordered = self._model, site.order.volume
        sent: Expr = 0
        for load in loads:
            size = chosen_value(load.pools, site.sizes.__getitem__)
            model.add(sent < ordered).only_enforce_if(load.present)
            if not isinstance(load.volume, int) and self._volume_matters(site):
                is_short = model.new_bool_var("")
                model.add(load.volume <= size).only_enforce_if(load.present)
                model.add(load.volume + sent <= ordered).only_enforce_if(load.present)
                model.add(load.volume == size).only_enforce_if(load.present, ~is_short)
                model.add(load.volume + sent == ordered).only_enforce_if(load.present, is_short)
            sent = sent + size
        return sent

    def _volume_matters(self, site: Site) -> bool:
        plants = self._problem.plants
        return bool(site.order.rate or any(plants[plant].rate for plant in site.drives))

    def _serve(self, site: Site, loads: list[Load], sent: Expr) -> None:
        model, order, costs = self._model, site.order, self._problem.costs
        is_whole = model.new_bool_var("") if order.allow_partial else loads[0].present
        model.add(sent >= order.volume * is_whole)
        if not order.allow_partial:
            self._objective.add(unserved_cost(costs, order), 1 - is_whole, 1)
            return
        missing = model.new_int_var(0, order.volume, "")
        model.add(missing + sent >= order.volume)
        self._objective.add_shortfall(costs, order, missing, 1 - is_whole)

    def _follow(self, before: Load, after: Load) -> None:
        model, order, steps = self._model, before.site.order, self._grid.steps
        model.add_implication(after.present, before.present)
        until_due = before.pouring + steps(order.min_gap)
        if order.spacing > before.candidate.pour_times[0] + order.min_gap:
            lengths = (steps(order.next_due(0, pouring)) for pouring in before.candidate.pour_times)
            gap_over, until_due = until_due, self._variables.one_of(lengths)
            model.add_max_equality(until_due, [gap_over, steps(order.spacing)])
        elapsed = after.pour_start - before.pour_start
        model.add(elapsed == until_due + after.late).only_enforce_if(after.present)
        if order.max_gap is None:
            model.add(after.late <= steps(DEFAULT_LATENESS))
        else:
            in_time = elapsed <= before.pouring + steps(order.max_gap)
            model.add(in_time).only_enforce_if(after.present)
        if order.single_plant:
            for plant, chosen in after.plants.items():
                model.add_implication(chosen, before.plants[plant])

    def _time_loading(self, load: Load) -> None:
        if isinstance(load.loading, int):
            return
        for index, chosen in load.plants.items():
            plant = self._problem.plants[index]
            batching = load.loading * self._grid.unit - plant.load_seconds
            if plant.rate:
                self._at_rate(batching, load.volume, plant.rate, chosen)
            else:
                self._model.add(batching == 0).only_enforce_if(chosen)

    def _time_pour(self, load: Load) -> None:
        if isinstance(load.pouring, int):
            return
        if rate := load.site.order.rate:
            self._at_rate(load.pouring * self._grid.unit, load.volume, rate, load.present)
        else:
            pace = chosen_value(load.pools, lambda k: self._grid.steps(k.truck.unload_seconds))
            self._model.add(load.pouring == pace).only_enforce_if(load.present)

    def _at_rate(self, seconds: Expr, volume: Expr, rate: int, applies: Expr) -> None:
        """`seconds` is what `volume` takes at `rate` an hour, rounded up."""
        rounding = seconds * rate - volume * 3600
        self._model.add_linear_constraint(rounding, 0, rate - 1).only_enforce_if(applies)

    def _time_trip(self, load: Load) -> None:
        model, site, steps = self._model, load.site, self._grid.steps
        from_site = self._problem.roads.from_site[site.index]
        drive_out = self._drive(load, [(steps(site.drives[p]), c) for p, c in load.plants.items()])
        drive_back = self._drive(
            load, [(steps(from_site[w.depot]), c) for w, c in load.returns.items()]
        )
        ready = load.load_start + load.loading + drive_out + steps(site.order.setup)
        washed = load.pour_start + load.pouring + steps(site.order.wash)
        model.add(load.pour_start == ready + load.wait).only_enforce_if(load.present)
        model.add(load.back == washed + drive_back).only_enforce_if(load.present)
        for way, chosen in load.returns.items():
            if way.is_last and way.pool.truck.end is None:
                model.add_implication(chosen, load.plants[way.depot])

    def _drive(self, load: Load, options: list[tuple[int, Expr]]) -> Expr:
        """Charge for a drive, and give its length as a variable that knows its least value."""
        lengths, chosen = [length for length, _ in options], [literal for _, literal in options]
        driven = LinearExpr.weighted_sum(chosen, lengths)
        per_step = rational(self._problem.costs.travel) * self._grid.unit / 60
        self._objective.add(per_step, driven, sum(lengths))
        drive = self._variables.one_of(lengths or [0])
        if not isinstance(drive, int):
            self._model.add(drive == driven).only_enforce_if(load.present)
        return drive

    def _keep_fresh_and_on_time(self, load: Load) -> None:
        model, order, pour_end = self._model, load.site.order, load.pour_start + load.pouring
        if order.max_age < NO_LIMIT:
            is_fresh = pour_end - load.load_start <= self._grid.steps(order.max_age)
            model.add(is_fresh).only_enforce_if(load.present)
        if order.finish_by < NO_LIMIT:
            model.add(pour_end <= self._grid.step_at(order.finish_by)).only_enforce_if(load.present)

    def _keep_plant_hours(self, load: Load) -> None:
        model, step_at = self._model, self._grid.step_at
        load_end = load.load_start + load.loading
        for index, chosen in load.plants.items():
            plant = self._problem.plants[index]
            if plant.opens > -NO_LIMIT:
                model.add(load.load_start >= step_at(plant.opens)).only_enforce_if(chosen)
            if plant.closes < NO_LIMIT:
                model.add(load_end <= step_at(plant.closes)).only_enforce_if(chosen)
            for window in plant.downtime:
                is_after = model.new_bool_var("")
                model.add(load.load_start >= step_at(window.end)).only_enforce_if(chosen, is_after)
                model.add(load_end <= step_at(window.start)).only_enforce_if(chosen, ~is_after)

    def _charge_waits(self, load: Load) -> None:
        costs, unit = self._problem.costs, self._grid.unit
        site_wait = rational(costs.site_wait) * rational(load.site.order.priority)
        self._objective.add(site_wait * unit / 60, load.late, most(load.late))
        self._objective.add(rational(costs.truck_wait) * unit / 60, load.wait, most(load.wait))
