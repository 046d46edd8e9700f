"""Each rule is kept at its very limit, and broken by a second or a thousandth."""

import re
from pathlib import Path

import pytest

import solvers.checker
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
    Q,
    Y,
    day,
    lock,
    pumped_day,
    trip,
    window,
    work,
)

TICK = 1 / MINUTE


def limit(part, field, kept, broken, plan=PLAN, **also):
    return [(day(**{part: {field: value, **also}}), plan) for value in (kept, broken)]


def plans(kept, broken, problem=None):
    return [(problem or day(), plan) for plan in (kept, broken)]


def days(kept, broken, plan=PLAN):
    return [(problem, plan) for problem in (kept, broken)]


def second(load_start, pour_start, **others):
    return FIRST, trip(A, 1, load_start, pour_start, **others)


def then_b(load_start, plant=P):
    return *PLAN, trip(B, 0, load_start, 200, plant)


def closed(table, origin, destination, plan=PLAN, **changes):
    return days(day(**changes), day(closed=[(table, origin, destination)], **changes), plan)


def shift(field, kept, broken, plan=PLAN, truck=None, **also):
    rules = (work(**{field: minutes}, **also) for minutes in (kept, broken))
    return days(*(day(truck=each | (truck or {})) for each in rules), plan)


def b_at(pour_start):
    return *PLAN, trip(B, 2, pour_start - 25, pour_start)


def with_jobs(cases, *pumps):
    """The pumps of A and of B."""
    jobs = [PumpJob(pump, order) for order, pump in enumerate(pumps or [0])]
    return [(*case, jobs) for case in cases]


def pump(field, kept, broken, **also):
    return with_jobs(days(*(pumped_day({field: value, **also}) for value in (kept, broken))))


def follows(**leader):
    return day(leader, other={"after": A})


PARTIAL = day({"allow_partial": True})
FROM_YARD = {"start": Y}
RETURNED_TO_P = (lock(FIRST, P, 140), lock(SECOND))

