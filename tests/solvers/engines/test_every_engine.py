"""What every engine promises. A new engine joins by being in the registry."""

from dataclasses import replace
from functools import cache
from itertools import islice, pairwise
from random import Random

import numpy as np
import pytest

from solvers.checker import check
from solvers.engines.registry import UnsupportedProblem, engines
from solvers.features import features_of
from solvers.plan import Lock
from solvers.problem import Order, Plant, Problem, Roads, Truck, Window
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.exhaustive import live_case, tiny_case
from tests.exhaustive.rules import ZERO, Load, Routes, clashes, site_rules
from tests.exhaustive.times import site_wait_cost, truck_wait_cost
from tests.random_problems import (
    HOUR,
    PRODUCER_RULES,
    random_problem,
    with_producer_rules,
    with_traffic,
)

CLOCK_DRIVEN = {"auto", "cp_sat", "fix_optimize", "mip"}
"""They share out the time limit, so the speed of the machine shapes their plans."""

LIVE_DAY = {"now", "locked_trips", "change_cost", "promised_orders"}

DAYS, TINY_DAYS, LIVE_DAYS = 8, 8, 4
SLACK = 1e-4


@pytest.fixture(params=sorted(engines()))
def engine(request):
    return request.param


def briefly(engine):
    return Stop(0.25) if engine in CLOCK_DRIVEN else Stop(60, iterations=20)


def run(engine, problem, stop=None, seed=0, **more):
    stop = stop or briefly(engine)
    result = solve(problem, stop, seed, engine=engine, options=Options(threads=1), **more)
    assert result.rejected == ()
    return result


def taken_by(engine, problems, count):
    taken = list(islice((p for p in problems if not engines()[engine].refusals(p)), count))
    assert len(taken) == count
    return taken


def busy_day(engine):
    days = (random_problem(seed, orders=20, trucks=12, plants=3) for seed in range(500))
    return taken_by(engine, days, 1)[0]


@cache
def solved_days(engine):
    """Each with its result, and the plans that were reported on the way."""
    days = []
    for problem in taken_by(engine, map(random_problem, range(500)), DAYS):
        reports = []
        days.append((problem, run(engine, problem, on_plan=reports.append), reports))
    return days


def day_with(feature):
    if feature in PRODUCER_RULES:
        return with_producer_rules(random_problem(0), 0, features=[feature])
    if feature == "traffic":
        return with_traffic(random_problem(0), 0)
    if feature not in LIVE_DAY:
        return next(p for p in map(random_problem, range(500)) if feature in features_of(p))
    problem, best = next(case for case in map(tiny_case, range(50)) if len(case[1].trips) > 2)
    first = min(check(problem, best.trips).timeline.deliveries, key=lambda d: d.trip.load_start)
    lock = Lock("first", first.trip, first.load_end, first.arrive, first.pour_end, first.wash_end)
    changes = {
        "now": {"now": 8 * HOUR},
        "locked_trips": {"locks": (lock,)},
        "change_cost": {"baseline": best.trips, "costs": replace(problem.costs, change=5.0)},
        "promised_orders": {"orders": tuple(replace(o, promised=True) for o in problem.orders)},
    }
    return replace(problem, **changes[feature])


def audit(problem, trips):
    """The rules broken and the cost, by the exhaustive search's reading of the model.

    It shares no code with the checker, which has passed and priced every plan of a result.
    """
    loads, times, tours = [], {ZERO: 0}, [[] for _ in problem.trucks]
    for trip in sorted(trips, key=lambda trip: (trip.order, trip.pour_start)):
        loads.append(load := Load(problem, *trip[:4]))
        times |= {load.load_start: trip.load_start, load.pour_start: trip.pour_start}
    for load in sorted(loads, key=lambda load: times[load.load_start]):
        tours[load.indices[1]].append(load)
    routes, costs = Routes(problem, tours), problem.costs
    rules = site_rules(loads, tours) + routes.rules
    broken = [(a, seconds, b) for a, seconds, b in rules if times[b] - times[a] < seconds]
    broken += [*clashes(loads, times, routes.away), *([] if routes.has_roads else ["no road"])]
    cost = site_wait_cost(costs, loads, times) + truck_wait_cost(costs, loads, times)
    cost += costs.travel * (routes.driven + sum(load.drive for load in loads)) / 60
    cost += costs.truck * sum(map(bool, tours))
    for index, order in enumerate(problem.orders):
        if missing := order.volume - sum(trip.volume for trip in trips if trip.order == index):
            cost += order.priority * (costs.unserved_order + costs.unserved_volume * missing / 1000)
    return broken, cost


def test_plans_keep_the_rules_and_cost_what_a_second_reading_of_the_model_says(engine):
    for problem, result, _ in solved_days(engine):
        assert audit(problem, result.trips) == ([], pytest.approx(result.cost))
        assert result.engine == engine
    assert any(result.trips for _, result, _ in solved_days(engine))


def test_the_second_reading_finds_a_pour_that_begins_before_its_truck_is_there():
    problem, result, _ = next(day for day in solved_days("search") if day[1].trips)
    first, *others = result.trips
    assert audit(problem, [first._replace(load_start=first.pour_start + 1), *others])[0]


def test_every_load_is_as_large_as_it_can_be(engine):
    for problem, result, _ in solved_days(engine):
        for order, pours in zip(problem.orders, result.verdict.timeline.by_order, strict=True):
            remaining = order.volume
            for trip in (pour.trip for pour in pours):
                assert trip.volume == order.load_size(problem.trucks[trip.truck], remaining)
                remaining -= trip.volume


