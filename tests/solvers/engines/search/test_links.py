import pytest

from solvers.kernels.sequence.links import Links
from solvers.problem import NO_ROAD
from tests.solvers.engines.search.days import volume_day


@pytest.mark.parametrize("seed", range(40))
def test_no_visit_adds_less_than_the_shortest_detour(seed):
    problem = volume_day(seed)
    links = Links(problem, list(range(len(problem.orders))), problem.trucks)
    seconds, places = links.seconds.tolist(), range(len(links.seconds))
    detours = [
        seconds[origin][site] + seconds[site][end] - seconds[origin][end]
        for site in range(len(problem.orders))
        for origin in places
        for end in places
        if max(seconds[origin][site], seconds[site][end], seconds[origin][end]) < NO_ROAD
    ]
    assert links.shortest_detour() <= min(detours)
