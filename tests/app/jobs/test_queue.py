import asyncio

import pytest
from procrastinate.exceptions import ConnectorException

from app.jobs.queue import suppress_outages


def test_a_cancellation_that_the_driver_turns_into_its_own_error_still_ends_a_loop():
    iterations = []

    async def listen():
        while len(iterations) < 5:
            iterations.append(None)
            with suppress_outages():
                try:
                    await asyncio.sleep(0 if len(iterations) == 1 else 60)
                finally:
                    raise ConnectorException

    async def scene():
        listening = asyncio.create_task(listen())
        while len(iterations) < 2:
            await asyncio.sleep(0)
        listening.cancel()
        with pytest.raises(asyncio.CancelledError):
            await asyncio.wait_for(listening, 5)

    asyncio.run(scene())
    assert len(iterations) == 2
