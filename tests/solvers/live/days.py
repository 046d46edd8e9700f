"""Small days with one plant, 5 minutes to load, 20 each way and 15 to pour."""

import numpy as np

from solvers.problem import Plant, Problem, Roads, Truck
from tests.random_problems import HOUR, MINUTE

TEN = 10 * HOUR
PLANT = Plant("P")


def day(orders, trucks=1, plant=PLANT, **fields):
    drives = np.full((1, len(orders)), 20 * MINUTE)
    roads = Roads(drives, drives.T, np.zeros((1, 1), dtype=np.int64))
    fleet = tuple(Truck(f"T{number}", 8000) for number in range(trucks))
    return Problem((plant,), fleet, tuple(orders), roads, **fields)
