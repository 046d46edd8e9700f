"""Each derived fact, against the plain way of working it out."""

import gc
import weakref
from dataclasses import dataclass, replace

import pytest

from solvers.derived.fleets import admitted_trucks, fleets, trucks_for
from solvers.derived.kinds import DEPOTS, HOURS, first_of_kind, order_kinds, traits, truck_kinds
from solvers.derived.loads import day_size, fewest_loads, largest_load, most_loads, outstanding
from solvers.derived.times import origin, shortest_lead
from solvers.plan import Lock, Trip
from solvers.problem import Heading, Order, Truck
from tests.random_problems import MINUTE, random_problem
from tests.solvers.live.days import TEN, day

DAYS = [random_problem(seed, orders=10, trucks=8) for seed in range(60)]


def loads_on(order, truck):
    left, count = order.volume, 0
    while left:
        left, count = left - order.load_size(truck, left), count + 1
    return count


def test_an_orders_trucks_are_those_that_it_admits():
    for problem in DAYS:
        admitted = [list(map(order.admits, problem.trucks)) for order in problem.orders]
        assert admitted_trucks(problem).tolist() == admitted
        for index, (order, fleet) in enumerate(zip(problem.orders, fleets(problem), strict=True)):
            trucks = list(filter(order.admits, problem.trucks))
            sizes = [(truck.capacity, truck.unload_seconds) for truck in trucks]
            assert trucks_for(problem, index) == trucks
            assert [(t.capacity, t.unload_seconds) for t in fleet.sizes] == [*dict.fromkeys(sizes)]
            assert fleet.counts == [sizes.count(size) for size in dict.fromkeys(sizes)]


def test_load_counts_and_sizes_span_those_of_the_admitted_trucks():
    for problem in DAYS:
        for index, order in enumerate(problem.orders):
            trucks = list(filter(order.admits, problem.trucks))
            counts = [loads_on(order, truck) for truck in trucks] or [0]
            assert fewest_loads(problem)[index] == min(counts)
            assert most_loads(problem)[index] == max(counts)
            largest = largest_load(problem, index)
            sizes = (order.load_size(truck, order.volume) for truck in trucks)
            assert (largest and largest.volume) == max(sizes, default=None)


def test_a_days_size_counts_an_order_that_admits_no_truck():
    problem = day([Order("A", 20_000, TEN), Order("B", 9000, TEN, requires=frozenset({"belt"}))])
    assert (fewest_loads(problem), day_size(problem)) == ([3, 0], 5)


def test_locked_trips_come_off_the_volume_and_never_take_it_below_0():
    locks = [Lock("", Trip(order, 0, 0, 8000, 0, 0), 0, 0, 0, 0) for order in (0, 1)]
    orders = [Order("A", 20_000, TEN), Order("B", 5000, TEN), Order("C", 1000, TEN)]
    assert outstanding(day(orders, locks=tuple(locks))) == [12_000, 0, 1000]


def test_trucks_are_of_a_kind_but_for_the_fields_that_are_named():
    trucks = [Truck("A", 8000), Truck("B", 8000, start=0), Truck("C", 6000), Truck("D", 8000)]
    assert truck_kinds(trucks) == [[0, 3], [1], [2]]
    assert first_of_kind(truck_kinds(trucks, *DEPOTS, *HOURS)) == [0, 0, 2, 0]
    with pytest.raises(ValueError, match="no field colour"):
        truck_kinds(trucks, "colour")


def test_a_new_field_tells_trucks_apart():
    @dataclass(frozen=True, slots=True)
    class Driven(Truck):
        most_duty: int = 0

    key = traits(Driven, *DEPOTS, *HOURS)
    assert key(Driven("A", 8000)) == key(Driven("B", 8000)) != key(Driven("C", 8000, most_duty=1))


def test_like_orders_have_the_same_roads_too():
    problem = day([Order(name, 8000, TEN) for name in "ABC"])
    drives = problem.roads.to_site.copy()
    drives[0, 1] += 1
    assert order_kinds(problem) == [[0, 1, 2]]
    further = replace(problem, roads=replace(problem.roads, to_site=drives))
    assert order_kinds(further) == [[0, 2], [1]]


def test_a_truck_is_first_free_where_and_when_its_heading_ends():
    problem = day([Order("A", 8000, TEN, setup=2 * MINUTE)], now=100)
    assert origin(problem, Truck("T", 8000, start=1, available_from=50)) == (1, 100, 0)
    assert origin(problem, Truck("T", 8000, start=1, heading=Heading(0, 80, 200))) == (0, 200, 120)
    assert shortest_lead(problem, 0, 8000) == (5 + 20 + 2) * MINUTE


def test_a_fact_is_worked_out_once_and_goes_with_its_problem():
    problem = random_problem(0)
    assert fleets(problem) is fleets(problem)
    kept = weakref.ref(fleets(problem)[0].admitted)
    del problem
    gc.collect()
    assert kept() is None
