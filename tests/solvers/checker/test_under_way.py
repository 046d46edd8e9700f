"""A producer's rules where trips are locked: what cannot be helped is a warning."""

from dataclasses import replace

import pytest

from solvers.checker import check
from solvers.plan import PumpJob
from solvers.problem import Heading, PumpHeading
from tests.solvers.small_plans import (
    FIRST,
    MINUTE,
    PLAN,
    SECOND,
    A,
    B,
    P,
    Y,
    day,
    lock,
    pumped_day,
    trip,
    window,
    work,
)

BEGUN = {"locks": (lock(FIRST),)}
THEN_B = (*PLAN, trip(B, 0, 150, 175))
B_NEXT = trip(B, 2, 105, 130)
JOB = [PumpJob(0, A)]


def found(*case):
    verdict = check(*case)
    return tuple(
        [(v.code, v.trip) for v in each] for each in (verdict.violations, verdict.warnings)
    )


@pytest.mark.parametrize(
    ("code", "problem"),
    [
        ("long_shift", day(truck=work(max_shift=64), **BEGUN)),
        ("no_break", day(truck=work(break_seconds=20, break_after=64), **BEGUN)),
        ("before_shift", day(truck=work(start_seconds=1) | {"available_from": 4500}, **BEGUN)),
        ("after_shift", day(truck=work(end_seconds=1) | {"available_until": 8400}, **BEGUN)),
        ("pump_too_short", pumped_day({"reach": 20_000}, **BEGUN)),
        ("pump_unavailable", pumped_day({"out_of_service": True}, **BEGUN)),
        ("pump_unavailable", pumped_day({"downtime": [window(120, 125)]}, **BEGUN)),
    ],
)
def test_what_a_locked_trip_forces_is_a_warning(code, problem):
    violations, warnings = found(problem, PLAN, JOB if problem.pumps else [])
    assert (violations, [code for code, _ in warnings]) == ([], [code])


@pytest.mark.parametrize(
    ("code", "rules"),
    [("long_shift", work(max_shift=139)), ("no_break", work(break_seconds=11, break_after=139))],
)
def test_a_free_trip_that_prolongs_a_locked_ones_shift_takes_the_blame(code, rules):
    assert found(day(truck=rules, **BEGUN), THEN_B) == ([(code, 2)], [])


def test_a_driver_who_is_past_the_limit_may_go_on_after_a_break():
    rules = work(break_seconds=10, break_after=65, start_seconds=5)
    problem = day(truck=rules, locks=(lock(FIRST, P, 140),))
    assert found(problem, THEN_B) == ([], [("no_break", 0)])


def test_a_drive_between_depots_is_no_part_of_a_break():
    def day_with(minutes):
        rules = work(break_seconds=minutes, break_after=100)
        return day(truck=rules, locks=(lock(FIRST, Y, 155),))

    plan = (*PLAN, trip(B, 0, 183, 208))
    assert found(day_with(20), plan) == ([], [])
    assert found(day_with(21), plan) == ([("no_break", 2)], [])


def test_a_truck_that_has_set_out_has_had_its_checks():
    truck = work(start_seconds=10) | {"start": Y, "heading": Heading(P, 67 * MINUTE, 75 * MINUTE)}
    verdict = check(day(truck=truck, now=70 * MINUTE), PLAN)
    assert (verdict.valid, verdict.totals.paid) == (True, (155 - 57) * MINUTE)


def test_a_rest_that_is_under_min_load_may_still_be_sent():
    def codes(volume, *rest):
        problem = day({"volume": volume}, min_load=1000, **BEGUN)
        loads = (trip(A, n, 75 + 15 * n, 100 + 15 * n, volume=v) for n, v in enumerate(rest, 1))
        return found(problem, [FIRST, *loads])

    assert codes(8100, 0.1) == ([], [("under_min_load", 1)])
    assert codes(16_100, 8, 0.1) == ([("under_min_load", 2)], [])


def test_a_held_order_keeps_its_locked_trips_and_is_owed_nothing():
    problem = day({"withdrawn": True}, **BEGUN)
    assert found(problem, [FIRST]) == ([], [])
    assert check(problem, [FIRST]).shortfall == 0
    assert found(problem, PLAN) == ([("withdrawn_order", 1)], [])


def test_the_order_after_a_begun_one_is_owed_and_late_rather_than_not_at_all():
    problem = day(other={"after": A}, **BEGUN)
    plans = (*PLAN, B_NEXT), (*PLAN, trip(B, 2, 140, 165)), PLAN
    whole, jointed, dropped = (check(problem, plan) for plan in plans)
    assert [warning.code for warning in jointed.warnings] == ["cold_joint"]
    assert [v.rank[:2] for v in (whole, jointed, dropped)] == [(0, 0), (0, 300), (8000, 0)]


def test_a_locked_trip_after_an_unserved_order_is_a_warning():
    problem = day(other={"after": A}, locks=(lock(B_NEXT),))
    assert found(problem, [B_NEXT]) == ([], [("follows_unserved", 0)])


def test_a_begun_pour_keeps_the_pump_that_it_names_or_else_the_shortest():
    assert check(pumped_day(order={"pump": 1}, **BEGUN), PLAN).pump_jobs == (PumpJob(1, A),)
    assert check(pumped_day({"reach": 42_000}, **BEGUN), PLAN).pump_jobs == (PumpJob(1, A),)


def test_two_begun_pours_at_one_time_have_a_pump_each():
    verdict = check(pumped_day(locks=(lock(FIRST), lock(B_NEXT))), [*PLAN, B_NEXT])
    assert (verdict.pump_jobs, verdict.warnings) == ((PumpJob(0, A), PumpJob(1, B)), [])


def test_a_free_order_that_wants_the_pump_of_a_begun_one_takes_the_blame():
    problem = pumped_day(order={"pump": 0}, **BEGUN)
    early = trip(B, 2, 0, 25)
    for other in (early, B_NEXT):
        assert found(problem, [*PLAN, other], [PumpJob(0, B)]) == ([("pump_overlap", 2)], [])


def test_an_overlap_is_found_past_a_shorter_stay():
    problem = pumped_day({"heading": PumpHeading(A, 60 * MINUTE)}, {"pump": 0}, **BEGUN)
    violations, _ = found(problem, [*PLAN, trip(B, 2, 200, 225)], [PumpJob(0, B)])
    assert violations == [("pump_overlap", 2)]


def test_a_pump_that_has_reached_its_site_may_have_begun_to_set_up():
    problem = pumped_day({"start": Y, "heading": PumpHeading(A, 55 * MINUTE)}, now=70 * MINUTE)
    assert found(problem, [FIRST, SECOND], JOB) == ([], [])
    assert not check(replace(problem, pumps=pumped_day().pumps), PLAN, JOB).valid
