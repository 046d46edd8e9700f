"""Days small enough to work out by hand, and the papers' own. Times are minutes after 08:00."""

import numpy as np

from solvers.problem import Costs, Order, Plant, Problem, Roads, Truck

MINUTE = 60
SITE_WAIT = Costs(1000, 0, 1, 0, 0, 0)


def day(orders, drives, trucks, plant=None, costs=SITE_WAIT):
    """One plant, so many minutes from each site. `trucks` is a list, or a count of 10 m³ ones."""
    out = np.array([[round(drive * MINUTE) for drive in drives]], np.int64)
    if isinstance(trucks, int):
        trucks = [Truck(f"T{number}", 10_000) for number in range(trucks)]
    roads = Roads(out, out.T.copy(), np.zeros((1, 1), np.int64))
    plants = (plant or Plant("P", load_seconds=0),)
    return Problem(plants, tuple(trucks), tuple(orders), roads, costs=costs)


def order(volume, start=0, allow_partial=False, **minutes):
    seconds = {name: value * MINUTE for name, value in minutes.items()}
    return Order("O", volume * 1000, start * MINUTE, allow_partial=allow_partial, **seconds)


def pours(trips, index=0):
    return sorted(trip.pour_start / MINUTE for trip in trips if trip.order == index)


def masoud(unloading, drives, trucks):
    """Masoud and Belkasim, Table III."""
    orders = [order(50, unload_seconds=u, max_gap=90 - u, max_truck_wait=0) for u in unloading]
    return day(orders, drives, trucks, Plant("P", opens=0))


MASOUD_1 = masoud([25, 25, 25, 30, 30], [30, 20, 20, 10, 10], 18)
MASOUD_2 = masoud([20] * 9, [30, 30, 30, 20, 20, 20, 10, 10, 10], 36)

ZHANG_1 = day(
    [
        order(volume, start, True, latest_start=by, min_gap=least, max_gap=most, unload_seconds=u)
        for volume, start, by, least, most, u in [
            (90, 0, 20, 5, 10, 9),
            (30, -60, -30, 3, 9, 5),
            (38, -30, -10, 6, 13, 12),
            (72, 30, 60, 3, 10, 7),
            (66, 50, 70, 4, 8, 10),
        ]
    ],
    [km * 1.5 for km in (22, 13, 9, 31, 23)],
    [Truck(f"T{number}", 6000) for number in range(20)],
    Plant("P", load_seconds=3 * MINUTE),
    Costs(1e5, 1e6, 0, 1, 1, 1e4),
)
"""Zhang and Zeng's first day, at 40 km/h."""
