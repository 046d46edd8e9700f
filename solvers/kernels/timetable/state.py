"""One thread's own tables, at the start of a search."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.kernels.records import NONE, WHOLE, WIDE, Table, row, table
from solvers.kernels.rng import new_rng
from solvers.kernels.timetable import tables
from solvers.kernels.timetable.build import Layout, write_trip
from solvers.kernels.timetable.removal import MAX_TASKS
from solvers.kernels.timetable.tables import Search
from solvers.plan import PumpJob, Trip


def new_search(
    layout: Layout,
    seed: int,
    thread: int,
    start: Sequence[Trip] = (),
    pump_jobs: Sequence[PumpJob] = (),
) -> Search:
    """A thread's tables, holding the unlocked trips `start`, ready for ADOPT."""
    day, orders, trips = layout.day, len(layout.orders), layout.trips.copy()
    plants, trucks, words = int(day["plants"]), int(day["trucks"]), int(day["words"])
    progress = table(tables.PROGRESS, orders, unsaved=True)
    _fill(layout, trips, progress, start)
    stops = layout.stops.copy()
    for job in pump_jobs:
        if (stop := layout.orders["stop"][job.order]) != NONE:
            stops["pump"][stop] = job.pump
    return Search(
        **layout.shared,
        trips=trips,
        progress=progress,
        bookings=np.zeros((plants, len(trips)), tables.BOOKING),
        booked=np.zeros(plants, WHOLE),
        busy=np.zeros((day["ticks"] + 1, words), WIDE),
        trucks_at_plant=np.zeros((plants, words), WIDE),
        loadings_by_truck=np.zeros((plants, trucks), WHOLE),
        peak=table(tables.PEAK, day["ticks"] + 1),
        shifts=table(tables.SHIFT, trucks),
        stops=stops,
        first_stop=np.full(day["pumps"], NONE, WHOLE),
        tally=row(tables.TALLY),
        rng=new_rng(seed, thread),
        reader=row(tables.READER),
        log=table(tables.CHANGE, 0),
        marks=np.zeros(0, WIDE),
        old_trips=trips.copy(),
        old_progress=progress.copy(),
        old_stops=stops.copy(),
        old_shifts=table(tables.SHIFT, trucks),
        noted=np.zeros(trucks, WHOLE),
        touched=np.zeros(len(trips), WHOLE),
        opened=np.zeros(orders, WHOLE),
        best_trips=trips.copy(),
        best_loads=np.zeros(orders, WHOLE),
        best_pumps=np.full(len(stops), NONE, WHOLE),
        unsaved=np.zeros(orders, WHOLE),
        tasks=table(tables.TASK, MAX_TASKS + 1),
        kind_seen=np.zeros(trucks, WIDE),
        sizes=np.zeros((plants, 2), tables.SIZE),
        departures=table(tables.DEPARTURE, plants),
        rooms=np.zeros((plants, 2), tables.ROOM),
        weights=row(tables.WEIGHTS),
        wanted=row(tables.WANTED),
        candidate=row(tables.CANDIDATE),
        choice=row(tables.CANDIDATE),
        gap=row(tables.GAP),
    )


def _fill(layout: Layout, trips: Table, progress: Table, start: Sequence[Trip]) -> None:
    problem, outstanding = layout.problem, layout.orders["volume"].tolist()
    first_slot, loads = layout.orders["first_slot"].tolist(), [0] * len(layout.orders)
    poured = [0] * len(layout.orders)
    everything = [*start, *(lock.trip for lock in problem.locks)]
    for trip in sorted(everything, key=lambda trip: trip.pour_start):
        poured[trip.order] += 1
        if trip in problem.lock_of:
            continue
        order = problem.orders[trip.order]
        pour_end = trip.pour_start + order.pour_time(trip.volume, problem.trucks[trip.truck])
        load_end = trip.load_start + problem.plants[trip.plant].load_time(trip.volume)
        slot = trips[first_slot[trip.order] + loads[trip.order]]
        write_trip(slot, trip, load_end, pour_end, pour_end + order.wash, problem.buffer)
        slot["outstanding"], slot["sequence"] = outstanding[trip.order], poured[trip.order] - 1
        outstanding[trip.order] -= trip.volume
        loads[trip.order] += 1
    progress["loads"] = loads


def trips_in(slots: Table) -> list[Trip]:
    return list(map(Trip._make, slots[list(Trip._fields)].tolist()))


def pump_jobs_in(search: Search) -> list[PumpJob]:
    """Of the best plan, for each pour's first pumped order. Those that follow share its pump."""
    jobs = zip(search.best_pumps.tolist(), search.stops["order"].tolist(), strict=True)
    return [PumpJob(pump, order) for pump, order in jobs if NONE not in (pump, order)]
