import numpy as np
import pytest

from solvers.derived.lead_tables import NO_LEAD, lead_times, least_leads
from solvers.derived.times import lead_time
from tests.random_problems import random_problem


@pytest.mark.parametrize("seed", range(8))
def test_the_tables_agree_with_the_lead_time_of_one_load(seed):
    problem = random_problem(seed, plants=3)
    plants = range(len(problem.plants))
    loads = [(order, volume) for order in range(len(problem.orders)) for volume in (7000, 500)]
    expected = [[lead_time(problem, plant, *load) for plant in plants] for load in loads]
    assert lead_times(problem, *np.array(loads).T).tolist() == expected
    assert least_leads(problem).tolist() == [
        [lead_time(problem, plant, order, 0) if plant in own else NO_LEAD for plant in plants]
        for order, own in enumerate(problem.suppliers)
    ]
