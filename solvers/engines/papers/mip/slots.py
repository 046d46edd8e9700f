"""Zhang and Zeng's loading slots: each loading takes one, and two in a slot follow each other.

A slot here is a whole spell in which one bay is open and free, since loadings differ in length.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations

from solvers.engines.papers.mip.loads import Load
from solvers.engines.papers.mip.program import Choice, Program, total
from solvers.exact.candidates import Candidates
from solvers.problem import NO_LIMIT, Plant, Window

Slot = tuple[int, int, Window]
"""A plant, one of its bays, and a spell."""


def has_slots(plant: Plant) -> bool:
    """If not, it loads any number of trucks at any moment."""
    has_hours = plant.opens > -NO_LIMIT or plant.closes < NO_LIMIT
    return has_hours or bool(plant.downtime or plant.load_time(1))


def free_slots(opens: int, closes: int, taken: Iterable[Window]) -> list[Window]:
    slots = []
    for window in sorted(taken, key=lambda window: window.start):
        slots.append(Window(opens, min(closes, window.start)))
        opens = max(opens, window.end)
    return [slot for slot in (*slots, Window(opens, closes)) if slot.start <= slot.end]


class Slots:
    def __init__(self, program: Program, candidates: Candidates, loads: list[Load]) -> None:
        self._program, self._candidates, self._loads = program, candidates, loads
        self._plants = candidates.problem.plants

    def build(self) -> Iterator[None]:
        users: dict[int, int] = defaultdict(int)
        slots = {plant: self._slots_of(plant) for plant in self._candidates.plants}
        shared: dict[Load, dict[Slot, Choice]] = {}
        for load in self._loads:
            taken: dict[Slot, Choice] = {}
            for plant in (plant for plant in load.plants if has_slots(self._plants[plant])):
                users[plant] += 1
                taken |= self._take_one(load, plant, slots[plant], users[plant])
            self._program.not_before(load.load_start, ((c, s[2].start) for s, c in taken.items()))
            self._program.not_after(load.load_end, ((c, s[2].end) for s, c in taken.items()))
            shared[load] = {s: c for s, c in taken.items() if self._plants[s[0]].load_time(1)}
            yield
        for one, other in combinations((load for load in shared if shared[load]), 2):
            both = [c + shared[other][s] for s, c in shared[one].items() if s in shared[other]]
            self._add_disjunction(one, other, both)
            yield

    def _slots_of(self, index: int) -> list[Slot]:
        plant = self._plants[index]
        bays = self._booked_by_bay(index) if plant.load_time(1) else [[]]
        return [
            (index, bay, spell)
            for bay, booked in enumerate(bays)
            for spell in free_slots(plant.opens, plant.closes, (*plant.downtime, *booked))
        ]

    def _booked_by_bay(self, index: int) -> list[list[Window]]:
        """The fixed loadings, shared out among the bays so that the starting plan's fit between."""
        plant, scope = self._plants[index], self._candidates.scope
        loadings = [(window, True) for window in scope.booked.get(index, ())] + [
            (Window(trip.load_start, trip.load_start + plant.load_time(trip.volume)), False)
            for trip in scope.trips
            if trip.plant == index
        ]
        count = min(plant.bays, len(loadings) + len(self._loads))
        bays: list[list[Window]] = [[] for _ in range(count)]
        free_at = [-NO_LIMIT] * count
        for window, is_fixed in sorted(loadings, key=lambda loading: loading[0].start):
            bay = next(bay for bay, at in enumerate(free_at) if at <= window.start)
            free_at[bay] = window.end
            if is_fixed:
                bays[bay].append(window)
        return bays

    def _take_one(self, load: Load, plant: int, slots: list[Slot], user: int) -> dict[Slot, Choice]:
        shortest = self._plants[plant].load_time(min(m.volume for m in load.modes))
        # Bays with nothing booked are alike, so the n-th load needs none beyond the n-th.
        bays = NO_LIMIT if self._candidates.scope.booked.get(plant) else user
        taken = {
            (plant, bay, spell): self._program.choice()
            for _, bay, spell in slots
            if bay < bays
            and max(spell.start, load.load_start.earliest) + shortest
            <= min(spell.end, load.load_end.latest)
        }
        self._program.equal(total(taken.values()), load.plants[plant])
        return taken

    def _add_disjunction(self, one: Load, other: Load, both: list[Choice]) -> None:
        """If both load in one slot, one of them ends before the other begins."""
        sequences = [(one, other), (other, one)]
        if not both or any(a.load_end.latest <= b.load_start.earliest for a, b in sequences):
            return
        choices = [self._program.choice() for _ in sequences]
        for choice, (first, second) in zip(choices, sequences, strict=True):
            self._program.keep_apart(first.load_end, second.load_start, [(choice, 0)])
        for in_slot in both:
            self._program.at_most(in_slot - 1, total(choices))
