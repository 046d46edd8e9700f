"""Threads that anneal one plan together."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from solvers.checker import check
from solvers.engines.search.chains import start_chains
from solvers.kernels.timetable import chain as timetable
from solvers.kernels.timetable.sharing import LOG_LENGTH, WRITTEN
from solvers.kernels.timetable.state import trips_in
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
from tests.solvers.engines.search.days import full_day, producer_day, producer_day_in_traffic


@pytest.fixture(autouse=True)
def small_days_share(monkeypatch):
    """Their moves meet far more often than those of a large day."""
    monkeypatch.setattr(timetable, "FEWEST_LOADS_TO_SHARE", 0)


def chains_of(problem, threads):
    return start_chains(Run(problem, Stop(), Incumbent(problem), options=Options(threads)))


def plan_of(chain):
    trips = chain.search.trips
    return trips_in(trips[trips["attached"]])


@pytest.mark.parametrize("make_day", [full_day, producer_day, producer_day_in_traffic])
def test_they_end_on_one_valid_plan_that_costs_what_each_says(make_day):
    shared = 0
    for seed in range(16):
        problem = make_day(seed)
        chains = chains_of(problem, 3)
        if not chains[0].join(chains):
            assert problem.pumped
            continue
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(lambda chain: chain.advance(1500, 3.0), chains))
        shared += chains[0].search.marks[WRITTEN] > 0
        for chain in chains:
            chain.leave()
            assert plan_of(chain) == plan_of(chains[0]), seed
            for plan, cost in (plan_of(chain), chain.cost), (chain.best_plan(), chain.best_cost):
                verdict = check(problem, plan)
                assert verdict.violations == [], seed
                assert cost == pytest.approx(verdict.rank[2], rel=1e-8, abs=1e-2), seed
    assert shared > 4


def test_one_that_stands_still_holds_the_others_up_before_it_misses_a_move():
    problem = full_day(0)
    working, resting = chains = chains_of(problem, 2)
    assert working.join(chains)
    working.advance(80_000, 50.0)
    assert LOG_LENGTH - 200 < working.search.marks[WRITTEN] <= LOG_LENGTH
    resting.leave()
    assert plan_of(resting) == plan_of(working)
