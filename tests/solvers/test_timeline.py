from dataclasses import replace

import pytest

from solvers.problem import Heading
from solvers.timeline import Drive, lay_out
from tests.solvers.small_plans import FIRST, MINUTE, SECOND, A, B, P, Q, Y, day, lock, trip


def delivery(problem, trips=(FIRST,), index=0):
    return lay_out(problem, trips).deliveries[index]


def drive(origin, destination, start, end, under_way=False):
    return Drive(origin, destination, start * MINUTE, end * MINUTE, under_way)


def test_every_time_follows_from_the_loading_and_the_pour():
    found = delivery(day({"setup": 2 * MINUTE, "wash": 6 * MINUTE}), [trip(A, 0, 70, 100)])
    times = found.load_end, found.arrive, found.ready, found.pour_end, found.wash_end
    assert [time / MINUTE for time in (*times, found.return_at)] == [75, 95, 97, 115, 121, 146]


def test_durations_at_a_rate_are_rounded_up_to_the_second():
    found = delivery(day({"rate": 7000}, plant={"load_seconds": 60, "rate": 70_000}))
    assert found.load_end - FIRST.load_start == 60 + 412
    assert found.pour_end - FIRST.pour_start == 4115


def test_pours_are_numbered_and_fall_due_in_pouring_order():
    timeline = lay_out(day({"min_gap": 2 * MINUTE}), [SECOND, FIRST])
    pours = [(pour.index, pour.sequence, pour.due / MINUTE) for pour in timeline.by_order[A]]
    assert pours == [(1, 1, 100), (0, 2, 117)]


@pytest.mark.parametrize(
    ("truck", "depot", "back"),
    [({}, P, 140), ({"start": Y}, Y, 155), ({"start": Y, "end": Q}, Q, 150), ({"end": Y}, Y, 155)],
)
def test_the_day_ends_at_the_end_else_the_start_else_the_last_plant(truck, depot, back):
    found = delivery(day(truck=truck))
    assert (found.return_to, found.return_at) == (depot, back * MINUTE)


def test_a_truck_goes_from_the_site_to_the_plant_of_its_next_trip():
    found = delivery(day(truck={"start": Y}), [FIRST, trip(B, 0, 200, 235, Q)])
    assert (found.return_to, found.return_at) == (Q, 150 * MINUTE)


def test_a_truck_leaves_its_start_just_in_time():
    assert delivery(day(truck={"start": Y})).drives_before == (drive(Y, P, 67, 75),)
    assert delivery(day(truck={"start": P})).drives_before == ()


def test_a_truck_that_has_set_out_for_another_plant_goes_there_first():
    truck = {"start": Y, "heading": Heading(Q, 30 * MINUTE, 40 * MINUTE)}
    drives = drive(Y, Q, 30, 40, under_way=True), drive(Q, P, 61, 75)
    assert delivery(day(truck=truck)).drives_before == drives


def test_a_locked_trip_keeps_its_own_times():
    delayed = replace(lock(FIRST), pour_end=130 * MINUTE, wash_end=133 * MINUTE)
    found = delivery(day(locks=(delayed,)))
    assert (found.pour_end, found.return_at) == (130 * MINUTE, 158 * MINUTE)


def test_a_truck_that_is_bound_for_one_depot_drives_on_from_there():
    problem = day(truck={"end": Y}, locks=(lock(FIRST, Q, 150),), now=160 * MINUTE)
    assert delivery(problem).drives_after == (drive(Q, Y, 160, 169),)
    onward = delivery(problem, [FIRST, trip(B, 0, 200, 225)], 1)
    assert onward.drives_before == (drive(Q, P, 186, 200),)
