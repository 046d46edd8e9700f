"""A problem and a growing plan as the record arrays that the kernels work on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from solvers.derived.fleets import admitted_trucks
from solvers.derived.kinds import truck_kinds
from solvers.derived.loads import FullLoad, fewest_loads, first_loads, most_loads
from solvers.derived.times import lead_time
from solvers.engines.papers import TAKES
from solvers.problem import Order, Problem, Window

Table = Any
"""A NumPy array, of records unless said otherwise."""
Record = Any

NONE = -1
MOST_TRIPS = 200_000


def _layout(whole: str, real: str = "") -> np.dtype[np.void]:
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields, align=True)


_COPIED = (
    "volume start latest_start finish_by min_gap spacing max_age max_truck_wait setup wash "
    "max_load single_plant allow_partial"
)
ORDER = _layout(
    f"{_COPIED} unload_seconds rate max_gap suppliers largest_load nearest_return delivered last",
    "wait_price volume_price shortfall_price trip_price pace floor",
)
"""`last` is its latest trip, `pace` the least seconds that a unit takes to pour, `trip_price` the
price of its shortest round trip, and `floor` the least it can cost, served or not."""

TRUCK = _layout(
    "capacity start home available_from available_until unload_seconds first_stop end_stop "
    "twin last"
)
"""`twin` is the equal truck before it, and `first_stop` to `end_stop` its rows of `downtime`."""

PLANT = _layout(
    "opens closes bays load_seconds rate first_stop end_stop longest booked "
    "asked_from asked_length first_free"
)
"""The last three fields remember the latest search for a free bay."""

TRIP = _layout(
    "order truck plant volume load_start load_end pour_start pour_end before after earlier "
    "soonest_back waste capacity driving overdue",
    "cost price detour shared",
)
"""`before` and `after` are its truck's trips, and `earlier` its order's. `soonest_back` is when the
truck could be at the nearest depot. `cost` is what it added to the plan, of which `detour` is empty
driving that a later trip might still save, and `shared` the part of a new truck's price that later
trips will answer for. `price` is what it was chosen by.
"""

NEXT_LOAD = _layout("order plant wanted early by_price due deadline latest horizon")
"""The load that is asked for. `plant` may be NONE. It is to be poured at `wanted` or soon after,
and loaded `early` seconds sooner than that needs. With `by_price`, price goes before promptness.
Past `deadline` lies a cold joint, past `latest` nothing is of use, and past `horizon` nothing
beats the best trip found."""

STEP = _layout("order trips", "cost bound")
"""The plan after so many whole orders. No plan that begins so costs less than `bound`."""

SPAN = _layout("start end")
STATE = _layout("trips steps buffer priced", "beta travel_price truck_wait_price truck_price")


class Day(NamedTuple):
    orders: Table
    trucks: Table
    plants: Table
    downtime: Table
    suppliers: Table
    """Plant indices by order, nearest first."""
    admits: Table
    """Booleans by order and truck."""
    to_site: Table
    from_site: Table
    between: Table
    trips: Table
    """A stack. The row above its top holds the best trip found, and the last row the one tried."""
    not_before: Table
    """By trip: the time that chaining has put its pour off to."""
    loadings: Table
    """By plant, in order of start."""
    steps: Table
    next_load: Table
    state: Table


def tabulate(problem: Problem, beta: float) -> Day:
    TAKES.require(problem, "The papers' placer")
    orders = np.zeros(len(problem.orders), ORDER)
    suppliers = np.zeros((len(orders), len(problem.plants)), np.int64)
    room = 0
    for index, plants in enumerate(problem.suppliers):
        suppliers[index, : len(plants)] = plants
        _describe_order(orders[index], problem, index)
        if plants and (loads := first_loads(problem, index)):
            _describe_best_case(orders[index], problem, index, loads)
            room += most_loads(problem)[index]
    room = min(room, MOST_TRIPS) + 2

    downtime: list[tuple[int, int]] = []
    trucks, plants = _trucks(problem, downtime), _plants(problem, downtime)
    steps = np.zeros(len(orders) + 1, STEP)
    steps["bound"][0] = orders["floor"].sum()
    roads = problem.roads
    return Day(
        orders,
        trucks,
        plants,
        np.array(downtime, SPAN),
        suppliers,
        admitted_trucks(problem),
        np.array(roads.to_site, np.int64, order="C"),
        np.array(roads.from_site, np.int64, order="C"),
        np.array(roads.between, np.int64, order="C"),
        np.zeros(room, TRIP),
        np.zeros(room, np.int64),
        np.zeros((len(plants), room), SPAN),
        steps,
        np.zeros(1, NEXT_LOAD),
        _state(problem, beta),
    )


def _fill(row: Record, **fields: float | None) -> None:
    for name, value in fields.items():
        row[name] = NONE if value is None else value


def _describe_order(row: Record, problem: Problem, index: int) -> None:
    order, costs = problem.orders[index], problem.costs
    _fill(
        row,
        **{name: getattr(order, name) for name in _COPIED.split()},
        unload_seconds=order.unload_seconds,
        rate=order.rate,
        max_gap=order.max_gap,
        suppliers=len(problem.suppliers[index]),
        largest_load=order.volume,
        last=NONE,
        wait_price=order.priority * costs.site_wait / 60,
        volume_price=order.priority * costs.unserved_volume / 1000,
        shortfall_price=order.priority * costs.unserved_order,
    )
    row["floor"] = row["volume_price"] * order.volume + row["shortfall_price"]


def _describe_best_case(row: Record, problem: Problem, index: int, loads: list[FullLoad]) -> None:
    order, roads = problem.orders[index], problem.roads
    nearest_return = int(roads.from_site[index].min())
    round_trip = int(roads.to_site[problem.suppliers[index][0], index]) + nearest_return
    trip_price = round_trip * problem.costs.travel / 60
    served = trip_price * fewest_loads(problem)[index]
    if order.allow_partial:
        served = min(served, trip_price + row["shortfall_price"])
    first_ready = min(
        problem.plants[plant].opens + lead_time(problem, plant, index, 1)
        for plant in problem.suppliers[index]
    )
    _fill(
        row,
        largest_load=max(load.volume for load in loads),
        nearest_return=nearest_return,
        trip_price=trip_price,
        pace=0.0 if order.allow_partial else _pace(order, loads),
        floor=min(row["floor"], served + row["wait_price"] * max(0, first_ready - order.start)),
    )


def _pace(order: Order, loads: list[FullLoad]) -> float:
    if order.unload_seconds is None and order.rate:
        return 3600 / order.rate
    return min(load.pour_seconds / load.volume for load in loads)


def _note_downtime(row: Record, windows: Sequence[Window], downtime: list[tuple[int, int]]) -> None:
    _fill(row, first_stop=len(downtime), end_stop=len(downtime) + len(windows))
    downtime.extend((window.start, window.end) for window in windows)


def _trucks(problem: Problem, downtime: list[tuple[int, int]]) -> Table:
    table = np.zeros(len(problem.trucks), TRUCK)
    for indices in truck_kinds(problem.trucks):
        row, truck = table[indices[0]], problem.trucks[indices[0]]
        _fill(
            row,
            capacity=truck.capacity,
            start=truck.start,
            home=truck.home,
            available_from=truck.available_from,
            available_until=truck.available_until,
            unload_seconds=truck.unload_seconds,
            last=NONE,
        )
        _note_downtime(row, truck.downtime, downtime)
        table[indices] = row
        table["twin"][indices] = [NONE, *indices[:-1]]
    return table


def _plants(problem: Problem, downtime: list[tuple[int, int]]) -> Table:
    table = np.zeros(len(problem.plants), PLANT)
    for row, plant in zip(table, problem.plants, strict=True):
        _fill(
            row,
            opens=plant.opens,
            closes=plant.closes,
            bays=plant.bays,
            load_seconds=plant.load_seconds,
            rate=plant.rate,
            asked_length=NONE,
        )
        _note_downtime(row, plant.downtime, downtime)
    return table


def _state(problem: Problem, beta: float) -> Table:
    table, costs = np.zeros(1, STATE), problem.costs
    _fill(
        table[0],
        buffer=problem.buffer,
        priced=bool(costs.travel or costs.truck_wait or costs.truck),
        beta=beta,
        travel_price=costs.travel / 60,
        truck_wait_price=costs.truck_wait / 60,
        truck_price=costs.truck,
    )
    return table
