"""A day and a plan that can be worked out by hand. Times are minutes, and volumes whole units.

Plants P and Q load in 5 minutes. Yard Y is depot 2. Sites A and B are 20 minutes from P and 30
from Q, and a pour takes 15.
"""

from dataclasses import replace

import numpy as np

from solvers.plan import Lock, Trip
from solvers.problem import NO_ROAD, Order, Plant, Problem, Pump, Roads, Truck, Window, WorkRules

MINUTE = 60
P, Q, Y = 0, 1, 2
A, B = 0, 1

_OUT = [[20, 20], [30, 30]]
_BACK = [[25, 35, 40], [25, 35, 40]]
_BETWEEN = [[0, 12, 7], [14, 0, 9], [8, 10, 0]]


def day(order=None, truck=None, plant=None, closed=(), other=None, **whole):
    """The dictionaries change order A, truck 0, plant P and the `other` order, B.

    `closed` lists (table, from, to).
    """
    tables = {"out": _OUT, "back": _BACK, "between": _BETWEEN}
    drives = {name: np.array(table, np.int64) * MINUTE for name, table in tables.items()}
    for table, origin, destination in closed:
        drives[table][origin, destination] = NO_ROAD
    return Problem(
        plants=(replace(Plant("P"), **plant or {}), Plant("Q")),
        trucks=(replace(Truck("T0", 8000), **truck or {}), Truck("T1", 8000), Truck("T2", 8000)),
        orders=(
            replace(Order("A", 16_000, 100 * MINUTE), **order or {}),
            replace(Order("B", 8000, 0), **other or {}),
        ),
        roads=Roads(*drives.values()),
        yards=("Y",),
        **whole,
    )


def work(**minutes):
    """The fields of a truck that has these work rules."""
    seconds = {name: round(figure * MINUTE) for name, figure in minutes.items()}
    return {"work_rules": WorkRules(**seconds)}


def pumped_day(pump=None, order=None, other=None, **more):
    """Both orders need 24 m, which both pumps have. `pump` changes the first.

    A pump sets up in 45 minutes and is washed in 30. By way of P it takes 45 from site to site, and
    28 from Y to either.
    """
    pumps = replace(Pump("B0", 24_000), **pump or {}), Pump("B1", 24_000)
    need = {"pump_reach": 24_000}
    return day(need | (order or {}), other=need | (other or {}), pumps=pumps, **more)


def trip(order, truck, load_start, pour_start, plant=P, volume=8):
    seconds = round(load_start * MINUTE), round(pour_start * MINUTE)
    return Trip(order, truck, plant, round(volume * 1000), *seconds)


def window(start, end):
    return Window(round(start * MINUTE), round(end * MINUTE))


def lock(fixed, return_to=None, return_at=None):
    """With the times that a trip from P would have anyway."""
    load_end, pour_end = fixed.load_start + 5 * MINUTE, fixed.pour_start + 15 * MINUTE
    back = None if return_at is None else return_at * MINUTE
    return Lock("L", fixed, load_end, load_end + 20 * MINUTE, pour_end, pour_end, return_to, back)


FIRST, SECOND = trip(A, 0, 75, 100), trip(A, 1, 90, 115)
PLAN = (FIRST, SECOND)
"""All of A, with nobody waiting. Truck 0 is back at P at 140."""
