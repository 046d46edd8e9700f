"""The arc-flow model with revisits, CDP2 of Kinable, Wauters and Vanden Berghe (2014).

Their customer is an order and their delivery node a `Load`; y is `Pours.whole`, x a flow of
`Tours`, and C a load's `pour_end`. Equal trucks share their arcs. Zhang and Zeng (2014) add the
loading slots, the age limit, and the penalties β1 and β2 on an order that is served in part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from solvers.engines.papers.mip.loads import Load, Pours
from solvers.engines.papers.mip.program import Program
from solvers.engines.papers.mip.slots import Slots
from solvers.engines.papers.mip.tours import Tours
from solvers.exact.candidates import Candidates
from solvers.exact.objective import Reader, unserved_cost
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry
from solvers.plan import Trip


class ArcModel:
    def __init__(self, candidates: Candidates, most_arcs: int) -> None:
        """Building raises `TooLarge` if there are more than `most_arcs`."""
        self.program = Program(candidates.grid)
        self.model, self.objective = self.program.model, self.program.objective
        self.loads: list[Load] = []
        self._candidates = candidates
        self._pours: dict[int, Pours] = {}
        self._tours = Tours(self.program, candidates, self.loads, most_arcs)

    def build(self) -> Iterator[None]:
        """Yields between steps, so that the caller can give up at its deadline."""
        problem = self._candidates.problem
        for site in self._candidates.sites:
            self._pours[site.index] = Pours(self.program, self._candidates, site)
            self.loads += self._pours[site.index].loads
            yield
        for index, order in enumerate(problem.orders):
            if index not in self._pours:
                self.objective.add(unserved_cost(problem.costs, order), 1, 1)
        yield from self._tours.build()
        yield from Slots(self.program, self._candidates, self.loads).build()
        self.objective.minimize(self.model, self._candidates.scope.cutoff)
        self._hint()

    def trips(self, value: Reader) -> list[Trip]:
        return [
            Trip(
                load.site.index,
                period,
                plant,
                next(m.volume for m, choice in load.modes.items() if value(choice)),
                value(load.load_start.at),
                value(load.pour_start.at),
            )
            for period, load, plant in self._tours.followed(value)
        ]

    def _hint(self) -> None:
        """Suggest the starting plan's orders and arcs. The solver works out the rest."""
        trips = self._starting_trips()
        steps = set(self._steps(trips))
        for pool, arc, flow in self._tours.flows:
            if (pool, arc.origin, arc.target) not in steps:
                self.model.add_hint(flow, False)
        for pours in self._pours.values():
            volume = sum(trips[load].volume for load in pours.loads if load in trips)
            self.model.add_hint(pours.whole, volume == pours.order.volume)

    def _starting_trips(self) -> dict[Load, Trip]:
        loads = {index: iter(pours.loads) for index, pours in self._pours.items()}
        trips = sorted(self._candidates.scope.trips, key=lambda trip: trip.pour_start)
        pairs = ((next(loads.get(trip.order, iter(())), None), trip) for trip in trips)
        return {load: trip for load, trip in pairs if load}

    def _steps(self, trips: dict[Load, Trip]) -> Iterator[tuple[Pool, Load | Entry, Load | None]]:
        tours: dict[int, list[Load]] = defaultdict(list)
        for load, trip in trips.items():
            tours[trip.truck].append(load)
        for pool in self._candidates.pools:
            for entry, periods in pool.entries.items():
                for tour in filter(None, map(tours.get, periods)):
                    yield pool, entry, tour[0]
                    yield from ((pool, *step) for step in zip(tour, [*tour[1:], None], strict=True))
