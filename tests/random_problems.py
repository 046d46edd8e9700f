"""Seeded random problems that use every field of the model."""

import random

import numpy as np

from solvers.problem import (
    NO_LIMIT,
    NO_ROAD,
    PRESETS,
    Costs,
    Order,
    Plant,
    Problem,
    Roads,
    Truck,
    Window,
)

MINUTE = 60
HOUR = 3600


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
        costs=draw.choice([*PRESETS.values(), Costs(), Costs(20, 50, 1, 3, 0.5, 10)]),
        buffer=draw.maybe(0.2, draw.span(5, 10), 0),
    )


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
