"""The search and the bounds against the exhaustive optimum of tiny days with a producer's rules."""

from functools import cache

import pytest

from solvers.bounds.quick import quick_bound
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.exhaustive import live_case, optimum, tiny_producer_case
from tests.exhaustive.producer_days import RULES
from tests.solvers.engines.search.days import searched

SEEDS = range(2 * len(RULES))
SLACK = 1e-3


@cache
def search_result(seed):
    return searched(tiny_producer_case(seed)[0], 20_000)


def assert_true_bounds(problem, best):
    result = solve(problem, Stop(1, iterations=300), options=Options(threads=1))
    assert result.rejected == ()
    assert quick_bound(problem) <= best.cost + SLACK
    assert (result.lower_bound or 0) <= best.cost + SLACK
    if result.optimal:
        assert result.verdict.rank <= (0, 0, best.score + SLACK)


@pytest.mark.parametrize("seed", SEEDS)
def test_its_plan_is_valid_and_beats_the_optimum_only_by_fitted_loads(seed):
    problem, best = tiny_producer_case(seed)
    verdict = search_result(seed).verdict
    assert verdict.valid
    assert problem.fitted or verdict.rank >= (0, 0, best.score - SLACK)


def test_it_finds_the_optimum_of_nearly_every_day():
    def is_missed(seed):
        best = tiny_producer_case(seed)[1]
        return search_result(seed).verdict.rank > (0, 0, best.score + 0.001 * best.cost + SLACK)

    missed = list(filter(is_missed, SEEDS))
    assert len(missed) <= 2, missed


@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_and_no_proof_is_above_the_optimum(seed):
    assert_true_bounds(*tiny_producer_case(seed))


@pytest.mark.parametrize("seed", range(8))
def test_nor_above_the_optimum_that_fits_the_loads_of_a_begun_pour(seed):
    problem, _ = live_case(seed)
    assert_true_bounds(problem, optimum(problem, fits_begun=True))
