import os
from pathlib import Path

import pytest

from benchmarks.cases import Case
from solvers.engines.papers.mip import engine
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.solvers.engines.small_days import MASOUD_1, day, order

SHARED = os.environ.get("POURPLAN_SHARED")


def run(problem, stop=None):
    result = solve(problem, stop or Stop(300), engine="mip", options=Options(threads=1))
    assert result.rejected == ()
    return result


def test_it_proves_masouds_first_instance():
    result = run(MASOUD_1)
    assert (result.cost, result.optimal) == (195, True)


@pytest.mark.skipif(not SHARED, reason="POURPLAN_SHARED is not set")
def test_it_proves_kinables_instance():
    result = run(Case(Path(SHARED, "cdplib", "A_2_10_3.rmc")).day().problem)
    assert (result.verdict.totals.served_volume, result.optimal) == (220_000, True)


def test_a_day_too_large_for_one_model_gets_a_plan_and_no_proof(monkeypatch):
    monkeypatch.setattr(engine, "MOST_CHOICES", 3)
    result = run(day([order(20)] * 3, [10, 15, 20], trucks=2), Stop(300, iterations=4))
    assert result.verdict.totals.unserved_volume == 0
    assert result.lower_bound < result.cost