# The code, the trips that are blamed, and a case that keeps the rule with one that breaks it.
RULES = [
    ("empty_load", [1], plans(second(90, 115, volume=0.001), second(90, 115, volume=0), PARTIAL)),
    ("over_capacity", [0], limit("truck", "capacity", 8000, 7999)),
    ("over_max_load", [0, 1], limit("order", "max_load", 8000, 7999)),
    ("truck_too_large", [0, 1], limit("order", "max_truck_capacity", 8000, 7999)),
    (
        "missing_feature",
        [1],
        plans(
            [FIRST],
            PLAN,
            day({"requires": {"belt"}, "allow_partial": True}, {"features": {"belt", "chute"}}),
        ),
    ),
    ("truck_out_of_service", [0], limit("truck", "out_of_service", False, True)),
    ("plant_not_allowed", [0, 1], limit("order", "plants", {P}, {Q})),
    (
        "wrong_mix",
        [0, 1],
        days(*(day({"mix": mix}, plant={"mixes": {"C30"}}) for mix in ("C30", "C50"))),
    ),
    ("no_road", [0, 1], closed("out", P, A)),
    ("no_road", [0], closed("back", A, Y, truck=FROM_YARD)),
    ("no_road", [0], closed("back", A, Q, then_b(150, Q))),
    ("no_road", [0], closed("between", Y, P, truck=FROM_YARD)),
    ("plant_closed", [0], limit("plant", "opens", 75 * MINUTE, 75 * MINUTE + 1)),
    ("plant_closed", [1], limit("plant", "closes", 95 * MINUTE, 95 * MINUTE - 1)),
    ("plant_downtime", [0], limit("plant", "downtime", [window(80, 90)], [window(80 - TICK, 90)])),
    ("plant_downtime", [1], limit("plant", "downtime", [window(80, 90)], [window(80, 90 + TICK)])),
    ("pour_before_arrival", [1], plans(PLAN, second(90 + TICK, 115))),
    ("pour_before_arrival", [0, 1], limit("order", "setup", 0, 1)),
    ("pour_before_arrival", [0, 1], limit("plant", "rate", 96_000, 95_999, load_seconds=0)),
    ("truck_wait", [1], limit("order", "max_truck_wait", 300, 299, second(85, 115))),
    ("too_old", [0, 1], limit("order", "max_age", 40 * MINUTE, 40 * MINUTE - 1)),
    ("early_start", [0], limit("order", "start", 100 * MINUTE, 100 * MINUTE + 1)),
    ("late_start", [0], limit("order", "latest_start", 100 * MINUTE, 100 * MINUTE - 1, start=0)),
    ("late_finish", [1], limit("order", "finish_by", 130 * MINUTE, 130 * MINUTE - 1)),
    ("pour_too_soon", [1], plans(second(85, 115), second(85, 115 - TICK))),
    ("pour_too_soon", [1], limit("order", "min_gap", 0, 1)),
    ("pour_too_soon", [1], limit("order", "spacing", 15 * MINUTE, 15 * MINUTE + 1)),
    ("pour_too_soon", [1], limit("order", "rate", 32_000, 31_999)),
    ("pour_too_soon", [1], limit("order", "unload_seconds", 900, 901, rate=1000)),
    ("pour_too_soon", [1], limit("truck", "unload_seconds", 900, 901)),
    ("cold_joint", [1], limit("order", "max_gap", 300, 299, second(95, 120))),
    ("cold_joint", [1], plans(second(120, 145), second(120, 145 + TICK))),
    ("cold_joint", [1], plans(second(99, 170), second(99, 170 + TICK), day({"spacing": 2400}))),
    ("over_delivered", [1], limit("order", "volume", 16_000, 15_999)),
    ("incomplete_order", [1], limit("order", "volume", 16_000, 16_001)),
    ("incomplete_order", [0], limit("order", "allow_partial", True, False, [FIRST])),
    ("mixed_plants", [1], limit("order", "single_plant", False, True, second(80, 115, plant=Q))),
    ("bay_overlap", [1], plans(second(80, 115), second(80 - TICK, 115))),
    ("bay_overlap", [2], limit("plant", "bays", 3, 2, [*second(76, 115), trip(B, 2, 79, 104)])),
    ("bay_overlap", [1], limit("plant", "load_seconds", 0, 1, second(75, 115))),
    ("before_shift", [0], limit("truck", "available_from", 75 * MINUTE, 75 * MINUTE + 1)),
    ("before_shift", [0], limit("truck", "available_from", 4020, 4021, start=Y)),
    ("before_shift", [0], limit("truck", "heading", Heading(P, 0, 4500), Heading(P, 0, 4501))),
    ("before_shift", [0], days(*(day(truck=FROM_YARD, now=now) for now in (4020, 4021)))),
    ("after_shift", [0], limit("truck", "available_until", 140 * MINUTE, 140 * MINUTE - 1)),
    ("after_shift", [0], limit("truck", "available_until", 9300, 9299, start=Y)),
    ("after_shift", [0], limit("truck", "available_until", 9000, 8999, start=Y, end=Q)),
    ("truck_overlap", [2], plans(then_b(140), then_b(140 - TICK))),
    ("truck_overlap", [2], plans(then_b(150, Q), then_b(150 - TICK, Q))),
    ("truck_overlap", [2], limit("order", "wash", 0, 1, then_b(140))),
    ("short_buffer", [2], days(day(buffer=300), day(buffer=301), then_b(145))),
    ("truck_downtime", [0], limit("truck", "downtime", [window(0, 75)], [window(0, 75 + TICK)])),
    ("truck_downtime", [0], limit("truck", "downtime", [window(140, 150)], [window(139, 150)])),
    ("load_in_past", [0], days(day(now=75 * MINUTE), day(now=75 * MINUTE + 1))),
    (
        "drive_in_past",
        [2],
        days(*(day(locks=RETURNED_TO_P, now=now) for now in (8880, 8881)), then_b(160, Q)),
    ),
    ("locked_trip_changed", [None], plans(PLAN, second(89, 115), day(locks=(lock(SECOND),)))),
]

