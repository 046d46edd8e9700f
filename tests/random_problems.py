"""Seeded random problems that use every field of the model but the state of a live day."""

import random
from dataclasses import replace

import numpy as np

from solvers.problem import (
    NO_LIMIT,
    NO_ROAD,
    PRESETS,
    Costs,
    Order,
    Period,
    Plant,
    Problem,
    Pump,
    PumpRoads,
    Roads,
    Traffic,
    Truck,
    Window,
    WorkRules,
)

MINUTE = 60
HOUR = 3600
_OBJECTIVES = ("balanced", "max_volume", "min_site_wait", "min_fleet")


def random_problem(seed, orders=6, trucks=4, plants=2, loads=3, step=MINUTE):
    """Up to that many orders, trucks, plants and loads an order, with times in whole `step`s.

    With a `step` of 300, computed durations are whole steps too, so a search can try every time.
    """
    draw = _Draw(seed, step)
    plant_count, yard_count = draw.randint(1, plants), draw.randint(0, 1)
    depots, order_count = plant_count + yard_count, draw.randint((orders + 1) // 2, orders)
    between = draw.roads(depots, depots)
    np.fill_diagonal(between, 0)
    return Problem(
        plants=tuple(draw.plant(f"P{index}") for index in range(plant_count)),
        trucks=tuple(draw.fleet(draw.randint((trucks + 1) // 2, trucks), depots)),
        orders=tuple(draw.order(f"O{index}", plant_count, loads) for index in range(order_count)),
        roads=Roads(draw.roads(plant_count, order_count), draw.roads(order_count, depots), between),
        yards=tuple(f"Y{index}" for index in range(yard_count)),
        costs=draw.choice([*map(PRESETS.get, _OBJECTIVES), Costs(), Costs(20, 50, 1, 3, 0.5, 10)]),
        buffer=draw.maybe(0.2, draw.span(5, 10), 0),
    )


def with_producer_rules(problem, seed, step=MINUTE, features=None):
    """The day with those of `PRODUCER_RULES`, or else with about half of them."""
    draw = _Draw(f"producer {seed}", step)
    if features is None:
        features = [name for name in PRODUCER_RULES if draw.random() < 0.5]
    problem = replace(problem, costs=draw.maybe(0.4, PRESETS["producer"], problem.costs))
    for name, add in PRODUCER_RULES.items():
        if name in features:
            problem = add(draw, problem)
    return problem


def with_traffic(problem, seed):
    """Some periods touch, some are shorter than a drive, and most factors need rounding."""
    draw, periods = _Draw(f"traffic {seed}", 1), []
    time = 6 * HOUR + draw.span(0, 150)
    for _ in range(draw.randint(1, 6)):
        length = draw.choice([draw.span(1, 10), draw.span(10, 120)])
        factor = draw.choice([0.5, 1.5, 2, 5, round(draw.uniform(0.5, 3), 3)])
        periods.append(Period(time, time + length, factor))
        time += length + draw.maybe(0.5, draw.span(1, 60), 0)
    return replace(problem, traffic=Traffic(tuple(periods)))


def _changed(problem, part, change):
    """`change` gives the new fields for an index."""
    items = (replace(item, **change(index)) for index, item in enumerate(getattr(problem, part)))
    return replace(problem, **{part: tuple(items)})


def _some(draw, problem, part, chance, change):
    """At least one item is changed."""
    first = draw.randrange(len(getattr(problem, part)))
    return _changed(
        problem, part, lambda i: change(i) if draw.random() < chance or i == first else {}
    )


def _work_rules(draw, problem):
    shared = draw.work_rules()
    return _some(
        draw,
        problem,
        "trucks",
        0.9,
        lambda _: {"work_rules": draw.maybe(0.7, shared) or draw.work_rules()},
    )


def _fitted_loads(draw, problem):
    least = draw.choice([0, 4000, 8000] if draw.on_grid else [0, 1000, 3000, 5000])
    return replace(problem, fitted=True, min_load=least)


def _plant_costs(draw, problem):
    plants = range(len(problem.plants))

    def costs(_):
        priced = draw.sample(plants, draw.randint(1, len(plants)))
        return {"plant_costs": tuple((plant, draw.choice([0.5, 3.0, 10.0])) for plant in priced)}

    return _some(draw, problem, "orders", 0.6, costs)


def _joined_pours(draw, problem):
    count = len(problem.orders)
    seconds = {i for i in range(1, count) if draw.random() < 0.3} or {count - 1} - {0}
    orders = list(problem.orders)
    for index in sorted(seconds):
        start = orders[index - 1].start + draw.maybe(0.2, draw.span(0, 45), 0)
        latest_start = draw.maybe(0.2, start + draw.span(30, 120), NO_LIMIT)
        finish_by = draw.maybe(0.2, start + draw.span(60, 240), NO_LIMIT)
        orders[index] = replace(
            orders[index],
            after=index - 1,
            start=start,
            latest_start=latest_start,
            finish_by=finish_by,
        )
    return replace(problem, orders=tuple(orders))


def _tentative_loads(draw, problem):
    def tentative(_):
        plus = draw.randint(1, 2) * (4000 if draw.on_grid else 4500)
        return draw.choice([{"will_call": True}, {"plus_volume": plus}])

    problem = _some(draw, problem, "orders", 0.4, tentative)
    later = {
        i for first, o in enumerate(problem.orders) if o.will_call for i in problem.pour_from(first)
    }
    return _changed(problem, "orders", lambda index: {"will_call": index in later})


def _pumps(draw, problem):
    depots = len(problem.plants) + len(problem.yards)
    count = draw.randint(1, 1 + len(problem.orders) // 4)
    pumps = tuple(draw.pump(f"B{index}", depots) for index in range(count))

    def need(index):
        if problem.orders[index].after is None and draw.random() < 0.2:
            return {"pump": draw.randrange(count)}
        return {"pump_reach": draw.choice([24_000, 24_000, 32_000, 42_000])}

    problem = _some(draw, replace(problem, pumps=pumps), "orders", 0.5, need)
    rows = {order: row for row, order in enumerate(sorted(problem.pumped))}
    roads = PumpRoads(rows, draw.roads(depots, len(rows)), draw.roads(len(rows), len(rows)))
    return replace(problem, pump_roads=draw.maybe(0.7, roads))


PRODUCER_RULES = {
    "work_rules": _work_rules,
    "truck_costs": lambda draw, problem: _some(
        draw, problem, "trucks", 0.5, lambda _: {"cost": draw.choice([0.0, 10.0, 200.0])}
    ),
    "fitted_loads": _fitted_loads,
    "safety_margin": lambda draw, problem: replace(problem, safety=draw.span(5, 20)),
    "prepare_time": lambda draw, problem: _some(
        draw, problem, "plants", 0.5, lambda _: {"prepare_seconds": draw.span(5, 15)}
    ),
    "plant_costs": _plant_costs,
    "joined_pours": _joined_pours,
    "tentative_loads": _tentative_loads,
    "withdrawn_orders": lambda draw, problem: _some(
        draw, problem, "orders", 0.1, lambda _: {"withdrawn": True}
    ),
    "pumps": _pumps,
}
"""By feature, what adds it to a day."""


class _Draw(random.Random):
    def __init__(self, seed, step):
        super().__init__(seed)
        self.step = step
        self.on_grid = step >= 5 * MINUTE

    def maybe(self, chance, value, otherwise=None):
        return value if self.random() < chance else otherwise

    def span(self, low, high):
        return self.randint(low * MINUTE // self.step, high * MINUTE // self.step) * self.step

    def downtime(self):
        starts = [8 * HOUR + self.span(-30, 120) for _ in range(self.randint(1, 2))]
        return self.maybe(0.25, tuple(Window(at, at + self.span(5, 30)) for at in starts), ())

    def roads(self, rows, columns):
        drives = [self.maybe(0.07, NO_ROAD, self.span(0, 30)) for _ in range(rows * columns)]
        return np.array(drives, dtype=np.int64).reshape(rows, columns)

    def plant(self, name):
        return Plant(
            name,
            opens=self.maybe(0.4, 7 * HOUR + self.span(0, 60), -NO_LIMIT),
            closes=self.maybe(0.3, 9 * HOUR + self.span(0, 180), NO_LIMIT),
            bays=self.choice([1, 1, 2]),
            load_seconds=self.choice([0, 300, 300, 600]),
            rate=self.maybe(0.25, 48_000 if self.on_grid else 70_000),
            mixes=self.maybe(0.2, frozenset({self.choice("AB")})),
            downtime=self.downtime(),
        )

    def fleet(self, count, depots):
        fields = None
        for index in range(count):
            if fields is None or self.random() < 0.65:
                fields = self.truck_fields(depots)
            yield Truck(f"T{index}", **fields)

    def truck_fields(self, depots):
        return {
            "capacity": self.choice([8000, 8000, 12_000, 4000 if self.on_grid else 7600]),
            "start": self.maybe(0.5, self.randrange(depots)),
            "end": self.maybe(0.3, self.randrange(depots)),
            "available_from": self.maybe(0.5, 7 * HOUR + self.span(0, 75), -NO_LIMIT),
            "available_until": self.maybe(0.3, 10 * HOUR + self.span(0, 180), NO_LIMIT),
            "unload_seconds": self.span(10, 20),
            "features": self.maybe(0.4, frozenset({"conveyor"}), frozenset()),
            "downtime": self.downtime(),
            "out_of_service": self.random() < 0.03,
        }

    def work_rules(self):
        has_breaks = self.random() < 0.6
        return WorkRules(
            start_seconds=self.maybe(0.6, self.span(5, 15), 0),
            end_seconds=self.maybe(0.6, self.span(5, 15), 0),
            guarantee=self.maybe(0.6, self.span(60, 180), 0),
            overtime_after=self.maybe(0.6, self.span(60, 180), NO_LIMIT),
            max_shift=self.maybe(0.5, self.span(100, 260), NO_LIMIT),
            break_seconds=self.span(10, 30) if has_breaks else 0,
            break_after=self.span(70, 170) if has_breaks else NO_LIMIT,
        )

    def pump(self, name, depots):
        return Pump(
            name,
            reach=self.choice([24_000, 32_000, 42_000, 42_000]),
            start=self.maybe(0.6, self.randrange(depots)),
            available_from=self.maybe(0.4, 6 * HOUR + self.span(0, 120), -NO_LIMIT),
            available_until=self.maybe(0.3, 10 * HOUR + self.span(0, 240), NO_LIMIT),
            downtime=self.downtime(),
            out_of_service=self.random() < 0.05,
            setup=self.span(0, 30),
            wash=self.span(0, 20),
        )

    def order(self, name, plants, loads):
        start, unit = 8 * HOUR + self.span(0, 120), 4000 if self.on_grid else 100
        min_gap = self.maybe(0.3, self.span(0, 10), 0)
        return Order(
            name,
            volume=self.randint(1, loads * 8000 // unit) * unit,
            start=start,
            latest_start=self.maybe(0.5, start + self.span(0, 45), NO_LIMIT),
            finish_by=self.maybe(0.4, start + self.span(30, 150), NO_LIMIT),
            unload_seconds=self.maybe(0.3, self.span(5, 20)),
            rate=self.maybe(0.4, self.choice([24_000, 48_000 if self.on_grid else 35_000])),
            min_gap=min_gap,
            spacing=self.maybe(0.2, self.span(10, 30), 0),
            max_gap=self.maybe(0.6, min_gap + self.span(0, 45)),
            max_age=self.choice([90 * MINUTE, 90 * MINUTE, 60 * MINUTE, NO_LIMIT]),
            max_truck_wait=self.maybe(0.3, self.span(0, 10), NO_LIMIT),
            setup=self.maybe(0.4, self.span(0, 10), 0),
            wash=self.maybe(0.4, self.span(0, 10), 0),
            mix=self.maybe(0.3, self.choice("AB")),
            plants=self.maybe(0.2, frozenset({self.randrange(plants)})),
            single_plant=self.random() < 0.25,
            requires=self.maybe(0.12, frozenset({"conveyor"}), frozenset()),
            max_truck_capacity=self.maybe(0.15, 8000, NO_LIMIT),
            max_load=self.maybe(0.15, 8000 if self.on_grid else 6500, NO_LIMIT),
            allow_partial=self.random() < 0.3,
            priority=self.choice([1.0, 1.0, 0.5, 3.0]),
        )
