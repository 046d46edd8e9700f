import math
from dataclasses import replace
from statistics import NormalDist

import pytest

from solvers.live.quote import quote, starting_at
from solvers.live.risk import OrderRisk, Scenario, simulate
from solvers.plan import Lock, PumpJob, Trip
from solvers.problem import Order, Plant, Pump, Truck, Window, WorkRules
from solvers.timeline import lay_out
from tests.random_problems import HOUR, MINUTE, random_problem
from tests.solvers.live.days import TEN, day

DRIVES_ONLY = Scenario(travel_spread=0.3, unload_spread=0, runs=20_000)
POURS_ONLY = Scenario(travel_spread=0, unload_spread=0.3, runs=20_000)


def trip(order, truck, pour_minutes):
    pour_start = TEN + pour_minutes * MINUTE
    return Trip(order, truck, 0, 8000, pour_start - 25 * MINUTE, pour_start)


def on_the_dot(name, pour_minutes):
    start = TEN + pour_minutes * MINUTE
    return Order(name, 8000, start, latest_start=start)


def chance_above(times_the_mean):
    sigma = math.sqrt(math.log(1 + 0.3**2))
    above = 1 - NormalDist(-(sigma**2) / 2, sigma).cdf(math.log(times_the_mean))
    return pytest.approx(above, abs=0.01)


@pytest.mark.parametrize("seed", range(15))
def test_zero_spread_gives_the_plan_back(seed):
    problem, trips = random_problem(seed, orders=8), []
    for order in range(len(problem.orders)):
        for offer in quote(problem, trips, order).offers[:1]:
            problem = starting_at(problem, order, min(offer.start, problem.orders[order].start))
            trips += offer.trips
    waits = {
        order: sum(pour.trip.pour_start - pour.due for pour in pours)
        for order, pours in enumerate(lay_out(problem, trips).by_order)
        if pours
    }

    risks = simulate(problem, trips, Scenario(0, 0, runs=3))

    assert risks == {order: OrderRisk(0, 0, 0, wait, wait, wait) for order, wait in waits.items()}


def test_a_late_start_and_old_concrete_follow_the_lognormal():
    order = Order("A", 8000, TEN, latest_start=TEN + 5 * MINUTE, max_age=50 * MINUTE)

    risk = simulate(day([order]), [trip(0, 0, 0)], DRIVES_ONLY)[0]

    assert risk.late_start == chance_above(25 / 20)
    assert risk.over_age == chance_above(30 / 20)
    assert risk.wait_p50 == 0
    assert chance_above(1 + risk.wait_p90 / (20 * MINUTE)) == 0.1


def test_an_order_with_no_latest_start_is_late_by_the_margin_given():
    scenario = replace(DRIVES_ONLY, late_after=10 * MINUTE)

    risk = simulate(day([Order("A", 8000, TEN)]), [trip(0, 0, 0)], scenario)[0]

    assert risk.late_start == chance_above(30 / 20)


def test_a_short_pour_opens_a_cold_joint():
    problem = day([Order("A", 16_000, TEN, max_gap=8 * MINUTE)], trucks=2)

    risk = simulate(problem, [trip(0, 0, 0), trip(0, 1, 20)], POURS_ONLY)[0]

    assert 1 - risk.cold_joint == chance_above(12 / 15)


def test_a_long_pour_passes_along_the_truck_and_then_the_bay():
    problem = day([on_the_dot("A", 0), on_the_dot("B", 60), on_the_dot("C", 68)], trucks=2)

    risks = simulate(problem, [trip(0, 0, 0), trip(1, 0, 60), trip(2, 1, 68)], POURS_ONLY)

    assert risks[0].late_start == 0
    assert risks[1].late_start == chance_above(1)
    assert risks[2].late_start == chance_above(18 / 15)