PLUS = (*PLAN, trip(A, 2, 105, 130, volume=4))
UNEVEN = [trip(A, 0, 75, 100), trip(A, 1, 90, 115, volume=5), trip(A, 2, 105, 130, volume=3)]
BREAKS = {"break_seconds": 20, "start_seconds": 10, "end_seconds": 15}
NO_WAY_OUT = [("between", Y, P), ("between", Y, Q)]

# Truck 0 works from 75 to 140, or with B until 240. A pump is at A from 55 to 160.
RULES += [
    ("before_shift", [0], shift("start_seconds", 10, 10 + TICK, truck={"available_from": 3900})),
    (
        "before_shift",
        [0],
        days(*(day(truck=FROM_YARD | work(start_seconds=10), now=now) for now in (3420, 3421))),
    ),
    ("after_shift", [0], shift("end_seconds", 15, 15 + TICK, truck={"available_until": 9300})),
    ("long_shift", [0], shift("max_shift", 90, 90 - TICK, start_seconds=10, end_seconds=15)),
    ("long_shift", [0], shift("max_shift", 88, 88 - TICK, truck=FROM_YARD)),
    ("long_shift", [2], shift("max_shift", 165, 165 - TICK, then_b(170))),
    ("no_break", [0], shift("break_after", 90, 90 - TICK, **BREAKS)),
    (
        "no_break",
        [0],
        shift("break_after", 75, 75 - TICK, then_b(170), **BREAKS | {"end_seconds": 0}),
    ),
    ("no_break", [2], shift("break_after", 95, 95 - TICK, then_b(160), **BREAKS)),
    ("no_break", [2], shift("break_seconds", 20, 20 + TICK, then_b(160), break_after=100)),
    ("pour_before_arrival", [0, 1], limit("plant", "prepare_seconds", 0, 1)),
    ("under_min_load", [2], days(day(min_load=3000), day(min_load=3001), UNEVEN)),
    (
        "under_min_load",
        [0, 1],
        days(day(min_load=16_001), day(min_load=16_000)),
    ),
    (
        "under_min_load",
        [2],
        days(*(day({"plus_volume": 4000}, min_load=least) for least in (4000, 4001)), PLUS),
    ),
    ("over_delivered", [2], limit("order", "plus_volume", 4000, 3999, PLUS)),
    ("withdrawn_order", [0], limit("order", "withdrawn", False, True)),
    ("pour_too_soon", [2], plans(b_at(130), b_at(130 - TICK), follows())),
    ("pour_too_soon", [2], plans(b_at(130), [*PLAN, trip(B, 2, 25, 50)], follows())),
    ("cold_joint", [2], plans(b_at(160), b_at(160 + TICK), follows())),
    ("cold_joint", [2], days(follows(max_gap=300), follows(max_gap=299), b_at(135))),
    (
        "follows_unserved",
        [2],
        days(*(follows(volume=v, allow_partial=True) for v in (16_000, 16_001)), b_at(130)),
    ),
    ("follows_unserved", [0], plans([], [trip(B, 2, 105, 130)], follows())),
    ("no_pump", [0], [(pumped_day(), PLAN, jobs) for jobs in ([PumpJob(0, A)], [])]),
    ("no_pump", [0], with_jobs(days(*(pumped_day(order={"pump": n}) for n in (0, 1))))),
    (
        "no_pump",
        [2],
        [
            (pumped_day(other={"after": A}), b_at(130), [PumpJob(0, A), PumpJob(second_pump, B)])
            for second_pump in (0, 1)
        ],
    ),
    ("pump_too_short", [0], pump("reach", 24_000, 23_999)),
    (
        "pump_too_short",
        [2],
        with_jobs(
            days(*(pumped_day(other={"after": A, "pump_reach": r}) for r in (0, 24_001)), b_at(130))
        ),
    ),
    ("pump_overlap", [2], with_jobs(plans(b_at(250), b_at(250 - TICK), pumped_day()), 0, 0)),
    ("pump_overlap", [0], pump("heading", PumpHeading(B, 600), PumpHeading(B, 601))),
    ("pump_unavailable", [0], pump("out_of_service", False, True)),
    ("pump_unavailable", [0], pump("available_from", 55 * MINUTE, 55 * MINUTE + 1)),
    ("pump_unavailable", [0], pump("available_from", 27 * MINUTE, 27 * MINUTE + 1, start=Y)),
    ("pump_unavailable", [0], with_jobs(days(*(pumped_day(now=now) for now in (3300, 3301))))),
    ("pump_unavailable", [0], pump("available_until", 160 * MINUTE, 160 * MINUTE - 1)),
    ("pump_unavailable", [0], pump("available_until", 200 * MINUTE, 200 * MINUTE - 1, start=Y)),
    ("pump_unavailable", [0], pump("downtime", [window(0, 55)], [window(0, 55 + TICK)])),
    ("pump_unavailable", [0], pump("downtime", [window(160, 170)], [window(160 - TICK, 170)])),
    (
        "pump_unavailable",
        [0],
        pump("available_from", 12 * MINUTE, 12 * MINUTE + 1, start=Y, downtime=[window(40, 50)]),
    ),
    (
        "pump_unavailable",
        [0],
        pump(
            "available_until", 220 * MINUTE, 220 * MINUTE - 1, start=Y, downtime=[window(170, 180)]
        ),
    ),
    (
        "no_road",
        [0],
        with_jobs(days(*(pumped_day(FROM_YARD, closed=NO_WAY_OUT[:n]) for n in (1, 2)))),
    ),
]


