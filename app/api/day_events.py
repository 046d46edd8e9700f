"""Takes a call's events into a day's log."""

from __future__ import annotations

import asyncio
from collections.abc import Mapping
from dataclasses import replace
from uuid import UUID
from weakref import WeakValueDictionary

from app.api.days import TenantDays, found
from app.api.errors import RETRY_SOON, ApiError
from app.api.routing import Routing
from app.api.work import Work
from app.conversion.routed import Drives, Unrouted, json_with_drives
from app.days.batch import IdInUse, Sent, sender_ids, without_repeats
from app.days.full_intake import FullIntake
from app.days.intake import Intake, is_light
from app.days.unrouted import lacking_drives
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.storage.day_records import DayHead, DayState, Settled
from app.storage.day_rows import DayRow, head_of, state_of, whole_head_of

MOST_TRIES = 20
FIRST_PLAN_SECONDS = 30.0
"""How long events that may name a trip wait for a new day's first plan."""

_turns: WeakValueDictionary[UUID, asyncio.Lock] = WeakValueDictionary()


class _Outdated(Exception):
    """The events were checked against a day that has since changed in a way that counts."""


class Posting:
    def __init__(
        self,
        days: TenantDays,
        work: Work,
        roads: Routing,
        limits: Limits,
        day_id: UUID,
        batch: list[Sent],
        versions: set[int] | None,
    ) -> None:
        """`versions` are those at which the sender wants the day to be, if it says."""
        self._days, self._work, self._roads, self._limits = days, work, roads, limits
        self._day_id, self._batch, self._versions = day_id, batch, versions
        self._ids, self._had_plan = sender_ids(batch), False

    async def run(self) -> DayRow:
        try:
            return await self._post()
        except InvalidInput:
            names_trips = any("trip" in sent.json for sent in self._batch)
            if self._had_plan or not names_trips:
                raise
        has_plan = self._days.wait(
            self._day_id, FIRST_PLAN_SECONDS, lambda day: day.plan_version > 0
        )
        await self._work.while_connected(has_plan)
        return await self._post()

    async def _post(self) -> DayRow:
        if is_light(self._batch):
            return found(await self._days.queries.append(self._day_id, self._ids, self._settle))
        # Calls to this API take turns, so only one to another API can make a call try again.
        async with _turns.setdefault(self._day_id, asyncio.Lock()):
            for _ in range(MOST_TRIES):
                try:
                    return await self._check_and_post()
                except _Outdated:
                    continue
        raise ApiError(503, "The day changed each time that these events were checked.", RETRY_SOON)

    def _new_events(self, day: DayRow, known: Mapping[str, str]) -> list[Sent]:
        """A repeat is answered as the first call was, though that has moved the day on."""
        self._had_plan = day.plan_version > 0
        try:
            new = without_repeats(self._batch, known)
        except IdInUse as error:
            raise ApiError(409, str(error)) from None
        if new and self._versions is not None and day.version not in self._versions:
            raise ApiError(412, f"The day has moved on to version {day.version}.")
        return new

    def _settle(self, day: DayRow, known: Mapping[str, str]) -> Settled:
        return Intake(head_of(day), self._limits).settle(self._new_events(day, known))

    async def _check_and_post(self) -> DayRow:
        """The check takes too long to hold the day's row, for which tickets would wait."""
        queries = self._days.queries
        seen = found(await queries.whole_with_times(self._day_id))
        new = self._new_events(seen, await queries.fingerprints(self._day_id, self._ids))
        if not new:
            return await self._days.row(self._day_id)
        state = state_of(seen)
        size = len(state.request) + len(state.plan or "") + sum(len(sent.json) for sent in new)
        settled = await self._roads.by_size(
            size * len(new), _settle_in_full, whole_head_of(seen), state, new, self._limits
        )

        def confirm(day: DayRow, known: Mapping[str, str]) -> Settled:
            is_same = len(self._new_events(day, known)) == len(new)
            is_same &= day.amended_version == seen.amended_version
            has_room = day.version + len(new) <= self._limits.day_events
            if not (is_same and has_room and settled.holds_at in (None, day.version)):
                raise _Outdated
            return settled

        return found(await queries.append(self._day_id, self._ids, confirm))


def _settle_in_full(
    head: DayHead, state: DayState, batch: list[Sent], limits: Limits, routed: Drives | None
) -> Settled:
    """The router's times are stored with the events, so that the day is planned without it."""
    state = replace(state, request=json_with_drives(state.request, routed))
    try:
        settled = FullIntake(head, state, limits).settle(batch)
    except Unrouted as lack:
        others = lacking_drives(state, batch, limits) if len(batch) > 1 else ()
        raise Unrouted(list(dict.fromkeys([*lack.pairs, *others]))) from None
    return settled if routed is None else replace(settled, request=state.request)
