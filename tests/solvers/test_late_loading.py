from random import Random

import pytest

from solvers.checker import check
from solvers.late_loading import load_late
from tests.solvers.small_plans import MINUTE, A, B, P, Q, day, lock, trip, window

EARLY = trip(A, 0, 40, 100)


def loadings(problem, trips):
    return [moved.load_start / MINUTE for moved in load_late(problem, trips)]


@pytest.mark.parametrize(
    ("problem", "load_start"),
    [
        (day(), 75),
        (day({"setup": 10 * MINUTE}), 65),
        (day(plant={"closes": 60 * MINUTE}), 55),
        (day(plant={"downtime": (window(60, 70), window(73, 90))}), 55),
        (day(locks=(lock(EARLY),)), 40),
    ],
    ids=["free", "setup", "closing", "downtime", "locked"],
)
def test_a_loading_moves_as_late_as_it_can(problem, load_start):
    assert loadings(problem, [EARLY]) == [load_start]


@pytest.mark.parametrize(
    ("plant", "starts"),
    [({}, [65, 70, 75]), ({"bays": 2}, [70, 75, 75]), ({"load_seconds": 0}, [80, 80, 80])],
)
def test_loadings_for_one_moment_queue_for_the_bays(plant, starts):
    trips = [trip(A, truck, 40 + 5 * truck, 100) for truck in range(3)]
    assert sorted(loadings(day(plant=plant), trips)) == starts


def test_a_loading_passes_one_that_cannot_move():
    assert loadings(day(), [EARLY, trip(B, 1, 50, 75)]) == [75, 50]


def random_plan(rng):
    """A and B poured at about the same time, and loaded up to 40 minutes too soon."""
    pours = [(A, 100), (A, 115 + rng.randint(0, 5)), (B, rng.randint(90, 125))]
    return [
        trip(order, truck, pour - 35 - rng.randint(0, 40), pour, rng.choice([P, P, P, Q]))
        for truck, (order, pour) in enumerate(pours)
    ]


def test_a_valid_plan_stays_valid_and_no_loading_could_be_later():
    rng, tried = Random(0), 0
    while tried < 40:
        down = rng.randint(50, 95)
        problem = day(plant={"bays": rng.randint(1, 2), "downtime": (window(down, down + 7),)})
        plan = random_plan(rng)
        if not check(problem, plan).valid:
            continue
        tried += 1
        late = load_late(problem, plan)
        assert check(problem, late).valid
        for index, (old, new) in enumerate(zip(plan, late, strict=True)):
            assert new.load_start >= old.load_start
            assert new._replace(load_start=old.load_start) == old
            for later in range(new.load_start + MINUTE, new.pour_start - 20 * MINUTE, MINUTE):
                moved = [*late[:index], new._replace(load_start=later), *late[index + 1 :]]
                assert not check(problem, moved).valid
