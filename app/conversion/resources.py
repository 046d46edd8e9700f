"""A request's plants, trucks, pumps and orders in the units of `solvers`."""

from __future__ import annotations

from dataclasses import replace
from itertools import starmap

from app.conversion.resolver import Resolver
from app.conversion.units import to_seconds, to_thousandths
from app.schemas import resources
from solvers.checker.findings import amount
from solvers.problem import (
    NO_LIMIT,
    Heading,
    Order,
    Plant,
    Problem,
    Pump,
    PumpHeading,
    Truck,
    Window,
    WorkRules,
)

DEFAULT_LOAD_MINUTES = 5


def to_plant(plant: resources.Plant, path: str, resolver: Resolver) -> Plant:
    opens = resolver.earliest(f"{path}.opens", plant.opens)
    closes = resolver.latest(f"{path}.closes", plant.closes)
    resolver.in_order(path, ("opens", opens), ("closes", closes))
    load_minutes = plant.load_minutes
    if load_minutes is None:
        load_minutes = 0 if plant.volume_per_hour else DEFAULT_LOAD_MINUTES
    return Plant(
        id=plant.id,
        opens=opens,
        closes=closes,
        bays=plant.bays,
        load_seconds=to_seconds(load_minutes),
        rate=_rate(plant.volume_per_hour),
        mixes=None if plant.mixes is None else frozenset(plant.mixes),
        downtime=_windows(plant.downtime, path, resolver),
        prepare_seconds=to_seconds(plant.prepare_minutes),
    )


def to_truck(
    truck: resources.Truck, path: str, resolver: Resolver, work_rules: WorkRules | None = None
) -> Truck:
    begins, ends = _availability(truck, path, resolver)
    return Truck(
        id=truck.id,
        capacity=_volume(truck.capacity, f"The capacity of truck {truck.id}", resolver),
        start=resolver.depot(f"{path}.start", truck.start),
        end=resolver.depot(f"{path}.end", truck.end),
        available_from=begins,
        available_until=ends,
        unload_seconds=to_seconds(truck.unload_minutes),
        features=frozenset(truck.features),
        downtime=_windows(truck.downtime, path, resolver),
        out_of_service=truck.out_of_service,
        heading=_heading(truck.heading, f"{path}.heading", resolver) if truck.heading else None,
        work_rules=work_rules,
        cost=None if truck.cost is None else float(truck.cost),
    )


def to_pump(pump: resources.Pump, path: str, resolver: Resolver) -> Pump:
    begins, ends = _availability(pump, path, resolver)
    return Pump(
        id=pump.id,
        reach=to_thousandths(pump.reach),
        start=resolver.depot(f"{path}.start", pump.start),
        available_from=begins,
        available_until=ends,
        downtime=_windows(pump.downtime, path, resolver),
        out_of_service=pump.out_of_service,
        setup=to_seconds(pump.setup_minutes),
        wash=to_seconds(pump.wash_minutes),
        heading=_pump_heading(pump.heading, f"{path}.heading", resolver) if pump.heading else None,
    )


def _pump_heading(heading: resources.PumpHeading, path: str, resolver: Resolver) -> PumpHeading:
    order = resolver.index(f"{path}.order", heading.order, resolver.ids.orders, "order")
    return PumpHeading(order, resolver.time(f"{path}.arrives", heading.arrives))


def _availability(
    vehicle: resources.Truck | resources.Pump, path: str, resolver: Resolver
) -> tuple[int, int]:
    begins = resolver.earliest(f"{path}.available_from", vehicle.available_from)
    ends = resolver.latest(f"{path}.available_until", vehicle.available_until)
    resolver.in_order(path, ("available_from", begins), ("available_until", ends))
    return begins, ends


def with_first_downtime(problem: Problem) -> Problem:
    """A truck with no shift begins its day after a downtime that begins before any order.

    Otherwise it could leave its start ahead of that downtime, only to sit it out at a plant.
    """
    first_order = min((o.start for o in problem.orders if not o.withdrawn), default=-NO_LIMIT)
    at_work = {lock.trip.truck for lock in problem.locks}

    def held(index: int, truck: Truck) -> Truck:
        early = [window.start for window in truck.downtime if window.start <= first_order]
        has_set_out = index in at_work or truck.heading is not None
        if not early or truck.start is None or truck.available_from > -NO_LIMIT or has_set_out:
            return truck
        return replace(truck, available_from=min(max(early), truck.available_until))

    return replace(problem, trucks=tuple(starmap(held, enumerate(problem.trucks))))


