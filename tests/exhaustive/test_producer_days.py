"""The exhaustive search and the checker are two readings of a producer's rules, and must agree."""

from dataclasses import replace

import pytest

from solvers.checker import check
from tests.exhaustive import optimum, tiny_producer_case
from tests.exhaustive.producer_days import RULES

SEEDS = range(2 * len(RULES))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_passes_the_checker_at_the_same_cost_and_rank(seed):
    problem, best = tiny_producer_case(seed)
    verdict = check(problem, best.trips, best.pump_jobs)
    assert (verdict.violations, verdict.warnings) == ([], [])
    assert (verdict.cost, verdict.rank) == (best.cost, (0, 0, best.score))


def test_tentative_loads_take_no_volume_from_a_firm_order():
    def firm_volume(problem, best):
        return [
            min(order.volume, sum(trip.volume for trip in best.trips if trip.order == index))
            for index, order in enumerate(problem.orders)
            if not order.will_call
        ]

    cases = [tiny_producer_case(seed) for seed in SEEDS]
    tentative = [
        (p, best) for p, best in cases if any(o.will_call or o.plus_volume for o in p.orders)
    ]
    assert len(tentative) >= 5
    for problem, best in tentative:
        firm = (
            replace(o, plus_volume=0, withdrawn=o.withdrawn or o.will_call) for o in problem.orders
        )
        alone = optimum(replace(problem, orders=tuple(firm)))
        assert sum(firm_volume(problem, best)) >= sum(firm_volume(problem, alone))
