"""Every way to share the pumped pours among the pumps, and what each asks of the times."""

from itertools import chain, permutations, product

from solvers.plan import PumpJob
from solvers.problem import NO_ROAD
from tests.exhaustive.rules import ZERO, Span, drive_span, in_turn


def pumpings(problem, loads):
    pours = _pumped_pours(loads)
    numbers = range(len(problem.pumps))
    suitable = [[n for n in numbers if _suits(problem.pumps[n], n, pour)] for pour in pours]
    for chosen in product(*suitable):
        shares = [[pour for pour, n in zip(pours, chosen, strict=True) if n == p] for p in numbers]
        for rounds in product(*map(permutations, shares)):
            if (pumping := Pumping(problem, rounds)).has_roads:
                yield pumping


def _pumped_pours(loads):
    """The loads of each pour, from the first whose order asks for a pump."""
    pours = []
    for before, load in in_turn(loads):
        if pours and pours[-1][-1] is before:
            pours[-1].append(load)
        elif load.order.pump_reach or load.order.pump is not None:
            pours.append([load])
    return pours


def _suits(pump, number, pour):
    return not pump.out_of_service and all(
        load.order.pump_reach <= pump.reach and load.order.pump in (None, number) for load in pour
    )


class Pumping:
    """`rounds` has each pump's pours, in the order in which it makes them."""

    def __init__(self, problem, rounds):
        self.problem, self.rules, self.spans, self.jobs = problem, [], [], []
        self.driven, self.has_roads = 0, True
        for number, pours in enumerate(rounds):
            orders = dict.fromkeys(load.indices[0] for load in chain(*pours))
            self.jobs += [PumpJob(number, order) for order in orders]
            if pours:
                self._go_round(problem.pumps[number], pours)

    def _go_round(self, pump, pours):
        site, free = None, (ZERO, max(pump.available_from, self.problem.now))
        for pour in pours:
            first, last, arrives = pour[0], pour[-1], object()
            if site is not None or pump.start is not None:
                free = self._drive(pump, free, self._road_to(pump, site, first.indices[0]))
            self.rules += [(*free, arrives), (arrives, pump.setup, first.pour_start)]
            site, free = first.indices[0], (last.pour_start, last.pouring + pump.wash)
            self.spans.append(Span(arrives, *free, pump.downtime))
        if pump.start is not None:
            roads = self.problem.roads
            back = roads.from_site[site]
            free = self._drive(
                pump, free, self._road(back[pump.start], back, roads.between, pump.start)
            )
        moment, seconds = free
        self.rules.append((moment, seconds - pump.available_until, ZERO))

    def _road_to(self, pump, site, order):
        """From the site, or with None from the pump's start."""
        roads, own, direct = self.problem.roads, self.problem.pump_roads, NO_ROAD
        if own:
            row = own.from_depot[pump.start] if site is None else own.across[own.rows[site]]
            direct = row[own.rows[order]]
        outward = roads.between[pump.start] if site is None else roads.from_site[site]
        return self._road(direct, outward, roads.to_site, order)

    def _road(self, direct, outward, onward, destination):
        plants = range(len(self.problem.plants))
        by_plant = min(outward[plant] + onward[plant, destination] for plant in plants)
        return int(direct if direct < NO_ROAD else by_plant)

    def _drive(self, pump, free, seconds):
        """`free` is a moment and the seconds after it. Returns the same for the drive's end."""
        leaves = object()
        self.has_roads &= seconds < NO_ROAD
        self.driven += seconds
        self.rules.append((*free, leaves))
        self.spans.append(drive_span(leaves, seconds, pump))
        return leaves, seconds
