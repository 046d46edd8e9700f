import asyncio

import pytest

from app.allocation.process import MOST_OPEN, Busy, allocate
from app.settings import Settings
from tests.random_problems import random_problem


def test_a_child_over_the_memory_limit_is_killed_before_it_answers():
    settings = Settings(max_solver_memory_mb=1)

    assert asyncio.run(allocate(random_problem(0), 60, settings)) is None


def test_one_request_too_many_is_turned_away():
    problem, settings = random_problem(0), Settings()

    async def crowd():
        others = [asyncio.create_task(allocate(problem, 60, settings)) for _ in range(MOST_OPEN)]
        await asyncio.sleep(0)
        with pytest.raises(Busy):
            await allocate(problem, 60, settings)
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)

    asyncio.run(crowd())
