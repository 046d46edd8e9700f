"""Trucks as flows along the arcs: Kinable's constraints 22 to 24, 27 and 28, a pool at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from solvers.engines.papers.mip.arcs import Arc, PoolArcs
from solvers.engines.papers.mip.loads import Load
from solvers.engines.papers.mip.modes import size_of
from solvers.engines.papers.mip.program import Choice, Program, Time, total, weighted
from solvers.engines.papers.mip.slots import free_slots
from solvers.exact.candidates import Candidates, TooLarge
from solvers.exact.objective import Expr, Reader, rational
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry
from solvers.problem import NO_LIMIT

Flow = tuple[Pool, Arc, Choice]


class Tours:
    def __init__(
        self, program: Program, candidates: Candidates, loads: list[Load], most: int
    ) -> None:
        self._program, self._candidates, self._loads = program, candidates, loads
        self._problem, self._most = candidates.problem, most
        self._per_second = rational(candidates.problem.costs.travel) / 60
        self.flows: list[Flow] = []
        self._into: dict[Load, list[Flow]] = defaultdict(list)
        self._out_of: dict[Load, list[Flow]] = defaultdict(list)

    def build(self) -> Iterator[None]:
        found: dict[Pool, dict[Load, list[Arc]]] = {}
        room = self._most
        for pool in self._candidates.pools:
            arcs, found[pool] = PoolArcs(self._candidates, pool, self._loads), {}
            for load in arcs.loads:
                found[pool][load] = [*arcs.into(load), *arcs.home_from(load)]
                if (room := room - len(found[pool][load])) < 0:
                    raise TooLarge
                yield
        for pool, by_load in found.items():
            yield from self._add_pool(pool, by_load)
        for load in self._loads:
            self._bring(load)
            self._time(load)
            yield

    def followed(self, value: Reader) -> Iterator[tuple[int, Load, int]]:
        """Each load that is made, with its period and its plant."""
        taken = [(pool, arc) for pool, arc, flow in self.flows if value(flow)]
        onward = {arc.origin: arc for _, arc in taken if isinstance(arc.origin, Load)}
        pools = self._candidates.pools
        idle = {(pool, entry): iter(own) for pool in pools for entry, own in pool.entries.items()}
        for pool, arc in taken:
            if isinstance(arc.origin, Entry):
                period = next(idle[pool, arc.origin])
                while arc.target:
                    yield period, arc.target, arc.plant
                    arc = onward[arc.target]

    def _add_pool(self, pool: Pool, by_load: dict[Load, list[Arc]]) -> Iterator[None]:
        program = self._program
        into: dict[Load | None, list[Flow]] = defaultdict(list)
        out_of: dict[Load | Entry, list[Flow]] = defaultdict(list)
        for arcs in by_load.values():
            for arc in arcs:
                flow = pool, arc, program.choice()
                program.objective.add(self._per_second * arc.drive, flow[2], 1)
                self.flows.append(flow)
                into[arc.target].append(flow)
                out_of[arc.origin].append(flow)
            yield
        for entry, periods in pool.entries.items():
            used, count = _sum(out_of[entry]), len(periods)
            program.model.add_linear_constraint(used, count if entry.needed else 0, count)
            program.objective.add(rational(entry.use_cost), used, count)
            program.objective.add(rational(entry.skip_cost), count - used, count)
        for load in by_load:
            program.equal(_sum(into[load]), _sum(out_of[load]))
            self._into[load] += into[load]
            self._out_of[load] += out_of[load]
            if pool.truck.end is None:
                for _, arc, flow in out_of[load]:
                    if arc.target is None:
                        program.at_most(flow, load.plants[arc.plant])
            if pool.truck.downtime:
                self._miss_downtime(pool, load, out_of[load])
            yield

    def _bring(self, load: Load) -> None:
        """The arc that a load is reached by settles its plant and its truck's size."""
        program, into = self._program, self._into[load]
        for plant, source in load.plants.items():
            program.equal(_sum([flow for flow in into if flow[1].plant == plant]), source)
            program.objective.add(self._per_second * load.site.drives[plant], source, 1)
        sizes = {pool: size_of(load.site, pool) for pool in load.site.sizes}
        for size in dict.fromkeys(mode.size for mode in load.modes):
            filled = total(choice for m, choice in load.modes.items() if m.size == size)
            program.equal(_sum([flow for flow in into if sizes[flow[0]] == size]), filled)

    def _time(self, load: Load) -> None:
        program, into = self._program, self._into[load]
        gaps: dict[Load, list[tuple[Choice, int]]] = defaultdict(list)
        first = []
        for _, arc, flow in into:
            if isinstance(arc.origin, Entry):
                first.append((flow, arc.origin.arrival(arc.plant)))
            else:
                pause = arc.origin.site.order.wash + self._problem.buffer
                gaps[arc.origin].append((flow, pause + arc.drive))
        program.not_before(load.load_start, first)
        for before, choices in gaps.items():
            program.keep_apart(before.pour_end, load.load_start, choices)
        program.not_after(load.pour_end, ((flow, a.leaves) for _, a, flow in self._out_of[load]))
        # Implied for whole numbers; it carries the windows along fractional arcs.
        program.not_before(load.pour_start, ((flow, arc.reaches) for _, arc, flow in into))

    def _miss_downtime(self, pool: Pool, load: Load, out_of: list[Flow]) -> None:
        """From its loading to its return, the trip lies in one spell between the breaks."""
        program, wash = self._program, load.site.order.wash
        drives = [(flow, wash + arc.drive) for _, arc, flow in out_of]
        longest = max((drive for _, drive in drives), default=0)
        ends = load.pour_end
        back = Time(ends.at + weighted(drives), ends.earliest, ends.latest + longest)
        spells = [
            (program.choice(), spell)
            for spell in free_slots(-NO_LIMIT, NO_LIMIT, pool.truck.downtime)
            if spell.start <= load.load_start.latest and spell.end >= ends.earliest
        ]
        program.equal(total(choice for choice, _ in spells), _sum(out_of))
        program.not_before(load.load_start, ((choice, spell.start) for choice, spell in spells))
        program.not_after(back, ((choice, spell.end) for choice, spell in spells))


def _sum(flows: list[Flow]) -> Expr:
    return total(flow for _, _, flow in flows)
