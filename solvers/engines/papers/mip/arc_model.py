"""The arc-flow model with revisits, CDP2 of Kinable, Wauters and Vanden Berghe (2014).

Their customer is an order and their delivery node a `Load`; y is `Pours.whole`, x a flow of
`Tours`, and C a load's `pour_end`. Equal trucks share their arcs. Zhang and Zeng (2014) add the
loading slots, the age limit, and the penalties β1 and β2 on an order that is served in part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from solvers.engines.cp_sat.objective import unserved_cost
from solvers.engines.cp_sat.outline import Outline
from solvers.engines.cp_sat.scope import Entry, Pool
from solvers.engines.cp_sat.trip_model import Reader
from solvers.engines.papers.mip.loads import Load, Pours
from solvers.engines.papers.mip.program import Program
from solvers.engines.papers.mip.slots import Slots
from solvers.engines.papers.mip.tours import Tours
from solvers.plan import Trip


class ArcModel:
    def __init__(self, outline: Outline, most_arcs: int) -> None:
        """Building raises `TooLarge` if there are more than `most_arcs`."""
        self.program = Program(outline.grid)
        self.model, self.objective = self.program.model, self.program.objective
        self.loads: list[Load] = []
        self._outline = outline
        self._pours: dict[int, Pours] = {}
        self._tours = Tours(self.program, outline, self.loads, most_arcs)

    def build(self) -> Iterator[None]:
        """Yields between steps, so that the caller can give up at its deadline."""
        problem = self._outline.problem
        for site in self._outline.sites:
            self._pours[site.index] = Pours(self.program, self._outline, site)
            self.loads += self._pours[site.index].loads
            yield
        for index, order in enumerate(problem.orders):
            if index not in self._pours:
                self.objective.add(unserved_cost(problem.costs, order), 1, 1)
        yield from self._tours.build()
        yield from Slots(self.program, self._outline, self.loads).build()
        self.objective.minimize(self.model, self._outline.scope.ceiling)
        self._suggest_the_start()

    def trips(self, value: Reader) -> list[Trip]:
        return [
            Trip(
                load.site.index,
                stretch,
                plant,
                next(f.volume for f, choice in load.fillings.items() if value(choice)),
                value(load.load_start.at),
                value(load.pour_start.at),
            )
            for stretch, load, plant in self._tours.followed(value)
        ]

    def _suggest_the_start(self) -> None:
        """Its orders and arcs. The solver works out the rest."""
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
        trips = sorted(self._outline.scope.trips, key=lambda trip: trip.pour_start)
        pairs = ((next(loads.get(trip.order, iter(())), None), trip) for trip in trips)
        return {load: trip for load, trip in pairs if load}

    def _steps(self, trips: dict[Load, Trip]) -> Iterator[tuple[Pool, Load | Entry, Load | None]]:
        tours: dict[int, list[Load]] = defaultdict(list)
        for load, trip in trips.items():
            tours[trip.truck].append(load)
        for pool in self._outline.pools:
            for entry, stretches in pool.entries.items():
                for tour in filter(None, map(tours.get, stretches)):
                    yield pool, entry, tour[0]
                    yield from ((pool, *step) for step in zip(tour, [*tour[1:], None], strict=True))
