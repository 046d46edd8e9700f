import math
from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from solvers.allocation.solve import allocations
from solvers.features import FEATURES, Declined, Feature
from solvers.problem import NO_ROAD, Costs, Order, Plant, Problem, Roads, Truck
from solvers.stop import Stop
from tests.random_problems import MINUTE, random_problem, with_producer_rules
from tests.solvers.live.days import day


def penalty(problem, order, delivered):
    wanted, weights = problem.orders[order], problem.costs
    missing = 0 if wanted.withdrawn else wanted.volume - delivered
    return wanted.priority * (
        weights.unserved_volume * missing / 1000 + weights.unserved_order * (missing > 0)
    )


def drive_tour(problem, truck, supplies):
    """The cost of a truck's (order, plant, loads), load by load; infinite if a rule is broken."""
    roads, legs, cost, site = problem.roads, [], problem.costs.of_truck(truck), None
    for index, plant, loads in supplies:
        order, left = problem.orders[index], problem.orders[index].volume
        for _ in range(loads):
            if site is not None:
                legs.append(roads.from_site[site, plant])
            elif truck.start is not None:
                legs.append(roads.between[truck.start, plant])
            legs.append(roads.to_site[plant, index])
            size, site = min(left, truck.capacity, order.max_load), index
            age = problem.plants[plant].load_time(size) + legs[-1] + order.setup
            age += problem.plants[plant].prepare_seconds
            cost += order.plant_cost(plant) * size / 1000
            if size == 0 or age + order.pour_time(size, truck) > order.max_age:
                return math.inf
            left -= size
        suits = order.admits(truck) and problem.may_supply(plant, index) and not order.withdrawn
        if not suits or (left and not order.allow_partial):
            return math.inf
        cost += penalty(problem, index, order.volume - left)
    legs.append(roads.from_site[site, plant if truck.home is None else truck.home])
    return math.inf if max(legs) >= NO_ROAD else cost + problem.costs.travel * sum(legs) / 60


def exhaustive(problem):
    def choices(order, truck):
        wanted = problem.orders[order]
        whole = math.ceil(wanted.volume / min(truck.capacity, wanted.max_load))
        counts = range(1, whole + 1) if wanted.allow_partial else [whole]
        return [(order, plant, n) for plant in range(len(problem.plants)) for n in counts]

    @cache
    def share(carrier, orders):
        if carrier is None or not orders:
            return sum(penalty(problem, order, 0) for order in orders)
        return min(
            drive_tour(problem, carrier, supplies)
            for sequence in permutations(orders)
            for supplies in product(*(choices(order, carrier) for order in sequence))
        )

    carriers = [None, *problem.trucks]
    return min(
        sum(share(c, tuple(o for o, chosen in enumerate(split) if chosen is c)) for c in carriers)
        for split in product(carriers, repeat=len(problem.orders))
    )


def driven_cost(problem, allocation):
    served = [supply.order for tour in allocation.tours for supply in tour.supplies]
    assert len(served) == len(set(served))
    assert len(allocation.tours) == len({tour.truck for tour in allocation.tours})
    unserved = set(range(len(problem.orders))) - set(served)
    return sum(penalty(problem, order, 0) for order in unserved) + sum(
        drive_tour(problem, problem.trucks[tour.truck], [supply[:3] for supply in tour.supplies])
        for tour in allocation.tours
    )


@pytest.mark.parametrize("seed", range(40))
def test_it_equals_exhaustive_search(seed):
    problem = random_problem(seed, orders=4, trucks=3, plants=3, loads=2 + seed % 2)
    if seed % 3 == 0:
        problem = replace(problem, costs=Costs(unserved_volume=4, unserved_order=10, truck=5))

    quick, best = allocations(problem, Stop(60))

    assert best.optimal
    assert best.cost == pytest.approx(exhaustive(problem), rel=1e-9, abs=1e-5)
    assert quick.lower_bound <= best.cost + 1e-5
    for allocation in (quick, best):
        assert driven_cost(problem, allocation) == pytest.approx(allocation.cost)


def test_a_far_plants_loop_is_joined_to_the_tour():
    drives = np.array([[5, 60], [60, 5]]) * MINUTE
    problem = Problem(
        plants=(Plant("near"), Plant("far")),
        trucks=(Truck("T", 8000, start=0),),
        orders=(Order("A", 8000, 0), Order("B", 24_000, 0)),
        roads=Roads(drives, drives.T, np.array([[0, 60], [60, 0]]) * MINUTE),
    )

    *_, best = allocations(problem, Stop(20))

    (tour,) = best.tours
    assert tour.supplies == ((0, 0, 1, 8000), (1, 1, 3, 24_000))
    assert (tour.start, tour.end, tour.travel) == (0, 0, (5 + 60 + 25 + 60) * MINUTE)


def test_the_quick_answer_spares_a_truck_that_no_single_move_would():
    drives = np.array([[20, 40, 5, 30], [40, 20, 10, 10]]) * MINUTE
    problem = Problem(
        plants=(Plant("west"), Plant("east")),
        trucks=(Truck("T1", 8000), Truck("T2", 8000)),
        orders=tuple(Order(name, 8000, 0) for name in "ABCD"),
        roads=Roads(drives, drives.T, np.array([[0, 50], [50, 0]]) * MINUTE),
        costs=Costs(truck=10),
    )

    quick, best = allocations(problem, Stop(20))

    assert (len(quick.tours), quick.cost) == (1, best.cost)


def test_with_no_time_there_is_still_an_answer():
    problem = random_problem(1, orders=12)

    (quick,) = allocations(problem, Stop(0))

    assert quick.tours
    assert driven_cost(problem, quick) == pytest.approx(quick.cost)


def test_it_declines_an_unknown_feature_even_if_that_only_restricts(monkeypatch):
    feature = Feature(is_used=lambda _: True, only_restricts=True)
    monkeypatch.setitem(FEATURES, "invented", feature)
    with pytest.raises(Declined, match="does not take invented"):
        allocations(random_problem(0), Stop())


@pytest.mark.parametrize("seed", range(15))
def test_it_equals_exhaustive_search_under_a_producers_rules(seed):
    rules = "work_rules truck_costs safety_margin prepare_time plant_costs tentative_loads"
    problem = random_problem(seed, orders=4, trucks=3, plants=2, loads=2)
    problem = with_producer_rules(problem, seed, features=[*rules.split(), "withdrawn_orders"])

    *_, best = allocations(problem, Stop(60))

    assert best.cost == pytest.approx(exhaustive(problem))
    assert best.cost == pytest.approx(driven_cost(problem, best))


@pytest.mark.parametrize(
    ("fields", "loads"),
    [({}, []), ({"fitted": True}, [3]), ({"min_load": 5000}, [3]), ({"min_load": 6000}, [])],
)
def test_fitted_loads_are_as_large_as_can_be_poured_in_time(fields, loads):
    # After 25 minutes on the way there are 65 to pour, which is 6.5 at this rate.
    problem = day([Order("A", 16_000, 0, rate=6000)], **fields)

    *_, best = allocations(problem, Stop(60))

    supplies = [supply for tour in best.tours for supply in tour.supplies]
    assert [(s.loads, s.volume) for s in supplies] == [(count, 16_000) for count in loads]
