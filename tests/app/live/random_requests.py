"""The random problems, written as requests."""

from app.conversion.units import to_minutes, to_volume
from solvers.problem import NO_LIMIT
from tests.random_problems import random_problem, with_producer_rules, with_traffic

IN_TRAFFIC = range(1000, 2000)
"""The seeds of the days that have it."""


def random_request(seed):
    return _request(random_problem(seed, orders=7, trucks=6, plants=3, loads=4), seed)


def random_producer_request(seed):
    """With about half of a producer's rules, and pumps and work rules more often than that."""
    problem = random_problem(seed, orders=7, trucks=6, plants=3, loads=4)
    problem = with_producer_rules(problem, seed)
    if not problem.pumps and seed % 2:
        problem = with_producer_rules(problem, seed, features=["pumps"])
    if seed % 3:
        problem = with_producer_rules(problem, seed, features=["work_rules"])
    request = _request(problem, seed)
    depots = [place["id"] for place in (*request["plants"], *request["yards"])]
    for stated, plant in zip(request["plants"], problem.plants, strict=True):
        stated["prepare_minutes"] = _minutes(plant.prepare_seconds)
    for stated, truck in zip(request["trucks"], problem.trucks, strict=True):
        stated |= {"cost": truck.cost, "work_rules": truck.work_rules and _rules(truck.work_rules)}
    for index, stated in enumerate(request["orders"]):
        stated |= _producer_order(problem, index, depots)
    return request | {
        "pumps": [_pump(pump, depots) for pump in problem.pumps],
        "load_sizing": "fitted" if problem.fitted else "full",
        "min_load": _volume(min(problem.min_load, max(t.capacity for t in problem.trucks))),
        "safety_minutes": _minutes(problem.safety),
    }


def _request(problem, seed):
    problem = with_traffic(problem, seed) if seed in IN_TRAFFIC else problem
    depots = [problem.depot_id(depot) for depot in range(len(problem.roads.between))]
    orders = [order.id for order in problem.orders]
    tables = [
        (depots, orders, problem.roads.to_site),
        (orders, depots, problem.roads.from_site),
        (depots, depots, problem.roads.between),
    ]
    weights = ["unserved_volume", "unserved_order", "site_wait", "truck_wait", "travel", "truck"]
    return {
        "date": "2026-03-02",
        "timezone": "America/Toronto",
        "plants": [_plant(plant) for plant in problem.plants],
        "yards": [{"id": yard} for yard in problem.yards],
        "trucks": [_truck(truck, depots) for truck in problem.trucks],
        "orders": [_order(order, depots) for order in problem.orders],
        "travel": [
            {"from": origins[row], "to": ends[column], "minutes": _minutes(seconds)}
            for origins, ends, table in tables
            for row, drives in enumerate(table.tolist())
            for column, seconds in enumerate(drives)
        ],
        "traffic": [
            {"start": _time(period.start), "end": _time(period.end), "factor": period.factor}
            for period in problem.traffic.periods
        ],
        "costs": {name: getattr(problem.costs, name) for name in weights},
        "buffer_minutes": to_minutes(problem.buffer),
    }


def _limited(convert):
    return lambda value: None if value is None or abs(value) >= NO_LIMIT else convert(value)


_minutes, _volume = _limited(to_minutes), _limited(to_volume)
_time = _limited(lambda seconds: f"{seconds // 3600:02}:{seconds // 60 % 60:02}")


def _downtime(windows):
    return [{"start": _time(window.start), "end": _time(window.end)} for window in windows]


def _plant(plant):
    return {
        "id": plant.id,
        "opens": _time(plant.opens),
        "closes": _time(plant.closes),
        "bays": plant.bays,
        "load_minutes": _minutes(plant.load_seconds),
        "volume_per_hour": _volume(plant.rate),
        "mixes": plant.mixes and sorted(plant.mixes),
        "downtime": _downtime(plant.downtime),
    }


def _truck(truck, depots):
    return {
        "id": truck.id,
        "capacity": _volume(truck.capacity),
        "start": None if truck.start is None else depots[truck.start],
        "end": None if truck.end is None else depots[truck.end],
        "available_from": _time(truck.available_from),
        "available_until": _time(truck.available_until),
        "unload_minutes": _minutes(truck.unload_seconds),
        "features": sorted(truck.features),
        "downtime": _downtime(truck.downtime),
    }


def _order(order, depots):
    spans = ["min_gap", "spacing", "max_gap", "max_age", "max_truck_wait", "setup", "wash"]
    return {
        "id": order.id,
        **{name: _volume(getattr(order, name)) for name in ["volume", "max_load"]},
        **{name: _time(getattr(order, name)) for name in ["start", "latest_start", "finish_by"]},
        **{f"{name}_minutes": _minutes(getattr(order, name)) for name in spans},
        **{name: getattr(order, name) for name in ["mix", "single_plant", "allow_partial"]},
        "unload_minutes": _minutes(order.unload_seconds),
        "volume_per_hour": _volume(order.rate),
        "plants": order.plants and [depots[plant] for plant in order.plants],
        "requires": sorted(order.requires),
    }


def _rules(rules):
    spans = ["guarantee", "overtime_after", "max_shift", "break_after"]
    return {
        **{f"{name}_minutes": _minutes(getattr(rules, name)) for name in spans},
        "start_minutes": _minutes(rules.start_seconds),
        "end_minutes": _minutes(rules.end_seconds),
        "break_minutes": _minutes(rules.break_seconds or None),
    }


def _pump(pump, depots):
    return {
        "id": pump.id,
        "reach": _volume(pump.reach),
        "start": None if pump.start is None else depots[pump.start],
        "available_from": _time(pump.available_from),
        "available_until": _time(pump.available_until),
        "downtime": _downtime(pump.downtime),
        "out_of_service": pump.out_of_service,
        "setup_minutes": _minutes(pump.setup),
        "wash_minutes": _minutes(pump.wash),
    }


def _producer_order(problem, index, depots):
    """A named pump is left out where its pour has other orders, which might contradict it."""
    order = problem.orders[index]
    named = order.pump is not None and index not in problem.follower
    return {
        "status": "hold" if order.withdrawn else "will_call" if order.will_call else "firm",
        "plus_volume": _volume(order.plus_volume),
        "after": None if order.after is None else problem.orders[order.after].id,
        "pump_reach": _volume(order.pump_reach or None),
        "pump": problem.pumps[order.pump].id if named else None,
        "plant_costs": {depots[plant]: cost for plant, cost in order.plant_costs},
    }