@pytest.mark.parametrize(("code", "blamed", "cases"), RULES, ids=[rule[0] for rule in RULES])
def test_a_rule_holds_at_its_limit_and_breaks_past_it(code, blamed, cases):
    kept, broken = (check(*case) for case in cases)
    assert kept.violations == []
    assert [(found.code, found.trip) for found in broken.violations] == [(code, t) for t in blamed]


def test_every_code_in_the_checker_is_broken_here():
    source = "".join(p.read_text() for p in Path(solvers.checker.__file__).parent.glob("*.py"))
    codes = set(re.findall(r'(?:yield |\badd(?:_late)?\(\s*|Violation\()"([a-z_]+)"', source))
    assert codes == {code for code, _, _ in RULES}


def test_smaller_loads_than_a_truck_holds_are_accepted():
    loads = [trip(A, 0, 75, 100, volume=6), trip(A, 1, 90, 115, volume=5)]
    assert check(day(), [*loads, trip(A, 2, 105, 130, volume=5)]).valid


def test_trips_may_be_listed_in_any_order():
    assert check(day(), then_b(140)[::-1]).valid


def test_one_truck_pours_while_another_sets_up_and_washes():
    plan = [trip(A, 0, 65, 100), trip(A, 1, 80, 115)]
    assert check(day({"setup": 10 * MINUTE, "wash": 10 * MINUTE}), plan).valid


def test_a_message_gives_the_numbers():
    (found,) = check(day({"max_gap": 5 * MINUTE}), second(97.5, 122.5)).violations
    assert found.message == (
        "Order A has a cold joint: 8 minutes pass before load 2, and the limit is 5 minutes."
    )


def test_a_rule_that_a_locked_trip_breaks_is_only_a_warning():
    verdict = check(day(truck={"capacity": 6000}, locks=(lock(FIRST),)), PLAN)
    assert verdict.valid
    assert [(found.code, found.trip) for found in verdict.warnings] == [("over_capacity", 0)]


def test_a_free_trip_that_clashes_with_a_locked_one_takes_the_blame():
    locked = trip(A, 1, 76, 115)
    verdict = check(day(locks=(lock(locked),)), [FIRST, locked])
    assert [(found.code, found.trip) for found in verdict.violations] == [("bay_overlap", 0)]


def test_finishing_a_begun_pour_ranks_before_any_cost():
    problem = day(locks=(lock(FIRST),))
    whole, jointed, dropped = (check(problem, p) for p in (PLAN, second(900, 925), [FIRST]))
    assert [found.code for found in jointed.warnings] == ["cold_joint"]
    assert jointed.valid and dropped.valid
    assert whole.rank < jointed.rank < dropped.rank
