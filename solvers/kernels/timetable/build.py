"""Lays a problem out as the timetable kernel's tables."""

from __future__ import annotations

from itertools import accumulate

import numpy as np

from solvers.cost import baseline_by_order
from solvers.derived.fleets import admitted_trucks, fleets
from solvers.derived.kinds import first_of_kind, truck_kinds
from solvers.derived.loads import load_count, outstanding
from solvers.derived.times import origin
from solvers.kernels.pours import pour_columns
from solvers.kernels.records import NONE, WHOLE, Row, Table, row, table
from solvers.kernels.timetable import TAKES, tables
from solvers.kernels.timetable.neighbours import local_plant_count, neighbourhoods
from solvers.kernels.timetable.tables import NEAR_ORDERS, TICK_BITS
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Window


class Layout:
    """The tables that threads share, and the empty slots that each copies."""

    def __init__(self, problem: Problem) -> None:
        TAKES.require(problem, "The timetable kernel")
        self.problem = problem
        self._admits = admitted_trucks(problem)
        self._origins = [origin(problem, truck) for truck in problem.trucks]
        self._windows: list[Window] = []
        self._locks = sorted(problem.locks, key=lambda k: (k.trip.order, k.trip.pour_start))
        self._baseline = baseline_by_order(problem) if problem.costs.change > 0 else []
        self._anywhere = len(problem.plants) + len(problem.yards)
        self._supplies = self._lay_supplies()
        self.orders = self._lay_orders()
        self._trucks = self._lay_trucks()
        self.trips = self._lay_trips()
        drives = np.vstack(
            [problem.roads.between, np.zeros((1, self._anywhere)), problem.roads.from_site]
        ).astype(WHOLE)
        self.day, heads = self._lay_day(), self.trips[self._trucks["head"]]
        self.shared = {
            "day": self.day,
            "orders": self.orders,
            "trucks": self._trucks,
            "plants": self._lay_plants(),
            "windows": np.array([(w.start, w.end) for w in self._windows], tables.WINDOW),
            "baseline": np.array(
                [(t.truck, t.plant, t.pour_start) for trips in self._baseline for t in trips],
                tables.BASELINE_TRIP,
            ),
            "drives": drives,
            "supplies": self._supplies,
            "admitted": _as_bits(self._admits),
            "queue": np.lexsort(
                (
                    self.orders["start"],
                    -self.orders["priority"],
                    ~self.orders["committed"],
                    self.orders["locks"] == 0,
                )
            ).astype(WHOLE),
            **neighbourhoods(problem, self.orders, self._supplies, drives, heads),
        }

    @property
    def slots(self) -> int:
        return len(self.trips)

    def _lay_supplies(self) -> Table:
        problem = self.problem
        supplies = np.zeros((len(problem.orders), len(problem.plants)), tables.SUPPLY)
        for index, plants in enumerate(problem.suppliers):
            supplies["plant"][index, : len(plants)] = plants
        supplies["drive"] = np.take_along_axis(problem.roads.to_site.T, supplies["plant"], axis=1)
        return supplies

    def _lay_orders(self) -> Table:
        orders = self.problem.orders
        same = "start latest_start finish_by max_age max_truck_wait setup"
        same += " wash single_plant allow_partial priority"
        laid = table(
            tables.ORDER,
            len(orders),
            **{name: [getattr(order, name) for order in orders] for name in same.split()},
            **pour_columns(orders),
            volume=outstanding(self.problem),
            place=self._anywhere + 1 + np.arange(len(orders)),
            suppliers=[len(plants) for plants in self.problem.suppliers],
            may_lack=[o.volume - self.problem.owed.get(i, 0) for i, o in enumerate(orders)],
            committed=[index in self.problem.committed for index in range(len(orders))],
            locked_plant=NONE,
            baseline_trips=[len(trips) for trips in self._baseline] or 0,
        )
        for lock in self._locks:
            order = laid[lock.trip.order]
            order["locks"] += 1
            order["locked_plant"] = lock.trip.plant if order["single_plant"] else NONE
        laid["suppliers"] *= self._admits.any(axis=1)

        smallest = (fleet.smallest for fleet in fleets(self.problem))
        most_loads = list(map(load_count, orders, smallest, outstanding(self.problem)))
        self._slot_counts = np.array(most_loads) * (laid["suppliers"] > 0)
        laid["first_slot"] = _offsets(self._slot_counts)
        laid["first_lock"] = self._slot_counts.sum() + _offsets(laid["locks"])
        laid["first_baseline"] = _offsets(laid["baseline_trips"])
        self._lay_durations(laid)
        return laid

    def _lay_durations(self, orders: Table) -> None:
        """Lower bounds on a trip's length, by which busy trucks are passed over unseen."""
        problem = self.problem
        outward = np.where(orders["suppliers"] > 0, self._supplies["drive"][:, 0], 0)
        homeward = problem.roads.from_site.min(axis=1)
        loading = min(plant.load_seconds for plant in problem.plants)
        unloading = min(truck.unload_seconds for truck in problem.trucks)
        pouring = np.where(orders["rate"] > 0, 0, unloading)
        pouring = np.where(orders["unload"] == NONE, pouring, orders["unload"])
        orders["shortest_lead"] = loading + outward + orders["setup"]
        orders["shortest_stay"] = pouring + orders["wash"]
        orders["homeward"] = np.where(homeward < NO_ROAD, homeward, 0)
        orders["round_trip"] = outward + orders["homeward"]

    def _add_windows(self, downtimes: list[tuple[Window, ...]]) -> dict[str, list[int]]:
        counts = [len(windows) for windows in downtimes]
        firsts = list(accumulate(counts[:-1], initial=len(self._windows)))
        for windows in downtimes:
            self._windows += sorted(windows, key=lambda window: window.start)
        return {"first_window": firsts, "windows": counts}

    def _lay_trucks(self) -> Table:
        trucks, costs = self.problem.trucks, self.problem.costs
        driven = np.array([start.driven for start in self._origins])
        first_head = self._slot_counts.sum() + len(self._locks)
        return table(
            tables.TRUCK,
            len(trucks),
            capacity=[truck.capacity for truck in trucks],
            unload=[truck.unload_seconds for truck in trucks],
            head=first_head + 2 * np.arange(len(trucks)),
            kind=np.arange(len(trucks)) if self._baseline else first_of_kind(truck_kinds(trucks)),
            fixed_cost=costs.truck + costs.travel * driven / 60,
            **self._add_windows([truck.downtime for truck in trucks]),
        )

    def _lay_plants(self) -> Table:
        plants = self.problem.plants
        largest = max(truck.capacity for truck in self.problem.trucks)
        locked = max((lock.load_end - lock.trip.load_start for lock in self._locks), default=0)
        return table(
            tables.PLANT,
            len(plants),
            opens=[plant.opens for plant in plants],
            closes=[plant.closes for plant in plants],
            bays=[min(plant.bays, NO_LIMIT) for plant in plants],
            load_seconds=[plant.load_seconds for plant in plants],
            rate=[plant.rate or 0 for plant in plants],
            longest_load=[min(max(plant.load_time(largest), locked), NO_LIMIT) for plant in plants],
            **self._add_windows([plant.downtime for plant in plants]),
        )

    def _lay_trips(self) -> Table:
        problem, free = self.problem, int(self._slot_counts.sum())
        trips = table(tables.TRIP, free + len(self._locks) + 2 * len(problem.trucks), order=NONE)
        trips["order"][:free] = np.repeat(np.arange(len(problem.orders)), self._slot_counts)
        trips["exit"][:free] = np.repeat(self.orders["place"], self._slot_counts)
        trips["fixed"][free:] = True
        for slot, lock in zip(trips[free:], self._locks, strict=False):
            slot["exit"], free_at = self.orders["place"][lock.trip.order], lock.wash_end
            if lock.return_to is not None and lock.return_at is not None:
                slot["exit"] = lock.return_to
                free_at = max(lock.return_at, problem.now - problem.buffer)
            write_trip(slot, lock.trip, lock.load_end, lock.pour_end, free_at + problem.buffer)

        slots = self._trucks["head"]
        heads, tails = trips[slots[0] :: 2], trips[slots[0] + 1 :: 2]
        heads["next"], tails["previous"] = slots + 1, slots
        trucks = problem.trucks
        heads["exit"] = [self._anywhere if o.depot is None else o.depot for o in self._origins]
        heads["free_at"] = [start.free_from for start in self._origins]
        tails["plant"] = [NONE if truck.home is None else truck.home for truck in trucks]
        tails["load_start"] = [truck.available_until + problem.buffer for truck in trucks]
        return trips

    def _lay_day(self) -> Row:
        problem, costs, orders = self.problem, self.problem.costs, self.orders
        capacities = self._trucks["capacity"]
        usual = int(np.median(capacities))
        worth = orders["priority"] * (
            costs.unserved_order + costs.unserved_volume * orders["volume"] / 1000
        )
        drive = float(np.mean(orders["round_trip"])) / 60
        scale = max(costs.travel * drive / 4, costs.site_wait * 4, costs.truck_wait * 4)
        scale = scale or costs.truck / 8 or costs.change / 2 or float(np.mean(worth)) / 1000 or 1.0
        first, last = int(orders["start"].min()) - 3 * 3600, int(orders["start"].max()) + 16 * 3600
        return row(
            tables.DAY,
            unserved_volume=costs.unserved_volume / 1000,
            unserved_order=costs.unserved_order,
            site_wait=costs.site_wait / 60,
            truck_wait=costs.truck_wait / 60,
            travel=costs.travel / 60,
            truck=costs.truck,
            change=costs.change,
            overdue=(np.sort(worth)[-8:].sum() + 10_000 * scale + 8 * costs.truck) / 60,
            scale=scale,
            order_scale=np.median(worth) / 5,
            now=problem.now,
            buffer=problem.buffer,
            orders=len(orders),
            trucks=len(capacities),
            plants=len(problem.plants),
            order_slots=self._slot_counts.sum(),
            words=-(-len(capacities) // 64),
            first_tick=first >> TICK_BITS,
            ticks=min((last - first) >> TICK_BITS, 4096),
            local_plants=local_plant_count(problem),
            long_wait=np.clip(60 * costs.truck / max(costs.site_wait, 1e-9), 1800, 24 * 3600),
            fleet_first=costs.truck > 120 * costs.site_wait,
            near_orders=min(NEAR_ORDERS, len(orders)),
            usual_capacity=usual,
            smallest_capacity=capacities.min(),
            largest_capacity=capacities.max(),
        )


def write_trip(slot: Row, trip: Trip, load_end: int, pour_end: int, free_at: int) -> None:
    for name, value in zip(Trip._fields, trip, strict=True):
        slot[name] = value
    slot["load_end"], slot["pour_end"], slot["free_at"] = load_end, pour_end, free_at
    slot["attached"] = True


def _offsets(counts: Table) -> Table:
    return np.cumsum(counts) - counts


def _as_bits(flags: Table) -> Table:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")
