"""The parent's request while a re-plan's changes are worked into it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, partial, reduce
from typing import Any, Protocol, cast

from app.conversion.clock import Clock
from app.conversion.day import Day, to_day
from app.conversion.midnight import Rollover, after_midnight, rollover_warnings
from app.conversion.units import to_thousandths, to_volume
from app.live.progress import Data, Progress
from app.parsing.documents import check_totals
from app.parsing.validation import validate
from app.schemas.errors import FieldError, InvalidInput, Steps
from app.schemas.limits import Limits
from app.schemas.live import ReplanRequest
from app.schemas.request import LONGEST_WARNING, PlanRequest
from app.schemas.resources import BREAK_RULES, WITHDRAWN

LISTS = ("orders", "trucks", "plants", "yards", "pumps")
_REPLACED = (
    *("now", "name", "buffer_minutes", "load_sizing", "min_load", "safety_minutes"),
    *("travel_source", "traffic"),
)
"""The fields of the changes that take the place of the parent's, whole."""
_ITEM = re.compile(r"(\w+)\[(\d+)\]")


class Stated(Protocol):
    """All that a draft reads of its parent."""

    @property
    def request(self) -> PlanRequest: ...
    @property
    def clock(self) -> Clock: ...


class Draft:
    def __init__(self, parent: Stated, changes: ReplanRequest) -> None:
        self._clock = parent.clock
        self.fields: Data = parent.request.as_sent() | {"date": parent.clock.day}
        self.fields.pop("warnings", None)
        self._before = {
            name: {item["id"]: item for item in self.fields.get(name, ())} for name in LISTS
        }
        self._traffic_before = self.fields.get("traffic", ())
        self.items: dict[str, dict[str, Data]] = {
            name: {id: dict(item) for id, item in self._before[name].items()} for name in LISTS
        }
        self.sent = changes.as_sent()
        """The changes into which errors are traced."""
        self.merge(self.sent)

    def merge(self, sent: Data) -> None:
        """Works in the lists and settings of a re-plan, given as JSON data."""
        for name, items in self.items.items():
            for change in sent.get(name, ()):
                items[change["id"]] = _merged(items.get(change["id"], {}), change)
        kept = self.fields.get("travel", [])
        if replaced := {_key(entry) for entry in sent.get("travel", ())}:
            kept = [entry for entry in kept if _key(entry) not in replaced]
        self.fields["travel"] = kept + sent.get("travel", [])
        for name in ("costs", "options"):
            self.fields[name] = _merged(self.fields.get(name, {}), sent.get(name, {}))
        for name in _REPLACED:
            if sent.get(name) is not None:
                self.fields[name] = sent[name]
        if sent.get("min_load") and not sent.get("load_sizing"):
            self.fields.pop("load_sizing", None)  # It implies fitted loads.
        if sent.get("work_rules") is not None:
            rules = _merged_rules(self.fields.get("work_rules") or {}, sent["work_rules"])
            self.fields["work_rules"] = {k: v for k, v in rules.items() if v is not None}
        elif "work_rules" in sent:
            self.fields.pop("work_rules", None)

    def states(self, name: str, field: str) -> set[str]:
        """The ids of the items of a list for which the changes give that field."""
        return {item["id"] for item in self.sent.get(name, ()) if field in item}

    def states_rule(self, field: str) -> set[str]:
        """The ids of the trucks for which the changes give that work rule."""
        trucks = self.sent.get("trucks", ())
        return {truck["id"] for truck in trucks if field in (truck.get("work_rules") or ())}

    def has_changed(self, name: str, id: str, field: str) -> bool:
        return bool(self.items[name][id].get(field) != self._before[name].get(id, {}).get(field))

    def warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self.fields.setdefault("warnings", []).append(warning[:LONGEST_WARNING])

    def promise(self, orders: Iterable[str]) -> None:
        items = self.items["orders"]
        for order in (set(orders) - self.states("orders", "promised")) & items.keys():
            if items[order].get("status") not in WITHDRAWN:
                items[order]["promised"] = True

    def record(self, progress: Progress) -> None:
        trucks = self.items["trucks"]
        self.fields["locked_trips"] = list(progress.started.values())
        for truck in progress.headings.keys() - self.states("trucks", "heading"):
            trucks[truck]["heading"] = progress.headings[truck]
        for truck, window in progress.held_up:
            trucks[truck]["downtime"] = [*trucks[truck].get("downtime", ()), window]
        self.warn(progress.warnings)

    def cancel_orders(self, ids: Iterable[str]) -> None:
        """One that has a started trip stays, cut to what has been loaded.

        One that a pump has set out for, or that another goes after, stays as `cancelled`.
        """
        orders, cancelled = self.items["orders"], set(ids)
        loaded: Counter[str] = Counter()
        for trip in self.fields["locked_trips"]:
            loaded[trip["order"]] += to_thousandths(trip["volume"])
        gone = cancelled - loaded.keys()
        headings = (pump.get("heading") for pump in self.items["pumps"].values())
        gone -= {heading["order"] for heading in headings if heading}
        for order in [order for name, order in orders.items() if name not in gone]:
            while order.get("after") in gone:
                gone.remove(order["after"])
                order = orders[order["after"]]
        for name in cancelled:
            if name in gone:
                del orders[name]
            elif name in loaded:
                orders[name]["volume"] = to_volume(loaded[name])
                orders[name].pop("plus_volume", None)
            else:
                orders[name]["status"] = "cancelled"
        self.warn(
            f"Order {name} goes after {order['after']}, which is cancelled, and so gets no load. "
            "To serve it, change its after, or clear that and give it a start and a place."
            for name, order in orders.items()
            if name not in cancelled and order.get("after") in cancelled
            if order["after"] not in loaded
        )
        self.fields["travel"] = [e for e in self.fields["travel"] if gone.isdisjoint(_key(e))]

    def remove_trucks(self, ids: Iterable[str]) -> None:
        """One that has a started trip stays, out of service, as does the last of the fleet."""
        trucks = self.items["trucks"]
        worked = {trip["truck"] for trip in self.fields["locked_trips"]}
        for truck in dict.fromkeys(ids):
            if truck in worked or len(trucks) == 1:
                trucks[truck]["out_of_service"] = True
            else:
                del trucks[truck]

    def document(self) -> Data:
        """As a request has it. Its items are the draft's own, and not copies."""
        return self.fields | {name: list(items.values()) for name, items in self.items.items()}

    def to_day(self, limits: Limits | None) -> Day:
        """Raises `InvalidInput`, with paths into the changes and not into the merged request."""
        document = self.document()
        if not document["pumps"]:
            del document["pumps"]
        try:
            if limits:
                check_totals(document, limits)
            request = validate(PlanRequest, document)
            while rollovers := after_midnight(
                request, self._clock, partial(self._is_news, document)
            ):
                self._date(document, rollovers)
                request = validate(PlanRequest, document)
            return to_day(request, limits, solving=False)
        except InvalidInput as error:
            raise InvalidInput(self._traced(document, error.errors)) from None

    def _is_news(self, document: Data, steps: Steps) -> bool:
        """Whether the time there is one that the parent did not have."""
        if steps[0] == "traffic":
            return document["traffic"][steps[1]] not in self._traffic_before
        if steps[0] not in LISTS:
            return False
        name, position, field, *inner = cast(Any, steps)
        item = document[name][position]
        before = self._before[name].get(item["id"], {}).get(field)
        return (
            item[field][inner[0]] not in (before or ())
            if field == "downtime"
            else item[field] != before
        )

    def _date(self, document: Data, rollovers: list[Rollover]) -> None:
        """News gets its day. What the parent had keeps the day that it had there."""
        news = [rollover for rollover in rollovers if self._is_news(document, rollover.steps)]
        self.warn(rollover_warnings(news))
        document["warnings"] = self.fields.get("warnings", [])
        dated = {rollover.steps: rollover.dated for rollover in news}
        for rollover in rollovers:
            *way, field = cast(Any, rollover.steps)
            holder: Any = (
                reduce(lambda part, step: part[step], way, document) if way else self.fields
            )
            holder[field] = dated.get(rollover.steps) or self._clock.days_later(rollover.text, 0)
        document["now"] = self.fields.get("now")

    def _is_replaced(self, name: str) -> bool:
        return name in _REPLACED and self.sent.get(name) is not None

    def _traced(self, document: Data, errors: list[FieldError]) -> Iterator[FieldError]:
        @cache
        def positions(name: str) -> dict[tuple[str, ...], int]:
            return {_key(item): n for n, item in reversed(list(enumerate(self.sent.get(name, ()))))}

        for error in errors:
            if not (match := _ITEM.match(error.path)) or self._is_replaced(match[1]):
                yield error
                continue
            name, item = match[1], document[match[1]][int(match[2])]
            at = positions(name).get(_key(item)) if isinstance(item, dict) else None
            if at is None:
                yield FieldError("", f"In the parent's {error.path}: {error.message}")
            else:
                yield error._replace(path=f"{name}[{at}]{error.path[match.end() :]}")


def _key(item: Data) -> tuple[str, ...]:
    return (item["from"], item["to"]) if "from" in item else (item.get("id", ""),)


def _merged_rules(old: Data, change: Data) -> Data:
    """Nulls stay, since a truck's lifts a shared rule. Both halves of a break are lifted."""
    if halves := [change[field] for field in BREAK_RULES if field in change]:
        lifts = None in halves
        old = {k: v for k, v in old.items() if k not in BREAK_RULES or not (lifts or v is None)}
    return old | change


def _merged(old: Data, change: Data) -> Data:
    """Null clears a field; but a `max_age_minutes` of null says that there is no limit."""
    if "capacity" in change:
        change = {"out_of_service": None} | change  # A truck listed in full is back in the fleet.
    if change.get("work_rules") is not None:
        rules = _merged_rules(old.get("work_rules") or {}, change["work_rules"])
        change = change | {"work_rules": rules}
    merged = old | change
    return {k: v for k, v in merged.items() if v is not None or k == "max_age_minutes"}
