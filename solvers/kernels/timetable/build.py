"""Lays a problem out as the timetable kernel's tables."""

from __future__ import annotations

from itertools import accumulate, pairwise

import numpy as np

from solvers.cost import baseline_by_order, firm_weight, told_cost
from solvers.derived.fleets import admitted_trucks, fleets
from solvers.derived.free_flow import quickest_roads
from solvers.derived.freshness import fresh_volumes
from solvers.derived.kinds import first_of_kind, truck_kinds
from solvers.derived.loads import load_room, outstanding, plus_outstanding
from solvers.derived.times import origin
from solvers.kernels.pours import pour_columns
from solvers.kernels.records import NONE, WHOLE, Row, Table, table
from solvers.kernels.timetable import TAKES, tables
from solvers.kernels.timetable.build_day import lay_day
from solvers.kernels.timetable.build_pumps import PumpLayout
from solvers.kernels.timetable.build_traffic import lay_clock
from solvers.kernels.timetable.neighbours import neighbourhoods
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD, TENTATIVE_WAIT, Problem, Window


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
        pumps = PumpLayout(problem)
        self.stops, self.orders = pumps.stops, self._lay_orders(pumps)
        self._trucks = self._lay_trucks()
        self.trips = self._lay_trips()
        drives = np.vstack(
            [problem.roads.between, np.zeros((1, self._anywhere)), problem.roads.from_site]
        ).astype(WHOLE)
        least_drives = drives
        if problem.traffic.least_factor < 1:
            least_drives = problem.traffic.least_seconds(drives.astype(np.int64)).astype(WHOLE)
        self.day = lay_day(problem, self.orders, self._trucks, len(self.stops))
        heads, owners = (
            self.trips[self._trucks["head"]],
            self.trips["order"][: self.day["order_slots"]],
        )
        usual_ends = (self.orders["first_slot"] + self.orders["usual_slots"])[owners]
        usual = np.flatnonzero(np.arange(len(owners)) < usual_ends).astype(WHOLE)
        self.shared = {
            "day": self.day,
            "orders": self.orders,
            "trucks": self._trucks,
            "plants": self._lay_plants(),
            "pumps": pumps.lay_pumps(self._add_windows([pump.downtime for pump in problem.pumps])),
            "pump_drives": pumps.drives,
            "suited": pumps.suited,
            "draws": usual[np.argsort(self._supplies["plant"][owners[usual], 0], kind="stable")],
            "windows": np.array([(w.start, w.end) for w in self._windows], tables.WINDOW),
            "baseline": np.array(
                [
                    (t.truck, t.plant, t.pour_start, problem.costs.change + told_cost(problem, t))
                    for trips in self._baseline
                    for t in trips
                ],
                tables.BASELINE_TRIP,
            ),
            "drives": drives,
            "least_drives": least_drives,
            **lay_clock(problem.traffic, np.mean(self.orders["round_trip"]) / 2, self.day),
            "supplies": self._supplies,
            "admitted": _as_bits(self._admits),
            "queue": np.lexsort(
                (
                    self.orders["start"],
                    -self.orders["priority"],
                    self.orders["will_call"],
                    ~self.orders["committed"],
                    self.orders["locks"] == 0,
                )
            ).astype(WHOLE),
            **neighbourhoods(problem, self.orders, self._supplies, least_drives, heads),
        }

    @property
    def slots(self) -> int:
        return len(self.trips)

    def _lay_supplies(self) -> Table:
        problem = self.problem
        supplies = np.zeros((len(problem.orders), len(problem.plants)), tables.SUPPLY)
        for index, plants in enumerate(problem.suppliers):
            supplies["plant"][index, : len(plants)] = plants
        drives = np.take_along_axis(problem.roads.to_site.T, supplies["plant"], axis=1)
        supplies["drive"], supplies["least_drive"] = drives, problem.traffic.least_seconds(drives)
        preparing = np.array([plant.prepare_seconds for plant in problem.plants])
        setups = np.array([[order.setup] for order in problem.orders])
        supplies["least_lead"] = supplies["least_drive"] + preparing[supplies["plant"]] + setups
        for index, order in enumerate(problem.orders):
            if order.plant_costs:
                by_plant = np.zeros(len(problem.plants))
                by_plant[[plant for plant, _ in order.plant_costs]] = [
                    c for _, c in order.plant_costs
                ]
                supplies["cost"][index] = by_plant[supplies["plant"][index]] / 1000
        return supplies

    def _lay_orders(self, pumps: PumpLayout) -> Table:
        orders = self.problem.orders
        same = "start latest_start finish_by max_age max_truck_wait setup"
        same += " wash single_plant allow_partial priority will_call"
        laid = table(
            tables.ORDER,
            len(orders),
            **{name: [getattr(order, name) for order in orders] for name in same.split()},
            **pour_columns(orders),
            volume=np.add(outstanding(self.problem), plus_outstanding(self.problem)),
            plus=plus_outstanding(self.problem),
            ordered=[order.volume if order.plus_volume else NO_LIMIT for order in orders],
            stop=pumps.stop_of,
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
        laid["suppliers"] *= self._admits.any(axis=1) & pumps.can_be_pumped
        self._lay_pours(laid)
        bound = laid["committed"] | (laid["baseline_trips"] > 0) | (laid["plus"] > 0)
        linked = [laid[name] != NONE for name in ("stop", "leader", "follower")]
        laid["stands_alone"] = ~np.any([bound, *linked], axis=0)
        self._lay_sizes(laid)
        self._lay_weights(laid)
        self._slot_counts = laid["slots"].astype(int)
        laid["first_slot"] = _offsets(self._slot_counts)
        laid["first_lock"] = self._slot_counts.sum() + _offsets(laid["locks"])
        laid["first_baseline"] = _offsets(laid["baseline_trips"])
        self._lay_durations(laid)
        return laid

    def _lay_pours(self, orders: Table) -> None:
        problem = self.problem
        orders["leader"] = orders["follower"] = NONE
        orders["first_of_pour"] = np.arange(len(orders))
        for pour in problem.joined_pours:
            orders["leader"][pour[1:]], orders["follower"][pour[:-1]] = pour[:-1], pour[1:]
            orders["first_of_pour"][pour] = pour[0]
            for leader, follower in pairwise(pour):
                lacks = problem.orders[leader].volume > problem.locked_volume[leader]
                gets_none = problem.orders[leader].withdrawn or orders["suppliers"][leader] == 0
                if lacks and gets_none and follower not in problem.begun:
                    orders["suppliers"][follower] = 0

    def _lay_sizes(self, orders: Table) -> None:
        problem, rooms = self.problem, np.array(load_room(self.problem))
        orders["usual_slots"], orders["slots"] = rooms.T * (orders["suppliers"] > 0)
        for index, fresh in fresh_volumes(problem).items():
            order, largest = orders[index], fleets(problem)[index].largest
            assert largest is not None
            order["fitted"], order["plain_plants"] = True, fresh.plain
            order["plain_age"] = max(0, fresh.plain_age)
            order["min_load"] = problem.least_load(index)
            order["largest_load"] = problem.orders[index].load_size(largest, NO_LIMIT)

    def _lay_weights(self, orders: Table) -> None:
        will_call = orders["will_call"]
        orders["firm_weight"] = np.where(will_call, 1.0, firm_weight(self.problem))
        orders["wait_weight"] = orders["priority"] * np.where(will_call, TENTATIVE_WAIT, 1.0)
        for index in np.flatnonzero(self._supplies["cost"].any(axis=1) & (orders["suppliers"] > 0)):
            costs = self._supplies["cost"][index, : orders["suppliers"][index]]
            orders["least_plant_cost"][index] = costs.min()
            orders["cheapest_supply"][index] = costs.argmin()

    def _lay_durations(self, orders: Table) -> None:
        """Lower bounds on a trip's length, by which busy trucks are passed over unseen."""
        problem = self.problem
        outward = np.where(orders["suppliers"] > 0, self._supplies["least_drive"][:, 0], 0)
        homeward = quickest_roads(problem).from_site.min(axis=1)
        loading = min(plant.load_seconds + plant.prepare_seconds for plant in problem.plants)
        unloading = min(truck.unload_seconds for truck in problem.trucks)
        pouring = np.where(orders["rate"] > 0, 0, unloading)
        pouring = np.where(orders["unload"] == NONE, pouring, orders["unload"])
        orders["least_standing"] = loading + orders["setup"]
        orders["shortest_lead"] = orders["least_standing"] + outward
        orders["shortest_stay"] = pouring + orders["wash"]
        orders["homeward"] = np.where(homeward < NO_ROAD, homeward, 0)
        orders["round_trip"] = outward + orders["homeward"]

    def _add_windows(self, downtimes: list[tuple[Window, ...]]) -> dict[str, list[int]]:
        counts = [len(windows) for windows in downtimes]
        firsts = list(accumulate(counts, initial=len(self._windows)))[:-1]
        for windows in downtimes:
            self._windows += sorted(windows, key=lambda window: window.start)
        return {"first_window": firsts, "windows": counts}

    def _lay_trucks(self) -> Table:
        trucks, costs = self.problem.trucks, self.problem.costs
        driven = np.array([start.driven for start in self._origins])
        rules = [truck.rules for truck in trucks]
        same = "start_seconds end_seconds guarantee overtime_after max_shift break_after"
        first_head = self._slot_counts.sum() + len(self._locks)
        return table(
            tables.TRUCK,
            len(trucks),
            capacity=[truck.capacity for truck in trucks],
            unload=[truck.unload_seconds for truck in trucks],
            head=first_head + 2 * np.arange(len(trucks)),
            kind=np.arange(len(trucks)) if self._baseline else first_of_kind(truck_kinds(trucks)),
            fixed_cost=np.array(list(map(costs.of_truck, trucks))) + costs.travel * driven / 60,
            has_rules=[truck.work_rules is not None for truck in trucks],
            **{name: [getattr(own, name) for own in rules] for name in same.split()},
            break_seconds=[
                r.break_seconds if r.break_after < NO_LIMIT else NO_LIMIT for r in rules
            ],
            ready_from=[
                max(truck.available_from, truck.heading.arrives)
                if truck.heading
                else truck.available_from + truck.rules.start_seconds
                for truck in trucks
            ],
            called_in=[
                truck.heading.leaves - truck.rules.start_seconds if truck.heading else NO_LIMIT
                for truck in trucks
            ],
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
            prepare=[plant.prepare_seconds for plant in plants],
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
            write_trip(slot, lock.trip, lock.load_end, lock.pour_end, lock.wash_end, problem.buffer)
            slot["exit"] = self.orders["place"][lock.trip.order]
            if lock.return_to is not None and lock.return_at is not None:
                slot["exit"], slot["leaves"] = lock.return_to, lock.return_at
                slot["free_at"] = max(lock.return_at + problem.buffer, problem.now)

        slots = self._trucks["head"]
        heads, tails = trips[slots[0] :: 2], trips[slots[0] + 1 :: 2]
        heads["next"], tails["previous"] = slots + 1, slots
        trucks = problem.trucks
        heads["exit"] = [self._anywhere if o.depot is None else o.depot for o in self._origins]
        heads["free_at"] = [start.free_from for start in self._origins]
        tails["plant"] = [NONE if truck.home is None else truck.home for truck in trucks]
        tails["load_start"] = [
            truck.available_until - truck.rules.end_seconds + problem.buffer for truck in trucks
        ]
        return trips


def write_trip(
    slot: Row, trip: Trip, load_end: int, pour_end: int, leaves: int, buffer: int
) -> None:
    for name, value in zip(Trip._fields, trip, strict=True):
        slot[name] = value
    slot["load_end"], slot["pour_end"], slot["leaves"] = load_end, pour_end, leaves
    slot["free_at"], slot["attached"] = leaves + buffer, True


def _offsets(counts: Table) -> Table:
    return np.cumsum(counts) - counts


def _as_bits(flags: Table) -> Table:
    padded = np.pad(flags, ((0, 0), (0, -flags.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view("<i8")