def to_order(order: resources.Order, path: str, resolver: Resolver) -> Order:
    """With no start it gets `-NO_LIMIT`, which `app.conversion.pours` replaces."""
    start = resolver.time(f"{path}.start", order.start) if order.start else -NO_LIMIT
    latest_start = resolver.latest(f"{path}.latest_start", order.latest_start)
    finish_by = resolver.latest(f"{path}.finish_by", order.finish_by)
    resolver.in_order(path, ("start", start), ("latest_start", latest_start))
    resolver.in_order(path, ("start", start), ("finish_by", finish_by))
    if order.max_gap_minutes is not None and order.max_gap_minutes < order.min_gap_minutes:
        message = f"This is less than min_gap_minutes ({order.min_gap_minutes:g})."
        resolver.fail(f"{path}.max_gap_minutes", message)
    ids = resolver.ids
    plants = frozenset(
        resolver.index(f"{path}.plants[{position}]", name, ids.plants, "plant")
        for position, name in enumerate(order.plants or ())
    )
    return Order(
        id=order.id,
        volume=_volume(order.volume, f"The volume of order {order.id}", resolver),
        start=start,
        latest_start=latest_start,
        finish_by=finish_by,
        unload_seconds=_duration(order.unload_minutes),
        rate=_rate(order.volume_per_hour),
        min_gap=to_seconds(order.min_gap_minutes),
        spacing=to_seconds(order.spacing_minutes),
        max_gap=_duration(order.max_gap_minutes),
        max_age=_longest(order.max_age_minutes),
        max_truck_wait=_longest(order.max_truck_wait_minutes),
        setup=to_seconds(order.setup_minutes),
        wash=to_seconds(order.wash_minutes),
        mix=order.mix,
        plants=plants or None,
        single_plant=order.single_plant,
        requires=frozenset(order.requires),
        max_truck_capacity=_largest(order.max_truck_capacity),
        max_load=_largest(order.max_load),
        allow_partial=order.allow_partial,
        priority=float(order.priority),
        promised=order.promised and order.status == "firm",
        plant_costs=tuple(
            (resolver.index(f"{path}.plant_costs", name, ids.plants, "plant"), float(cost))
            for name, cost in sorted(order.plant_costs.items())
        ),
        pump_reach=to_thousandths(order.pump_reach or 0),
        pump=resolver.index(f"{path}.pump", order.pump, ids.pumps, "pump") if order.pump else None,
        after=resolver.index(f"{path}.after", order.after, ids.orders, "order")
        if order.after
        else None,
        will_call=order.status == "will_call",
        plus_volume=_volume(order.plus_volume, f"The plus volume of order {order.id}", resolver),
        withdrawn=order.is_withdrawn,
    )


def _heading(heading: resources.Heading, path: str, resolver: Resolver) -> Heading:
    plant = resolver.index(f"{path}.plant", heading.plant, resolver.ids.plants, "plant")
    leaves = resolver.time(f"{path}.leaves", heading.leaves)
    arrives = resolver.time(f"{path}.arrives", heading.arrives)
    resolver.in_order(path, ("leaves", leaves), ("arrives", arrives))
    return Heading(plant, leaves, arrives)


def _windows(
    downtimes: list[resources.Downtime], owner: str, resolver: Resolver
) -> tuple[Window, ...]:
    windows = []
    for position, downtime in enumerate(downtimes):
        path = f"{owner}.downtime[{position}]"
        start = resolver.time(f"{path}.start", downtime.start)
        end = resolver.time(f"{path}.end", downtime.end)
        resolver.in_order(path, ("start", start), ("end", end))
        if start < end:
            windows.append(Window(start, end))
    return tuple(sorted(windows, key=lambda window: window.start))


def _volume(volume: float, name: str, resolver: Resolver) -> int:
    thousandths = to_thousandths(volume)
    if abs(thousandths - volume * 1000) > 1e-6:
        resolver.warnings.append(f"{name}, {volume}, is rounded to {amount(thousandths)}.")
    return thousandths


def _rate(volume_per_hour: float | None) -> int | None:
    return None if volume_per_hour is None else to_thousandths(volume_per_hour)


def _duration(minutes: float | None) -> int | None:
    return None if minutes is None else to_seconds(minutes)


def _longest(minutes: float | None) -> int:
    return NO_LIMIT if minutes is None else to_seconds(minutes)


def _largest(volume: float | None) -> int:
    return NO_LIMIT if volume is None else to_thousandths(volume)
