"""The weights and the scales of a day, as the timetable kernel reads them."""

from __future__ import annotations

import numpy as np

from solvers.cost import firm_weight, tentative_worth
from solvers.kernels.records import Row, Table, row
from solvers.kernels.timetable import tables
from solvers.kernels.timetable.neighbours import local_plant_count
from solvers.kernels.timetable.tables import NEAR_ORDERS, TICK_BITS
from solvers.problem import Problem

STRETCH_CHANCE, FOR_MARGINS, FOR_FEWER_TRUCKS = 0.01, 0.06, 0.5
"""How often a move lengthens the gaps between pours: as a rule, and where that may pay."""

FOCUS = 300
"""On a large day, moves are drawn from a window of so many loads, which the cache can hold."""


def lay_day(problem: Problem, orders: Table, trucks: Table, stops: int) -> Row:
    costs, capacities = problem.costs, trucks["capacity"]
    truck_costs = list(map(costs.of_truck, problem.trucks))
    truck = float(np.median(truck_costs))
    paid_time = costs.paid_time if trucks["has_rules"].any() else 0.0
    worth = orders["priority"] * (
        costs.unserved_order + costs.unserved_volume * orders["volume"] / 1000
    )
    drive = float(np.mean(orders["round_trip"])) / 60
    scale = max((costs.travel + paid_time) * drive / 4, costs.site_wait * 4, costs.truck_wait * 4)
    scale = scale or truck / 8 or costs.change / 2 or float(np.mean(worth)) / 1000 or 1.0
    dearest = np.sort(worth * orders["firm_weight"])[-8:].sum()
    first, last = int(orders["start"].min()) - 3 * 3600, int(orders["start"].max()) + 16 * 3600
    rates = [plant.rate or 0 for plant in problem.plants]
    fleet_first = truck > 120 * costs.site_wait
    stretch_chance = FOR_MARGINS if problem.safety and costs.thin_margin else STRETCH_CHANCE
    draws = orders["usual_slots"].sum()
    return row(
        tables.DAY,
        unserved_volume=costs.unserved_volume / 1000,
        unserved_order=costs.unserved_order,
        site_wait=costs.site_wait / 60,
        truck_wait=costs.truck_wait / 60,
        travel=costs.travel / 60,
        truck=truck,
        cheapest_truck=min(truck_costs),
        change=costs.change,
        paid_time=paid_time / 60,
        overtime=costs.overtime / 60,
        trip_pay=paid_time / 60 * trucks["has_rules"].all(),
        thin_margin=costs.thin_margin / 60 if problem.safety else 0.0,
        tentative_worth=tentative_worth(problem),
        firm_weight=firm_weight(problem),
        stretch_chance=FOR_FEWER_TRUCKS if fleet_first else stretch_chance,
        overdue=(dearest + 10_000 * scale + 8 * max(truck_costs)) / 60,
        scale=scale,
        order_scale=np.median(worth) / 5,
        now=problem.now,
        buffer=problem.buffer,
        safety=problem.safety if costs.thin_margin else 0,
        min_load=problem.min_load,
        least_guarantee=trucks["guarantee"].min(),
        fastest_plant=max(rates) if all(rates) else 0,
        pumps=len(problem.pumps),
        stops=stops,
        draws=draws,
        focus=draws if draws <= 3 * FOCUS else FOCUS,
        own_trucks=len(capacities),
        orders=len(orders),
        trucks=len(capacities),
        plants=len(problem.plants),
        order_slots=orders["slots"].sum(),
        words=-(-len(capacities) // 64),
        first_tick=first >> TICK_BITS,
        ticks=min((last - first) >> TICK_BITS, 4096),
        traffic=bool(problem.traffic),
        least_factor=problem.traffic.least_factor,
        most_factor=problem.traffic.most_seconds(1),
        local_plants=local_plant_count(problem),
        long_wait=np.clip(60 * truck / max(costs.site_wait, 1e-9), 1800, 24 * 3600),
        fleet_first=fleet_first,
        near_orders=min(NEAR_ORDERS, len(orders)),
        usual_capacity=int(np.median(capacities)),
        smallest_capacity=capacities.min(),
        largest_capacity=capacities.max(),
    )
