"""The road clock, against a vehicle that is followed from period to period in exact fractions."""

import math
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from solvers.checker import check
from solvers.plan import PumpJob, Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Period, Pump, Traffic, Truck, Window
from tests.random_problems import HOUR, MINUTE, random_problem, with_traffic
from tests.solvers.live.days import TEN, day

RUSH = Traffic((Period(7 * HOUR, 9 * HOUR, 2),))


def followed(traffic, leaves, seconds):
    time, left = Fraction(leaves), Fraction(seconds)
    for period in traffic.periods:
        for until, factor in ((period.start, 1), (period.end, Fraction(str(period.factor)))):
            covered = min(left, max(0, until - time) / factor)
            time, left = time + covered * factor, left - covered
    return math.ceil(time + left)


def drives():
    for seed in range(200):
        traffic, draw = with_traffic(random_problem(0), seed).traffic, Random(seed)
        for _ in range(20):
            yield traffic, draw.randint(5 * HOUR, 14 * HOUR), draw.randint(0, 2 * HOUR)


def test_a_drive_into_the_rush_hour_is_slowed_only_from_then_on():
    assert RUSH.arrival(7 * HOUR - 10 * MINUTE, 20 * MINUTE) == 7 * HOUR + 20 * MINUTE
    assert RUSH.departure(7 * HOUR + 20 * MINUTE, 20 * MINUTE) == 7 * HOUR - 10 * MINUTE


@pytest.mark.parametrize("factor", [0.5, 0.7, 1.1, 1.15, 1.3, 1.4, 1.5, 3, 4.9])
def test_a_drive_of_whole_seconds_is_not_rounded_up(factor):
    traffic = Traffic((Period(0, 24 * HOUR, factor),))
    assert traffic.arrival(HOUR, 2000) - HOUR == round(2000 * factor)


def test_arrivals_are_exact_but_for_rounding_up_to_the_second():
    for traffic, leaves, seconds in drives():
        arrives = traffic.arrival(leaves, seconds)
        assert arrives == followed(traffic, leaves, seconds)
        (unrounded,) = traffic.arrivals(np.array([float(leaves)]), np.array([float(seconds)]))
        assert arrives - 1 <= unrounded <= arrives


def test_a_departure_is_the_last_that_is_in_time():
    for traffic, arrives, seconds in drives():
        leaves = traffic.departure(arrives, seconds)
        assert traffic.arrival(leaves, seconds) <= arrives < traffic.arrival(leaves + 1, seconds)


def test_no_drive_is_outside_its_least_and_most():
    for traffic, leaves, seconds in drives():
        took = traffic.arrival(leaves, seconds) - leaves
        assert traffic.least_seconds(seconds) <= took <= traffic.most_seconds(seconds)


@pytest.mark.parametrize(
    "periods", [[(5, 9, 2), (0, 4, 2)], [(0, 6, 2), (5, 9, 2)], [(9, 5, 2)], [(0, 9, 0)]]
)
def test_periods_that_would_give_wrong_times_are_refused(periods):
    with pytest.raises(ValueError, match="traffic"):
        Traffic(tuple(Period(*period) for period in periods))


def test_no_road_and_no_limit_stay_what_they_are():
    quick = Traffic((Period(0, HOUR, 0.5),))
    assert quick.least_seconds(np.array([601, NO_ROAD])).tolist() == [301, NO_ROAD]
    assert quick.arrival(0, NO_ROAD) == quick.most_seconds(NO_ROAD) == NO_ROAD
    assert quick.arrival(-NO_LIMIT, 60) == 60 - NO_LIMIT
    assert quick.departure(NO_LIMIT, 60) == NO_LIMIT - 60


def test_a_drive_misses_downtime_by_the_time_that_it_really_takes():
    truck = Truck("T", 8000, downtime=(Window(8 * HOUR, 10 * HOUR),))
    half_past = 8 * HOUR - 30 * MINUTE
    assert truck.first_departure(half_past, 20 * MINUTE) == half_past
    assert truck.first_departure(half_past, 20 * MINUTE, RUSH) == 10 * HOUR
    assert truck.last_departure(half_past, 20 * MINUTE, RUSH) == 8 * HOUR - 40 * MINUTE


def test_the_checker_wants_a_load_to_leave_in_time_for_the_traffic():
    jam = Traffic((Period(0, 24 * HOUR, 1.5),))
    problem = replace(day([Order("A", 8000, TEN)]), traffic=jam)
    lead = problem.plants[0].load_seconds + 3 * int(problem.roads.to_site[0, 0]) // 2
    in_time = check(problem, [Trip(0, 0, 0, 8000, TEN - lead, TEN)])
    assert in_time.valid
    assert in_time.totals.travel == 3 * problem.roads.to_site[0, 0]
    late = check(problem, [Trip(0, 0, 0, 8000, TEN - lead + 1, TEN)])
    assert [violation.code for violation in late.violations] == ["pour_before_arrival"]


def test_a_pump_meets_the_traffic_too():
    problem = day([Order("A", 8000, TEN, pump_reach=1)])
    problem = replace(problem, pumps=(Pump("B", 1, start=0),))
    trips, jobs = [Trip(0, 0, 0, 8000, TEN - HOUR, TEN)], [PumpJob(0, 0)]
    until_the_pour = replace(problem, traffic=Traffic((Period(0, TEN, 2),)))
    normal, slowed = (check(p, trips, jobs).totals.pump_travel for p in (problem, until_the_pour))
    assert slowed == normal * 3 // 2
