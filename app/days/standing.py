"""A day's request as it stands: the one that it opened with, and the events that amend it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import inf

from app.conversion.clock import Clock
from app.conversion.resolver import clock_for
from app.days.effects import Amendment, Down, Effect, Up
from app.live.draft import Draft
from app.live.progress import Data
from app.schemas.live import ReplanRequest
from app.schemas.request import PlanRequest
from app.schemas.resources import WITHDRAWN

_OF_A_PLAN = ("now", "locked_trips", "previous_trips", "previous_pump_jobs")
"""Fields of the first request that each re-plan writes anew."""


@dataclass(frozen=True, slots=True)
class _Opened:
    request: PlanRequest
    clock: Clock


class Standing:
    def __init__(self, request: PlanRequest, effects: Iterable[Effect], now: int | None) -> None:
        """`effects` are those that count, in the order in which they happened."""
        clock = clock_for(request)
        self.clock = replace(clock, origin=0)
        """It counts Unix time."""
        self.draft = Draft(_Opened(request, clock), ReplanRequest())
        for name in _OF_A_PLAN:
            self.draft.fields.pop(name, None)
        self.outages: list[Down] = []
        """Each ends when its truck or plant came back, if that is known."""
        self.restated: dict[tuple[str, str], int] = {}
        """By order and field, when that last changed."""
        self._pauses: defaultdict[tuple[str, str], list[list[float]]] = defaultdict(list)
        for effect in effects:
            match effect:
                case Amendment():
                    self._amend(effect)
                case Down() | Up() if effect.id in self.draft.items[effect.resource]:
                    self._end_outages(effect)
                    if isinstance(effect, Down):
                        self.outages.append(replace(effect))
                    else:
                        self._bring_back(effect)
        for outage in self.outages:
            self._write(outage, now)

    def is_paused(self, name: str, id: str, moment: int) -> bool:
        """Whether an event had that order, truck or plant out of use then."""
        return any(start <= moment < end for start, end in self._pauses.get((name, id), ()))

    def _amend(self, amendment: Amendment) -> None:
        items, changes = self.draft.items, amendment.changes
        before = {o["id"]: items["orders"].get(o["id"], {}) for o in changes.get("orders", ())}
        self.draft.merge(changes)
        for change in changes.get("orders", ()):
            old, order = before[change["id"]], items["orders"][change["id"]]
            for field in ("start", "volume"):
                if old.get(field) != order.get(field):
                    self.restated[order["id"], field] = amendment.at
            if "latest_start" not in change:
                self._slide_latest_start(old, order)
            self._note("orders", order["id"], order.get("status") in WITHDRAWN, amendment.at)
        for change in changes.get("trucks", ()):
            is_out = bool(items["trucks"][change["id"]].get("out_of_service"))
            self._note("trucks", change["id"], is_out, amendment.at)

    def _slide_latest_start(self, old: Data, order: Data) -> None:
        """An order that is put off past its `latest_start` keeps the leeway that it had."""
        with suppress(KeyError, TypeError, ValueError):
            latest = self.clock.seconds(order["latest_start"])
            if (start := self.clock.seconds(order["start"])) > latest:
                leeway = max(0, latest - self.clock.seconds(old["start"]))
                order["latest_start"] = self.clock.iso(start + leeway)

    def _note(self, name: str, id: str, is_paused: bool, at: int) -> None:
        pauses = self._pauses[name, id]
        was_paused = bool(pauses) and pauses[-1][1] == inf
        if is_paused and not was_paused:
            pauses.append([at, inf])
        elif was_paused and not is_paused:
            pauses[-1][1] = at

    def _end_outages(self, news: Down | Up) -> None:
        for outage in self.outages:
            if (outage.resource, outage.id) == (news.resource, news.id):
                outage.until = news.at if outage.until is None else min(outage.until, news.at)

    def _bring_back(self, up: Up) -> None:
        """It also ends what the request states, which the dispatcher cannot tell from an event."""
        item, seconds = self.draft.items[up.resource][up.id], self.clock.seconds
        item.pop("out_of_service", None)
        self._note(up.resource, up.id, False, up.at)
        if "downtime" in item:
            item["downtime"] = [
                window | {"end": self.clock.iso(up.at)}
                if seconds(window["start"]) <= up.at < seconds(window["end"])
                else window
                for window in item["downtime"]
            ]

    def _write(self, outage: Down, now: int | None) -> None:
        item, iso = self.draft.items[outage.resource][outage.id], self.clock.iso
        end = inf if outage.until is None else outage.until
        self._pauses[outage.resource, outage.id].append([outage.at, end])
        if outage.until is not None:
            if outage.until > outage.at:
                window = {"start": iso(outage.at), "end": iso(outage.until)}
                item["downtime"] = [*item.get("downtime", ()), window]
        elif outage.resource == "plants":
            self._close(item, "opens", "closes", outage.at)
        elif now is None or outage.at <= now:
            item["out_of_service"] = True
        else:
            self._close(item, "available_from", "available_until", outage.at)

    def _close(self, item: Data, opens: str, closes: str, at: int) -> None:
        if item.get(closes):
            at = min(at, self.clock.seconds(item[closes]))
        if item.get(opens):
            at = max(at, self.clock.seconds(item[opens]))
        item[closes] = self.clock.iso(at)
