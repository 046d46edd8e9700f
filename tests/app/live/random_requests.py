"""The random problems, written as requests."""

from app.conversion.units import to_minutes, to_volume
from solvers.problem import NO_LIMIT
from tests.random_problems import random_problem


def random_request(seed):
    problem = random_problem(seed, orders=7, trucks=6, plants=3, loads=4)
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
