"""Days and runs for the search's tests."""

import random
from dataclasses import replace

from solvers.engines.search.engine import start_chains
from solvers.problem import NO_LIMIT, PRESETS, Plant
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import random_problem, with_producer_rules


def searched(problem, iterations=2000, seed=0, threads=1, **more):
    stop = Stop(iterations=iterations)
    result = solve(problem, stop, seed, engine="search", options=Options(threads), **more)
    assert result.rejected == ()
    return result


def first_chain(problem, start=()):
    run = Run(problem, Stop(), Incumbent(problem), options=Options(1), start=tuple(start))
    return start_chains(run)[0]


def for_sequences(problem, seed=0):
    """The same day without what needs fixed times, and with only the orders served counting."""
    draw = random.Random(seed)
    plants = [
        Plant(plant.id, bays=99, load_seconds=plant.load_seconds, mixes=plant.mixes)
        for plant in problem.plants
    ]
    trucks = [
        replace(truck, downtime=(), end=0 if truck.home is None else truck.end)
        for truck in problem.trucks
    ]
    orders = [
        replace(order, max_age=NO_LIMIT, single_plant=False, allow_partial=False)
        for order in problem.orders
    ]
    costs = replace(PRESETS["max_volume"], unserved_order=draw.choice([0.0, 5.0]))
    return replace(
        problem, plants=tuple(plants), trucks=tuple(trucks), orders=tuple(orders), costs=costs
    )


def full_day(seed):
    return random_problem(seed, orders=14, trucks=8, plants=3, loads=5)


def producer_day(seed):
    return with_producer_rules(full_day(seed), seed)


def volume_day(seed):
    return for_sequences(full_day(seed), seed)
