"""The timetable kernel's own account of a producer's rules must agree with the checker's."""

from itertools import product
from random import Random

import pytest

from solvers.checker import check
from solvers.derived.pump_drives import pump_drives
from solvers.engines.search.chains import start_chains
from solvers.engines.search.salvage import pump_jobs_to_keep, salvage
from solvers.late_loading import load_late
from solvers.pump_tours import pump_drive, site_of
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
from tests.random_problems import PRODUCER_RULES, with_producer_rules
from tests.solvers.engines.search.days import (
    first_chain,
    full_day,
    producer_day,
    producer_day_in_traffic,
    searched,
    under_way,
    verdicts,
)

DAYS = pytest.mark.parametrize("make_day", [producer_day, producer_day_in_traffic])


@DAYS
def test_every_best_plan_is_valid_and_ranks_as_the_checker_says(make_day):
    for seed in range(150):
        problem = make_day(seed)
        for verdict, cost in verdicts(problem, first_chain(problem)):
            assert verdict.violations == [], seed
            assert cost == pytest.approx(verdict.rank[2], rel=1e-9, abs=1e-3), seed


@pytest.mark.parametrize("feature", PRODUCER_RULES)
def test_each_rule_holds_by_itself(feature):
    for seed in range(10):
        problem = with_producer_rules(full_day(seed), seed, features=[feature])
        for verdict, cost in verdicts(problem, first_chain(problem)):
            assert verdict.violations == [], seed
            assert cost == pytest.approx(verdict.rank[2], rel=1e-9, abs=1e-3), seed


@DAYS
def test_on_a_day_under_way_its_plans_are_valid_and_differ_by_what_the_checker_says(make_day):
    compared = 0
    for seed in range(150):
        morning = searched(make_day(seed), 200)
        if not morning.trips:
            continue
        problem = under_way(make_day(seed), morning, Random(seed))
        run = Run(problem, Stop(), Incumbent(problem), seed, Options(1), (), morning.pump_jobs)
        offsets = {}
        for verdict, cost in verdicts(problem, start_chains(run)[0]):
            assert verdict.violations == [], seed
            if verdict.rank[:2] == (0, 0) and cost < 1e8:
                offset = verdict.rank[2] - cost
                compared += "first" in offsets
                assert offset == pytest.approx(offsets.setdefault("first", offset), abs=1e-2), seed
    assert compared > 40


def test_loading_later_breaks_no_rule_and_costs_no_more():
    for seed in range(60):
        problem = producer_day(seed)
        chain = first_chain(problem)
        trips, jobs = chain.best_plan(), chain.best_pump_jobs()
        later = check(problem, load_late(problem, trips), jobs)
        assert later.valid, seed
        assert later.cost <= check(problem, trips, jobs).cost + 1e-6, seed


def test_a_search_goes_on_from_the_plan_and_the_pumps_it_is_given():
    for seed in range(40):
        problem = producer_day(seed)
        best = searched(problem, 500)
        run = Run(problem, Stop(), Incumbent(problem), 1, Options(1), best.trips, best.pump_jobs)
        first = start_chains(run)[0]
        assert sorted(salvage(problem, best.trips, best.pump_jobs)) == sorted(best.trips), seed
        assert set(pump_jobs_to_keep(problem, best.pump_jobs)) <= set(first.best_pump_jobs()), seed


def test_the_same_seed_threads_and_iterations_give_the_same_plan_and_pumps():
    for seed in range(5):
        problem = with_producer_rules(full_day(seed), seed, features=PRODUCER_RULES)
        first, second = (searched(problem, 600, seed, threads=2) for _ in range(2))
        assert (first.trips, first.pump_jobs) == (second.trips, second.pump_jobs)


def test_the_table_of_the_pumps_drives_is_what_the_checker_reads():
    for seed in range(30):
        problem = with_producer_rules(full_day(seed), seed, features=["pumps"])
        depots, sites = [*range(site_of(problem, 0))], [*range(len(problem.orders))]
        places = [*depots, *(site_of(problem, site) for site in sites)]
        expected = [pump_drive(problem, *ends) for ends in product(places, repeat=2)]
        assert pump_drives(problem, depots, sites).flatten().tolist() == expected