def test_a_second_bay_stops_the_delay():
    orders = [on_the_dot("A", 0), on_the_dot("B", 60), on_the_dot("C", 68)]
    problem = day(orders, trucks=2, plant=Plant("P", bays=2))

    risks = simulate(problem, [trip(0, 0, 0), trip(1, 0, 60), trip(2, 1, 68)], POURS_ONLY)

    assert risks[2].late_start == 0


def test_a_late_truck_waits_out_the_plants_downtime():
    plant = Plant("P", downtime=(Window(TEN + 40 * MINUTE, TEN + 2 * HOUR),))
    problem = day([on_the_dot("A", 0), on_the_dot("B", 60)], plant=plant)

    risks = simulate(problem, [trip(0, 0, 0), trip(1, 0, 60)], POURS_ONLY)

    assert risks[1].wait_p90 == 85 * MINUTE


def test_what_has_happened_is_certain():
    done = trip(0, 0, 0)
    lock = Lock("A-1", done, TEN - 20 * MINUTE, TEN, TEN + 15 * MINUTE, TEN + 15 * MINUTE)
    order = replace(on_the_dot("A", 0), max_age=40 * MINUTE)

    risk = simulate(day([order], locks=(lock,), now=TEN + HOUR), [done], Scenario(1, 1))[0]

    assert risk == OrderRisk(0, 0, 0, 0, 0, 0)


def test_the_seed_decides_the_answer():
    def run(seed):
        return simulate(day([on_the_dot("A", 0)]), [trip(0, 0, 0)], Scenario(seed=seed))

    assert run(1) == run(1) != run(2)


def test_preparing_a_load_takes_the_same_time_every_day():
    problem = day([Order("A", 8000, TEN, TEN + 5 * MINUTE)], plant=Plant("P", prepare_seconds=600))
    planned = trip(0, 0, 0)._replace(load_start=TEN - 35 * MINUTE)

    assert simulate(problem, [planned], DRIVES_ONLY)[0].late_start == chance_above(25 / 20)


def test_the_first_pour_of_a_second_mix_is_a_joint():
    trips, first = [trip(0, 0, 0), trip(1, 1, 20)], Order("A", 8000, TEN, max_gap=8 * MINUTE)
    joined = day([first, Order("B", 8000, TEN, after=0)], trucks=2)
    whole = day([replace(first, volume=16_000)], trucks=2)

    second = simulate(joined, trips, replace(POURS_ONLY, late_after=0))[1]

    assert second == simulate(whole, [trips[0], trip(0, 1, 20)], POURS_ONLY)[0]
    assert second.cold_joint > 0.1 and second.late_start == 0


def test_a_pump_that_is_late_from_its_last_site_holds_up_the_next_pour():
    # It pours until 10:15, washes for 5, drives 40 by way of the plant and sets up for 10.
    orders = [replace(o, pump_reach=1) for o in (on_the_dot("A", 0), on_the_dot("B", 73))]
    problem = day(orders, trucks=2, pumps=(Pump("B1", 1, setup=10 * MINUTE, wash=5 * MINUTE),))
    trips, jobs = [trip(0, 0, 0), trip(1, 1, 73)], [PumpJob(0, 0), PumpJob(0, 1)]

    assert simulate(problem, trips, POURS_ONLY, jobs)[1].late_start == chance_above(18 / 15)


@pytest.mark.parametrize(("break_after", "slack"), [(120, 3), (600, 33)])
def test_a_driver_who_is_back_late_still_takes_a_break_that_is_needed(break_after, slack):
    rules = WorkRules(600, break_seconds=30 * MINUTE, break_after=break_after * MINUTE)
    problem = day([on_the_dot("A", 0), on_the_dot("B", 93)])
    problem = replace(problem, trucks=(Truck("T", 8000, work_rules=rules),))

    risks = simulate(problem, [trip(0, 0, 0), trip(1, 0, 93)], POURS_ONLY)

    assert (risks[0].late_start, risks[1].late_start) == (0, chance_above(1 + slack / 15))
