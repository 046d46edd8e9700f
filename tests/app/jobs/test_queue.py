import asyncio

import pytest
from procrastinate.exceptions import ConnectorException

from app.jobs.queue import outlasting_outages


def test_a_cancellation_that_the_driver_turns_into_its_own_error_still_ends_a_loop():
    turns = []

    async def listen():
        while len(turns) < 5:
            turns.append(None)
            with outlasting_outages():
                try:
                    await asyncio.sleep(0 if len(turns) == 1 else 60)
                finally:
                    raise ConnectorException

    async def scene():
        listening = asyncio.create_task(listen())
        while len(turns) < 2:
            await asyncio.sleep(0)
        listening.cancel()
        with pytest.raises(asyncio.CancelledError):
            await asyncio.wait_for(listening, 5)

    asyncio.run(scene())
    assert len(turns) == 2
