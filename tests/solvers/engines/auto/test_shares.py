import math

import pytest

from solvers.engines.auto.shares import share_out


@pytest.mark.parametrize("limit", [0.1, 1, 10])
@pytest.mark.parametrize("loads", [1, 20, 170, 430, 4500])
def test_the_closing_search_keeps_nearly_all_of_a_short_run(limit, loads):
    shares = share_out(limit, loads)
    assert shares.opening + shares.proving < 0.07 * limit


def test_proving_gets_less_of_a_long_run_the_larger_the_day_is():
    small, middling, large, huge = (share_out(60, loads).proving for loads in (50, 170, 430, 4500))
    assert 45 > small > middling > large > huge == 0


def test_proving_ends_even_if_the_run_does_not():
    assert 0 < share_out(math.inf, 50).proving < math.inf


def test_the_bounds_borrow_a_thread_for_less_of_a_run_the_larger_the_day_is():
    small, large, huge = (share_out(10, loads) for loads in (50, 430, 4500))
    assert 10 > small.head_start + small.beside > large.head_start + large.beside > huge.beside == 0
