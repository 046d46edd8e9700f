import asyncio

import pytest

from app.fair_queuing import MOST_WAITING, Busy, FairSemaphore, Flow


class Calls:
    """Each call holds its slot until it is ended."""

    def __init__(self, slots, spare):
        self.slots, self.tasks, self.begun = FairSemaphore(slots, spare), {}, []

    async def start(self, *names):
        """A name's first letter is its tenant, and a "!" marks another kind of call."""

        async def call(name):
            async with self.slots.slot(Flow(name[0], "!" * ("!" in name))):
                self.begun.append(name)
                await asyncio.Future()

        self.tasks |= {name: asyncio.create_task(call(name)) for name in names}
        await self.settle()

    async def end(self, name):
        self.tasks[name].cancel()
        await self.settle()

    async def settle(self):
        for _ in range(5):
            await asyncio.sleep(0)


def test_tenants_take_turns_whoever_came_first():
    async def scene():
        calls = Calls(1, spare=0)
        await calls.start("a1", "a2", "a3", "a4", "b1", "b2", "c1")
        for _ in range(6):
            await calls.end(calls.begun[-1])
        return calls.begun

    assert asyncio.run(scene()) == ["a1", "b1", "c1", "a2", "b2", "a3", "a4"]


def test_spare_slots_are_for_those_that_have_nothing_running():
    async def scene():
        calls = Calls(2, spare=3)
        await calls.start("a1", "a2", "a3", "b1", "b2", "a!1", "a!2")
        return calls.begun

    assert asyncio.run(scene()) == ["a1", "a2", "b1", "a!1"]


def test_a_call_that_is_given_up_while_it_waits_never_takes_a_slot():
    async def scene():
        calls = Calls(1, spare=0)
        await calls.start("a1", "a2", "a3")
        await calls.end("a2")
        await calls.end("a1")
        return calls.begun

    assert asyncio.run(scene()) == ["a1", "a3"]


def test_only_the_tenant_with_too_many_waiting_is_turned_away():
    async def scene():
        calls = Calls(1, spare=0)
        await calls.start(*(f"a{n}" for n in range(MOST_WAITING + 1)), "a-more", "b1")
        with pytest.raises(Busy):
            await calls.tasks["a-more"]
        assert not calls.tasks["b1"].done()

    asyncio.run(scene())
