"""The nodes of the arc-flow model: each order's loads, their sizes and their times.

A load that is not made keeps the shortest durations, so that its times always have a value.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from solvers.derived.times import lead_time
from solvers.engines.papers.mip.modes import Mode, Span, cover, modes_of, slack
from solvers.engines.papers.mip.program import Choice, Program, Time, chosen, total, weighted
from solvers.exact.candidates import Candidates, Site
from solvers.exact.objective import Expr, rational
from solvers.problem import NO_LIMIT


@dataclass(eq=False)
class Load:
    site: Site
    number: int
    spans: dict[Mode, Span]
    leads: dict[int, int]
    """By plant, the least time from the start of loading to the start of the pour."""
    made: Choice
    modes: dict[Mode, Choice]
    plants: dict[int, Choice]
    pour_start: Time
    pour_end: Time
    load_start: Time
    load_end: Time


class Pours:
    """One order's run of loads, and the rules that bind them to each other."""

    def __init__(self, program: Program, candidates: Candidates, site: Site) -> None:
        self._program, self._candidates, self._site = program, candidates, site
        self.order, self._costs = site.order, candidates.problem.costs
        self._plants = candidates.problem.plants
        self._wait_price = rational(site.order.priority) * rational(self._costs.site_wait)
        self.whole = program.choice()
        self.loads: list[Load] = []
        for number, spans in enumerate(modes_of(site)):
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

    def _lead(self, plant: int, volume: int) -> int:
        return lead_time(self._candidates.problem, plant, self._site.index, volume)

    def _ride(self, plant: int) -> int:
        """From the end of a loading until its truck is ready to pour."""
        return self._site.drives[plant] + self.order.setup

    def _leads(self, spans: dict[Mode, Span]) -> dict[int, int]:
        volume, pour = min(m.volume for m in spans), min(m.pour for m in spans)
        leads = {plant: self._lead(plant, volume) for plant in self._site.drives}
        return {plant: lead for plant, lead in leads.items() if lead + pour <= self.order.max_age}

    def _load(self, number: int, spans: dict[Mode, Span], leads: dict[int, int]) -> Load:
        program, order = self._program, self.order
        is_needed = number < self._site.fewest_loads and not order.allow_partial
        made = self.whole if is_needed else program.choice()
        modes = {mode: program.choice() for mode in spans}
        plants = {plant: program.choice() for plant in leads}
        program.equal(total(modes.values()), made)
        program.equal(total(plants.values()), made)
        pour = self._time_pour(spans, modes)
        loading = self._time_loading(*pour, leads, modes, plants)
        return Load(self._site, number, spans, leads, made, modes, plants, *pour, *loading)

    def _time_pour(self, spans: dict[Mode, Span], modes: dict[Mode, Choice]) -> tuple[Time, Time]:
        program, shortest = self._program, min(mode.pour for mode in spans)
        start = program.time(*cover(list(spans.values())))
        program.not_before(start, ((modes[m], span.earliest) for m, span in spans.items()))
        program.not_after(start, ((modes[m], span.latest) for m, span in spans.items()))
        pouring = chosen(((choice, m.pour) for m, choice in modes.items()), shortest)
        last_end = max(span.latest + mode.pour for mode, span in spans.items())
        return start, program.time(start.earliest + shortest, last_end, start.at + pouring)

    def _time_loading(
        self,
        pour_start: Time,
        pour_end: Time,
        leads: dict[int, int],
        modes: dict[Mode, Choice],
        plants: dict[int, Choice],
    ) -> tuple[Time, Time]:
        program, order, largest = self._program, self.order, max(m.volume for m in modes)
        nearest = min(leads, key=leads.__getitem__)
        slowest = max(self._lead(p, largest) for p in leads)
        ahead = min(order.max_age, pour_start.earliest - self._candidates.first_loading)
        first = pour_start.earliest - max(slowest, min(slowest + self._site.longest_wait, ahead))
        riding = chosen(
            ((choice, self._ride(p)) for p, choice in plants.items()), self._ride(nearest)
        )
        if longest_wait := min(pour_start.latest - first, self._site.longest_wait):
            riding += program.duration(longest_wait, rational(self._costs.truck_wait))
        last_end = pour_start.latest - min(map(self._ride, leads))
        end = program.time(first, last_end, pour_start.at - riding)
        in_bay = self._in_bay(modes, plants, leads[nearest] - self._ride(nearest))
        start = program.time(first, pour_start.latest - leads[nearest], end.at - in_bay)
        if order.max_age < NO_LIMIT:
            program.at_most(pour_end.at - start.at, order.max_age)
        return start, end

    def _in_bay(self, modes: dict[Mode, Choice], plants: dict[int, Choice], otherwise: int) -> Expr:
        """Where the time depends on both the plant and the volume, a pair of them is chosen."""
        program, volumes = self._program, {mode.volume for mode in modes}
        seconds = {(p, v): self._plants[p].load_time(v) for p in plants for v in volumes}
        if len({(plant, time) for (plant, _), time in seconds.items()}) == len(plants):
            return chosen(((plants[p], seconds[p, min(volumes)]) for p in plants), otherwise)
        pairs = {pair: program.choice() for pair in seconds}
        for plant, source in plants.items():
            program.equal(total(pairs[plant, volume] for volume in volumes), source)
        for volume in volumes:
            carried = total(choice for m, choice in modes.items() if m.volume == volume)
            program.equal(total(pairs[plant, volume] for plant in plants), carried)
        return chosen(((pairs[pair], time) for pair, time in seconds.items()), otherwise)

    def _deliver_the_volume(self) -> None:
        program, order = self._program, self.order
        modes = [pair for load in self.loads for pair in load.modes.items()]
        missing = order.volume * (1 - self.whole)
        if order.allow_partial:
            most, missing = missing, program.model.new_int_var(0, order.volume, "")
            program.at_most(missing, most)
        program.equal(weighted((choice, m.volume) for m, choice in modes) + missing, order.volume)
        program.at_most(total(c for m, c in modes if m.volume < m.size.full), self.whole)
        program.objective.add_shortfall(self._costs, order, missing, 1 - self.whole)

    def _follow(self, before: Load, after: Load) -> None:
        program, order = self._program, self.order
        followed = {m: choice for m, choice in before.modes.items() if slack(order, m) >= 0}
        program.at_most(after.made, total(followed.values()))
        if order.single_plant:
            for plant, source in after.plants.items():
                program.at_most(source, before.plants.get(plant, 0))

        dues = [(choice, order.next_due(0, m.pour)) for m, choice in followed.items()]
        least, most = min(due for _, due in dues), max(due for _, due in dues)
        start = before.pour_start
        due = Time(start.at + chosen(dues, least), start.earliest + least, start.latest + most)
        slacks = [(choice, slack(order, mode)) for mode, choice in followed.items()]
        longest = max(seconds for _, seconds in slacks)
        late = program.duration(longest, self._wait_price)
        if any(seconds < longest for _, seconds in slacks):
            program.at_most(late, weighted(slacks))
        begins = Time(due.at + late, due.earliest, due.latest + longest)
        program.keep_apart(due, after.pour_start, [(after.made, 0)])
        program.keep_apart(after.pour_start, begins, [(after.made, 0)])