def test_each_better_plan_is_reported_and_the_last_is_the_result(engine):
    for problem, result, reports in solved_days(engine):
        assert all(check(problem, report.trips).valid for report in reports)
        assert all(later.cost < earlier.cost for earlier, later in pairwise(reports))
        assert result.trips == (reports[-1].trips if reports else ())


def test_it_beats_no_bound_of_any_engine(engine):
    costs = {problem.orders: result.cost for problem, result, _ in solved_days(engine)}
    for prover in (name for name, other in engines().items() if other.proves):
        for problem, result, _ in solved_days(prover):
            assert costs.get(problem.orders, result.cost) >= (result.lower_bound or 0) - SLACK


def test_cost_and_bound_lie_either_side_of_the_true_optimum(engine):
    cases = (case for case in map(tiny_case, range(200)) if not engines()[engine].refusals(case[0]))
    for problem, best in islice(cases, TINY_DAYS):
        result = run(engine, problem)
        assert (result.lower_bound or 0) - SLACK <= best.cost <= result.cost + SLACK
        if result.optimal:
            assert result.cost == pytest.approx(best.cost, abs=SLACK)


def test_it_is_never_worse_than_a_valid_start(engine):
    problem = busy_day(engine)
    start = run("best_fit", problem, Stop(60, iterations=2000))
    assert start.trips
    assert run(engine, problem, start=start.trips).cost <= start.cost


def test_a_start_that_is_no_longer_valid_does_no_harm(engine):
    problem, earlier, _ = next(day for day in solved_days(engine) if day[1].trips)
    stale = [trip._replace(pour_start=trip.load_start - HOUR) for trip in earlier.trips]
    assert check(problem, run(engine, problem, start=stale).trips).valid


@pytest.mark.parametrize("when", ["before it begins", "at its first plan"])
def test_it_stops_on_request(engine, when):
    """Its limit is far beyond the test's timeout, so only the request can end it."""
    stop = Stop(3600, cancelled=lambda: when == "before it begins")
    result = run(engine, busy_day(engine), stop, on_plan=lambda _: stop.request())
    assert stop.requested
    assert result.verdict.valid
    assert result.trips or when == "before it begins"


def test_it_ends_on_its_time_limit_alone(engine):
    """How promptly is measured by `benchmarks.stopping`. Here it only has to return."""
    assert run(engine, busy_day(engine), Stop(0.1)).verdict.valid


def test_a_day_with_no_orders_gets_an_empty_plan(engine):
    result = run(engine, busy_day(engine).with_orders([]))
    assert (result.trips, result.cost, result.optimal) == ((), 0, True)


@pytest.mark.parametrize("engine", sorted(engines().keys() - CLOCK_DRIVEN))
def test_the_same_seed_and_iterations_give_the_same_plan(engine):
    first, second = (run(engine, busy_day(engine), seed=7) for _ in range(2))
    assert first.trips
    assert first.trips == second.trips


@pytest.mark.parametrize("engine", ["best_fit", "greedy", "priority"])
def test_the_order_of_the_trucks_does_not_change_the_cost(engine):
    days = (random_problem(seed, orders=10, trucks=8) for seed in range(500))
    for problem in taken_by(engine, days, 25):
        shuffled = Random(0).sample(problem.trucks, len(problem.trucks))
        fleets = (problem.trucks, problem.trucks[::-1], tuple(shuffled))
        assert len({run(engine, replace(problem, trucks=fleet)).cost for fleet in fleets}) == 1


@pytest.mark.parametrize("down", [(6 * HOUR, 7 * HOUR + 1800), (8 * HOUR + 3000, 10 * HOUR)])
def test_no_truck_drives_from_or_to_its_yard_during_its_downtime(engine, down):
    truck = Truck("T", 8000, start=1, available_from=6 * HOUR, downtime=(Window(*down),))
    roads = Roads(np.array([[1200]]), np.array([[1200, 2400]]), np.array([[0, 1800], [1800, 0]]))
    order = Order("A", 8000, 8 * HOUR, unload_seconds=1200)
    problem = Problem((Plant("P"),), (truck,), (order,), roads, yards=("Y",))
    (delivery,) = run(engine, problem).verdict.timeline.deliveries
    drives = [(d.start, d.end) for d in (*delivery.drives_before, *delivery.drives_after)]
    assert len(drives) >= 1
    for start, end in [*drives, (delivery.trip.load_start, delivery.return_at)]:
        assert end <= down[0] or start >= down[1]


def test_what_it_does_not_take_is_refused_by_name(engine):
    for feature in engines()[engine].refuses:
        with pytest.raises(UnsupportedProblem, match=feature) as refusal:
            run(engine, day_with(feature))
        assert refusal.value.able
        assert engine not in refusal.value.able


def test_the_rules_of_a_live_day_are_kept_unless_they_are_refused(engine):
    for feature in sorted(LIVE_DAY & set(engines()[engine].supports)):
        problem = day_with(feature)
        assert check(problem, run(engine, problem).trips).valid


@pytest.mark.parametrize("seed", range(LIVE_DAYS))
def test_a_day_under_way_keeps_its_locked_trips_or_is_refused(engine, seed):
    problem, best = live_case(seed)
    if refusals := engines()[engine].refusals(problem):
        with pytest.raises(UnsupportedProblem, match=", ".join(refusals)):
            run(engine, problem)
        return
    result = run(engine, problem)
    assert result.verdict.valid
    assert {lock.trip for lock in problem.locks} <= set(result.trips)
    assert (result.lower_bound or 0) <= best.cost + SLACK
    assert result.verdict.rank >= (0, 0, best.cost - SLACK)
