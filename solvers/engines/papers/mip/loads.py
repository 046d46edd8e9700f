"""The nodes of the arc-flow model: each order's loads, their sizes and their times.

A load that is not made keeps the shortest durations, so that its times always have a value.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from solvers.engines.cp_sat.objective import Expr, exact
from solvers.engines.cp_sat.outline import Outline, Site
from solvers.engines.papers.mip.fillings import Filling, Span, cover, fillings_of, slack
from solvers.engines.papers.mip.program import Choice, Program, Time, chosen, total, weighted
from solvers.problem import NO_LIMIT


@dataclass(eq=False)
class Load:
    site: Site
    number: int
    spans: dict[Filling, Span]
    leads: dict[int, int]
    """By plant, the least time from the start of loading to the start of the pour."""
    made: Choice
    fillings: dict[Filling, Choice]
    plants: dict[int, Choice]
    pour_start: Time
    pour_end: Time
    load_start: Time
    load_end: Time


class Pours:
    """One order's run of loads, and the rules that bind them to each other."""

    def __init__(self, program: Program, outline: Outline, site: Site) -> None:
        self._program, self._outline, self._site = program, outline, site
        self.order, self._costs = site.order, outline.problem.costs
        self._plants = outline.problem.plants
        self._wait_price = exact(site.order.priority) * exact(self._costs.site_wait)
        self.whole = program.choice()
        self.loads: list[Load] = []
        for number, spans in enumerate(fillings_of(site)):
            if not spans or not (leads := self._leads(spans)):
                break
            self.loads.append(self._load(number, spans, leads))
        self._deliver_the_volume()
        for before, after in pairwise(self.loads):
            self._follow(before, after)
        if self.loads:
            first = self.loads[0].pour_start
            late = program.duration(first.latest - self.order.start, self._wait_price)
            program.equal(first.at, self.order.start + late)

    def _ride(self, plant: int) -> int:
        return self._site.drives[plant] + self.order.setup

    def _leads(self, spans: dict[Filling, Span]) -> dict[int, int]:
        volume, pour = min(f.volume for f in spans), min(f.pour for f in spans)
        leads = {p: self._plants[p].load_time(volume) + self._ride(p) for p in self._site.drives}
        return {plant: lead for plant, lead in leads.items() if lead + pour <= self.order.max_age}

    def _load(self, number: int, spans: dict[Filling, Span], leads: dict[int, int]) -> Load:
        program, order = self._program, self.order
        is_needed = number < self._site.fewest_loads and not order.allow_partial
        made = self.whole if is_needed else program.choice()
        fillings = {filling: program.choice() for filling in spans}
        plants = {plant: program.choice() for plant in leads}
        program.equal(total(fillings.values()), made)
        program.equal(total(plants.values()), made)
        pour = self._time_pour(spans, fillings)
        loading = self._time_loading(*pour, leads, fillings, plants)
        return Load(self._site, number, spans, leads, made, fillings, plants, *pour, *loading)

    def _time_pour(
        self, spans: dict[Filling, Span], fillings: dict[Filling, Choice]
    ) -> tuple[Time, Time]:
        program, shortest = self._program, min(filling.pour for filling in spans)
        start = program.time(*cover(list(spans.values())))
        program.not_before(start, ((fillings[f], span.earliest) for f, span in spans.items()))
        program.not_after(start, ((fillings[f], span.latest) for f, span in spans.items()))
        pouring = chosen(((choice, f.pour) for f, choice in fillings.items()), shortest)
        last_end = max(span.latest + filling.pour for filling, span in spans.items())
        return start, program.time(start.earliest + shortest, last_end, start.at + pouring)

    def _time_loading(
        self,
        pour_start: Time,
        pour_end: Time,
        leads: dict[int, int],
        fillings: dict[Filling, Choice],
        plants: dict[int, Choice],
    ) -> tuple[Time, Time]:
        program, order, largest = self._program, self.order, max(f.volume for f in fillings)
        nearest = min(leads, key=leads.__getitem__)
        slowest = max(self._plants[p].load_time(largest) + self._ride(p) for p in leads)
        ahead = min(order.max_age, pour_start.earliest - self._outline.first_loading)
        first = pour_start.earliest - max(slowest, min(slowest + self._site.longest_wait, ahead))
        riding = chosen(
            ((choice, self._ride(p)) for p, choice in plants.items()), self._ride(nearest)
        )
        if longest_wait := min(pour_start.latest - first, self._site.longest_wait):
            riding += program.duration(longest_wait, exact(self._costs.truck_wait))
        last_end = pour_start.latest - min(map(self._ride, leads))
        end = program.time(first, last_end, pour_start.at - riding)
        in_bay = self._in_bay(fillings, plants, leads[nearest] - self._ride(nearest))
        start = program.time(first, pour_start.latest - leads[nearest], end.at - in_bay)
        if order.max_age < NO_LIMIT:
            program.at_most(pour_end.at - start.at, order.max_age)
        return start, end

    def _in_bay(
        self, fillings: dict[Filling, Choice], plants: dict[int, Choice], otherwise: int
    ) -> Expr:
        """Where the time depends on both the plant and the volume, a pair of them is chosen."""
        program, volumes = self._program, {filling.volume for filling in fillings}
        seconds = {(p, v): self._plants[p].load_time(v) for p in plants for v in volumes}
        if len({(plant, time) for (plant, _), time in seconds.items()}) == len(plants):
            return chosen(((plants[p], seconds[p, min(volumes)]) for p in plants), otherwise)
        pairs = {pair: program.choice() for pair in seconds}
        for plant, source in plants.items():
            program.equal(total(pairs[plant, volume] for volume in volumes), source)
        for volume in volumes:
            carried = total(choice for f, choice in fillings.items() if f.volume == volume)
            program.equal(total(pairs[plant, volume] for plant in plants), carried)
        return chosen(((pairs[pair], time) for pair, time in seconds.items()), otherwise)

    def _deliver_the_volume(self) -> None:
        program, order = self._program, self.order
        fillings = [pair for load in self.loads for pair in load.fillings.items()]
        missing = order.volume * (1 - self.whole)
        if order.allow_partial:
            most, missing = missing, program.model.new_int_var(0, order.volume, "")
            program.at_most(missing, most)
        program.equal(
            weighted((choice, f.volume) for f, choice in fillings) + missing, order.volume
        )
        program.at_most(total(c for f, c in fillings if f.volume < f.size.full), self.whole)
        priority, costs = exact(order.priority), self._costs
        program.objective.add(priority * exact(costs.unserved_volume) / 1000, missing, order.volume)
        program.objective.add(priority * exact(costs.unserved_order), 1 - self.whole, 1)

    def _follow(self, before: Load, after: Load) -> None:
        program, order = self._program, self.order
        followed = {f: choice for f, choice in before.fillings.items() if slack(order, f) >= 0}
        program.at_most(after.made, total(followed.values()))
        if order.single_plant:
            for plant, source in after.plants.items():
                program.at_most(source, before.plants.get(plant, 0))

        dues = [(choice, order.next_due(0, f.pour)) for f, choice in followed.items()]
        least, most = min(due for _, due in dues), max(due for _, due in dues)
        start = before.pour_start
        due = Time(start.at + chosen(dues, least), start.earliest + least, start.latest + most)
        slacks = [(choice, slack(order, filling)) for filling, choice in followed.items()]
        longest = max(seconds for _, seconds in slacks)
        late = program.duration(longest, self._wait_price)
        if any(seconds < longest for _, seconds in slacks):
            program.at_most(late, weighted(slacks))
        begins = Time(due.at + late, due.earliest, due.latest + longest)
        program.keep_apart(due, after.pour_start, [(after.made, 0)])
        program.keep_apart(after.pour_start, begins, [(after.made, 0)])
