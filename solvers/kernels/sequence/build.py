"""Lays a problem out as the sequence kernel's tables, and reads plans back."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from solvers.cost import shortfall_cost
from solvers.derived.fleets import admitted_trucks
from solvers.derived.kinds import first_of_kind, truck_kinds
from solvers.derived.loads import full_load, most_loads
from solvers.kernels.pours import pour_columns
from solvers.kernels.records import WHOLE, WIDE, Row, Table, row, table
from solvers.kernels.rng import new_rng
from solvers.kernels.sequence import TAKES, tables
from solvers.kernels.sequence.links import Links
from solvers.kernels.sequence.tables import MAX_CANDIDATES, UNUSED, Search
from solvers.plan import Trip
from solvers.problem import Problem

MARGIN = 60 * 24 * 3600
"""Times with no limit get one this far from the orders, so that no missing road fits within."""


class Layout:
    """Numbers the orders by time and the trucks by kind, and holds what the threads share."""

    def __init__(self, problem: Problem) -> None:
        TAKES.require(problem, "The sequence kernel")
        self._problem = problem
        self._order_ids = sorted(range(len(problem.orders)), key=self._middle)
        self._orders = [problem.orders[index] for index in self._order_ids]
        firsts = first_of_kind(truck_kinds(problem.trucks))
        self._truck_ids = sorted(range(len(firsts)), key=firsts.__getitem__)
        models, self._kind_of = np.unique(sorted(firsts), return_inverse=True)
        self._models = [problem.trucks[index] for index in models]
        self._links = Links(problem, self._order_ids, self._models)
        self._admits = admitted_trucks(problem)[self._order_ids][:, models]
        shortest = [[o.pour_time(1, t) for t in self._models] for o in self._orders]
        self._shortest_pours = np.where(self._admits, shortest, UNUSED).astype(WHOLE, order="C")
        starts = [order.start for order in self._orders]
        self._horizon = min(starts) - MARGIN, max(starts) + MARGIN
        self._rows = self._lay_orders()
        self._first_head = int(self._slot_counts.sum())
        self._day = self._lay_day()
        self._kinds = self._lay_kinds()

    def _middle(self, index: int) -> int:
        order = self._problem.orders[index]
        return order.start + min(order.finish_by, order.start + 4 * 3600)

    def _lay_orders(self) -> Table:
        orders, costs = self._orders, self._problem.costs
        loads = [[full_load(order, truck) for truck in self._models] for order in orders]
        sizes, self._seconds = np.moveaxis(np.array(loads), 2, 0)
        same = ["volume", "start", "latest_start", "finish_by"]
        laid = table(
            tables.ORDER,
            len(orders),
            **{name: [getattr(order, name) for order in orders] for name in same},
            **pour_columns(orders),
        )
        laid["finish_by"] = np.clip(laid["finish_by"], *self._horizon)
        round_trips = self._links.seconds.diagonal()[: len(orders), None]
        # A pour at a rate is rounded up to the second, which must not count as its pace.
        laid["pace"] = ((self._seconds - 1) / sizes).min(axis=1)
        trips = (self._seconds + np.minimum(round_trips, 24 * 3600)) / sizes
        laid["effort"] = trips.min(axis=1) * laid["volume"]
        laid["worth"] = [shortfall_cost(costs, order, order.volume) for order in orders]
        self._slot_counts = np.array(most_loads(self._problem))[self._order_ids]
        laid["first_slot"] = np.cumsum(self._slot_counts) - self._slot_counts
        return laid

    def _lay_kinds(self) -> Table:
        counts = np.bincount(self._kind_of)
        shortest = [
            min(order.pour_time(1, truck) for order in self._orders) for truck in self._models
        ]
        return table(
            tables.KIND,
            len(counts),
            capacity=[truck.capacity for truck in self._models],
            unload=[truck.unload_seconds for truck in self._models],
            first_truck=np.cumsum(counts) - counts,
            trucks=counts,
            shortest_detour=np.array(shortest) + self._links.shortest_detour(),
        )

    def _lay_day(self) -> Row:
        orders, trucks = self._rows, len(self._truck_ids)
        round_trips = np.minimum(self._links.seconds.diagonal()[: len(orders)], 24 * 3600)
        return row(
            tables.DAY,
            worth_of_time=np.median(orders["worth"] / orders["effort"]) or 1.0,
            scale=orders["worth"].mean() or 1.0,
            orders=len(orders),
            trucks=trucks,
            slots=self._first_head + 2 * trucks,
            first_head=self._first_head,
            words=-(-len(orders) // 64),
            trip_seconds=max(60, np.median(round_trips) + np.median(self._seconds)),
        )

    def new_search(self, seed: int, thread: int, start: Sequence[Trip] = ()) -> Search:
        """A thread's tables, holding the sequences of `start`, whose orders are whole."""
        pours, loads = self._lay_pours(start)
        lost = self._rows["worth"][loads == 0].sum()
        return Search(
            day=self._day,
            orders=self._rows,
            kinds=self._kinds,
            shortest_pours=self._shortest_pours,
            links=self._links.seconds,
            pours=pours,
            loads=loads,
            kept_pours=pours.copy(),
            kept_loads=loads.copy(),
            best_pours=pours.copy(),
            best_loads=loads.copy(),
            spare_pours=pours.copy(),
            tally=row(tables.TALLY, lost=lost, busy=pours["onward"].sum(), best_lost=math.inf),
            rng=new_rng(seed, thread),
            weights=row(tables.WEIGHTS),
            stale=np.zeros(self._day["words"], WIDE),
            openings=table(tables.OPENING, len(pours) + 1),
            candidates=table(tables.CANDIDATE, MAX_CANDIDATES + 1),
            steps=table(tables.STEP, self._slot_counts.max() + 1),
            tasks=table(tables.TASK, len(loads)),
        )

    def _lay_pours(self, start: Sequence[Trip]) -> tuple[Table, Table]:
        pours, loads = (
            table(tables.POUR, self._day["slots"], shortest_detour=UNUSED),
            np.zeros(len(self._orders), WHOLE),
        )
        for end in pours[self._first_head :: 2], pours[self._first_head + 1 :: 2]:
            end["kind"], end["place"] = self._kind_of, len(loads) + self._kind_of
        for number, index in enumerate(self._truck_ids):
            truck, head = self._problem.trucks[index], self._first_head + 2 * number
            shift = np.clip([truck.available_from, truck.available_until], *self._horizon)
            pours["earliest"][head : head + 2] = pours["latest"][head : head + 2] = shift

        places, numbers = np.argsort(self._order_ids), np.argsort(self._truck_ids)
        tours = [[self._first_head + 2 * number] for number in range(len(numbers))]
        for trip in sorted(start, key=lambda trip: trip.pour_start):
            place, number = places[trip.order], numbers[trip.truck]
            order, slot = self._orders[place], self._rows["first_slot"][place] + loads[place]
            seconds = order.pour_time(trip.volume, self._problem.trucks[trip.truck])
            pour = pours[slot]
            pour["place"], pour["kind"], pour["seconds"] = place, self._kind_of[number], seconds
            pour["least"], pour["most"] = (
                order.next_due(0, seconds),
                order.next_deadline(0, seconds),
            )
            loads[place] += 1
            tours[number].append(slot)
        pours["most"][(self._rows["first_slot"] + loads - 1)[loads > 0]] = 0
        for tour in tours:
            for slot, following in pairwise([*tour, tour[0] + 1]):
                pour, after = pours[slot], pours[following]
                pour["next"], after["previous"] = following, slot
                pour["shortest_detour"] = self._kinds["shortest_detour"][pour["kind"]]
                if len(tour) > 1:
                    pour["onward"] = (
                        pour["seconds"] + self._links.seconds[pour["place"], after["place"]]
                    )
        return pours, loads

    def plan(self, pours: Table) -> list[Trip]:
        """Each pour at its earliest, loaded just in time at the plant on the shortest link."""
        place, following, earliest = (
            pours[name].tolist() for name in ("place", "next", "earliest")
        )
        visits = []
        for number, truck in enumerate(self._truck_ids):
            slot = self._first_head + 2 * number
            while place[following[slot]] < len(self._orders):
                visits.append((following[slot], place[slot], truck))
                slot = following[slot]
        outstanding, trips = [order.volume for order in self._orders], []
        for slot, origin, truck in sorted(visits):
            site, pour_start = place[slot], earliest[slot]
            volume = self._orders[site].load_size(self._problem.trucks[truck], outstanding[site])
            outstanding[site] -= volume
            plant, lead = self._links.supply(origin, site)
            order = self._order_ids[site]
            trips.append(Trip(order, truck, plant, volume, pour_start - lead, pour_start))
        return trips
