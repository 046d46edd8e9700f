"""Days and runs for the search's tests."""

import random
from dataclasses import replace

from solvers.checker import check
from solvers.engines.search.chains import start_chains
from solvers.plan import Lock
from solvers.problem import NO_LIMIT, PRESETS, Heading, Plant, PumpHeading
from solvers.run import Incumbent, Options, Run
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import MINUTE, random_problem, with_producer_rules, with_traffic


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


def verdicts(problem, chain):
    """The checker's, and the chain's cost, at first and after a hot and a cold run."""
    for temperature in (0.0, 3.0, 0.1):
        chain.advance(150, temperature * chain.start_temperature)
        yield check(problem, chain.best_plan(), chain.best_pump_jobs()), chain.best_cost


def under_way(problem, result, draw):
    """The day at some moment, with locks that are late, ahead of it, or on their way back."""
    deliveries = result.verdict.timeline.deliveries
    now = draw.choice(deliveries).trip.load_start + draw.randint(0, 30) * MINUTE
    locks = []
    for d in deliveries:
        if d.trip.load_start < now or draw.random() < 0.1:
            late = draw.choice([0, 0, 0, 20 * MINUTE])
            back = (d.return_to, d.return_at + late) if d.wash_end + late <= now else ()
            times = d.load_end, d.arrive, d.pour_end, d.wash_end + late
            locks.append(Lock(str(d.index), d.trip, *times, *back))
    trucks = [
        replace(t, heading=Heading(0, now - MINUTE, now + MINUTE)) if draw.random() < 0.1 else t
        for t in problem.trucks
    ]
    pumps = [
        replace(p, heading=PumpHeading(draw.choice(list(problem.pumped)), now + MINUTE))
        if draw.random() < 0.3
        else p
        for p in problem.pumps
    ]
    orders = [replace(o, promised=not o.will_call and draw.random() < 0.15) for o in problem.orders]
    changed = {"trucks": tuple(trucks), "pumps": tuple(pumps), "orders": tuple(orders)}
    costs = replace(problem.costs, change=draw.choice([0.0, 5.0]))
    return replace(
        problem, now=now, locks=tuple(locks), baseline=result.trips, costs=costs, **changed
    )


def producer_day_in_traffic(seed):
    return with_traffic(producer_day(seed), seed)


def full_day_in_traffic(seed):
    return with_traffic(full_day(seed), seed)
