"""Lays a problem out as the timetable kernel's tables."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from solvers.cost import baseline_by_order
from solvers.engines.search.dice import new_dice
from solvers.engines.search.fleet import admitted_trucks, truck_kinds
from solvers.engines.search.records import NONE, WHOLE, WIDE, Row, Table, row, table
from solvers.engines.search.timetable import tables
from solvers.engines.search.timetable.ruin import MAX_TASKS
from solvers.engines.search.timetable.tables import NEAR_ORDERS, NEAR_PLANTS, TICK_BITS, Search
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem, Window

TUNE = [
    4,
    6,
    0.2,
    0.05,
    3000,
    3,
    0.2,
    4,
    3,
    0.5,
    0.5,
    0.9,
    0.5,
    0.7,
    2.0,
    0.5,
    600,
    4,
    0.05,
    0.85,
    0.7,
    2,
    120,
]
TUNE += [0.0] * (32 - len(TUNE))


class Layout:
    """The tables that threads share, from which each gets a `Search` of its own."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._admits = admitted_trucks(problem)
        self._windows: list[Window] = []
        self._locks = sorted(problem.locks, key=lambda k: (k.trip.order, k.trip.pour_start))
        self._formers = baseline_by_order(problem) if problem.costs.change > 0 else []
        self._anywhere = len(problem.plants) + len(problem.yards)
        self._supplies = self._lay_supplies()
        self.orders = self._lay_orders()
        self._trucks = self._lay_trucks()
        self._trips = self._lay_trips()
        drives = np.vstack(
            [problem.roads.between, np.zeros((1, self._anywhere)), problem.roads.from_site]
        ).astype(WHOLE)
        self._day = self._lay_day()
        self._shared = {
            "day": self._day,
            "orders": self.orders,
            "trucks": self._trucks,
            "plants": self._lay_plants(),
            "windows": np.array([(w.start, w.end) for w in self._windows], tables.WINDOW),
            "formers": np.array(
                [(t.truck, t.plant, t.pour_start) for trips in self._formers for t in trips],
                tables.FORMER,
            ),
            "drives": drives,
            "inward": self._inward(drives),
            "supplies": self._supplies,
            "admitted": _as_bits(self._admits),
            "near_plants": _smallest(problem.roads.to_site.T, NEAR_PLANTS),
            "near_orders": self._near_orders(),
            "queue": np.lexsort(
                (self.orders["start"], -self.orders["priority"], self.orders["locks"] == 0)
            ).astype(WHOLE),
            "standby": self._standby(drives),
        }

    @property
    def slots(self) -> int:
        return len(self._trips)

    def new_search(self, seed: int, thread: int, start: Sequence[Trip] = ()) -> Search:
        """A thread's tables, holding the unlocked trips `start`, ready for ADOPT."""
        day, orders, trips = self._day, len(self.orders), self._trips.copy()
        plants, trucks, words = int(day["plants"]), int(day["trucks"]), int(day["words"])
        progress = table(tables.PROGRESS, orders, unsaved=True)
        self._fill(trips, progress, start)
        return Search(
            **self._shared,
            trips=trips,
            progress=progress,
            bookings=np.zeros((plants, len(trips)), tables.BOOKING),
            booked=np.zeros(plants, WHOLE),
            busy=np.zeros((day["ticks"] + 1, words), WIDE),
            visitors=np.zeros((plants, words), WIDE),
            visits=np.zeros((plants, trucks), WHOLE),
            tally=row(tables.TALLY),
            dice=new_dice(seed, thread),
            old_trips=trips.copy(),
            old_progress=progress.copy(),
            touched=np.zeros(len(trips), WHOLE),
            opened=np.zeros(orders, WHOLE),
            best_trips=trips.copy(),
            best_loads=np.zeros(orders, WHOLE),
            unsaved=np.zeros(orders, WHOLE),
            tasks=table(tables.TASK, MAX_TASKS + 1),
            kind_seen=np.zeros(trucks, WIDE),
            taste=row(tables.TASTE),
            wanted=row(tables.WANTED),
            trial=row(tables.OFFER),
            choice=row(tables.OFFER),
        )

    def _fill(self, trips: Table, progress: Table, start: Sequence[Trip]) -> None:
        problem, outstanding = self.problem, self.orders["volume"].tolist()
        first_slot, loads = self.orders["first_slot"].tolist(), [0] * len(self.orders)
        poured = [0] * len(self.orders)
        everything = [*start, *(lock.trip for lock in self._locks)]
        for trip in sorted(everything, key=lambda trip: trip.pour_start):
            poured[trip.order] += 1
            if trip in problem.lock_of:
                continue
            order = problem.orders[trip.order]
            pour_end = trip.pour_start + order.pour_time(trip.volume, problem.trucks[trip.truck])
            load_end = trip.load_start + problem.plants[trip.plant].load_time(trip.volume)
            slot = trips[first_slot[trip.order] + loads[trip.order]]
            _write_trip(slot, trip, load_end, pour_end, pour_end + order.wash + problem.buffer)
            slot["outstanding"], slot["sequence"] = outstanding[trip.order], poured[trip.order] - 1
            outstanding[trip.order] -= trip.volume
            loads[trip.order] += 1
        progress["loads"] = loads

    def _lay_supplies(self) -> Table:
        problem = self.problem
        supplies = np.zeros((len(problem.orders), len(problem.plants)), tables.SUPPLY)
        for index, plants in enumerate(problem.suppliers):
            supplies["plant"][index, : len(plants)] = plants
        supplies["drive"] = np.take_along_axis(problem.roads.to_site.T, supplies["plant"], axis=1)
        return supplies

    def _lay_orders(self) -> Table:
        orders = self.problem.orders
        same = "volume start latest_start finish_by min_gap spacing max_age max_truck_wait setup"
        same += " wash max_load single_plant allow_partial priority"
        laid = table(
            tables.ORDER,
            len(orders),
            **{name: [getattr(order, name) for order in orders] for name in same.split()},
            unload=[NONE if o.unload_seconds is None else o.unload_seconds for o in orders],
            rate=[order.rate or 0 for order in orders],
            max_gap=[NONE if order.max_gap is None else order.max_gap for order in orders],
            place=self._anywhere + 1 + np.arange(len(orders)),
            suppliers=[len(plants) for plants in self.problem.suppliers],
            may_lack=[o.volume - self.problem.owed.get(i, 0) for i, o in enumerate(orders)],
            locked_plant=NONE,
            formers=[len(trips) for trips in self._formers] or 0,
        )
        for lock in self._locks:
            order = laid[lock.trip.order]
            order["volume"] = max(0, order["volume"] - lock.trip.volume)
            order["locks"] += 1
            order["locked_plant"] = lock.trip.plant if order["single_plant"] else NONE
        laid["suppliers"] *= self._admits.any(axis=1)

        capacities = np.array([truck.capacity for truck in self.problem.trucks])
        smallest = np.where(self._admits, capacities, NO_LIMIT).min(axis=1)
        smallest = np.minimum(smallest, laid["max_load"])
        self._slot_counts = -(-laid["volume"] // smallest) * (laid["suppliers"] > 0)
        laid["first_slot"] = _offsets(self._slot_counts)
        laid["first_lock"] = self._slot_counts.sum() + _offsets(laid["locks"])
        laid["first_former"] = _offsets(laid["formers"])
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
        driven = np.array(
            [t.heading.arrives - t.heading.leaves if t.heading else 0 for t in trucks]
        )
        first_head = self._slot_counts.sum() + len(self._locks)
        return table(
            tables.TRUCK,
            len(trucks),
            capacity=[truck.capacity for truck in trucks],
            unload=[truck.unload_seconds for truck in trucks],
            head=first_head + 2 * np.arange(len(trucks)),
            kind=np.arange(len(trucks)) if self._formers else truck_kinds(self.problem),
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
            _write_trip(slot, lock.trip, lock.load_end, lock.pour_end, free_at + problem.buffer)

        slots = self._trucks["head"]
        heads, tails = trips[slots[0] :: 2], trips[slots[0] + 1 :: 2]
        heads["next"], tails["previous"] = slots + 1, slots
        trucks = problem.trucks
        starts = [truck.heading.plant if truck.heading else truck.start for truck in trucks]
        heads["exit"] = [self._anywhere if start is None else start for start in starts]
        heads["free_at"] = [
            max(t.available_from, problem.now, t.heading.arrives if t.heading else -NO_LIMIT)
            for t in trucks
        ]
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
            near_orders=min(NEAR_ORDERS, len(orders)),
            usual_capacity=usual,
            smallest_capacity=capacities.min(),
            largest_capacity=capacities.max(),
            tune=TUNE,
        )

    def _inward(self, drives: Table) -> Table:
        from_place = np.ascontiguousarray(drives.T)
        inward = np.full((len(self.orders), len(drives)), NO_ROAD, WHOLE)
        for supply in self._supplies.T[:NEAR_PLANTS]:
            np.minimum(inward, from_place[supply["plant"]] + supply["drive"][:, None], out=inward)
        return inward

    def _near_orders(self) -> Table:
        """For each order, those that begin about when it does, a short drive away."""
        starts, nearest = self.orders["start"], self._supplies["plant"][:, 0]
        apart = np.minimum(self.problem.roads.to_site, 2 * 3600).astype(WHOLE)[nearest]
        return _smallest(apart + np.abs(starts[:, None] - starts), NEAR_ORDERS)

    def _standby(self, drives: Table) -> Table:
        """Among trucks equally near, the last to come on shift goes first, to spare early ones."""
        heads = self._trips[self._trucks["head"]]
        away = drives[heads["exit"], : len(self.problem.plants)].T
        shift = np.broadcast_to(-heads["free_at"], away.shape)
        return np.ascontiguousarray(np.lexsort((shift, away)), WHOLE)


def _write_trip(slot: Row, trip: Trip, load_end: int, pour_end: int, free_at: int) -> None:
    for name, value in zip(Trip._fields, trip, strict=True):
        slot[name] = value
    slot["load_end"], slot["pour_end"], slot["free_at"] = load_end, pour_end, free_at
    slot["attached"] = True


def _offsets(counts: Table) -> Table:
    return np.cumsum(counts) - counts


def _smallest(distances: Table, count: int) -> Table:
    """For each row, the columns of its `count` smallest entries."""
    count = min(count, distances.shape[1])
    return np.ascontiguousarray(np.argpartition(distances, count - 1, axis=1)[:, :count], WHOLE)


def _as_bits(flags: Table) -> Table:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")
