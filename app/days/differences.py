"""How a newer sheet differs from a live day, and the events that would make the day agree."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal, get_args

from app.conversion.midnight import after_midnight, with_dates
from app.days.amending import time_fields
from app.days.effects import Amendment, Effect, only
from app.days.standing import Standing
from app.files.draft import Draft
from app.live.progress import Data
from app.schemas.imports import Difference, FieldChange
from app.schemas.request import PlanRequest
from app.schemas.resources import WITHDRAWN, Order, Plant, Pump, Truck, Yard
from app.schemas.values import Input

Kind = Literal["plants", "yards", "trucks", "pumps", "orders"]
"""In the order in which their events can be taken: each may name those before it."""
_MODELS: dict[Kind, type[Input]] = dict(
    zip(get_args(Kind), (Plant, Yard, Truck, Pump, Order), strict=True)
)
_BY_MARKS = {"status", "plus_volume", "out_of_service"}
"""A sheet says these with no column for them, so their absence may say something too."""
_OVERTAKEN = "The day had this before, and has been changed since."
_MISSING = "The file does not have it. It may have come by phone, or have been taken off the sheet."
_UNMARKED = "The file has no column for this, and no mark of it."
_OTHER_DAY = "It is for another day."


class Comparison:
    def __init__(
        self, request: PlanRequest, log: list[Effect], standing: Standing, draft: Draft
    ) -> None:
        """`draft` is the file's, and says which fields it speaks of."""
        self._standing, self._draft, self._clock = standing, draft, standing.clock
        self._past: defaultdict[tuple[str, str], list[Data]] = defaultdict(list)
        """Each item as the day opened with it or first had it, and then each change to it."""
        for changes in (request.as_sent(), *(each.changes for each in only(Amendment, log))):
            for kind in _MODELS:
                for item in changes.get(kind, ()):
                    self._past[kind, item["id"]].append(item)
        self.unchanged = 0

    def of(self, newer: PlanRequest) -> Iterator[Difference]:
        sent = with_dates(newer, after_midnight(newer, self._clock)).as_sent()
        drives = self._new_drives(sent)
        for kind in _MODELS:
            items = {item["id"]: (n, item) for n, item in enumerate(sent.get(kind, ()))}
            for position, item in _leaders_first(items):
                found = list(self._of_item(kind, position, item, drives.pop(item["id"], [])))
                self.unchanged += not found and kind in self._draft.stated
                yield from found
            yield from self._missing(kind, set(items))

    def _new_drives(self, sent: Data) -> dict[str, list[tuple[Data, Data]]]:
        """As the day and the file have them, by the end of each that is the last to be added."""
        known = {(e["from"], e["to"]): e for e in self._standing.draft.fields.get("travel", ())}
        turn = {
            i["id"]: n
            for n, i in enumerate(i for k in ("plants", "yards", "orders") for i in sent.get(k, ()))
        }
        drives: dict[str, list[tuple[Data, Data]]] = {}
        for entry in sent.get("travel", ()):
            ends = entry["from"], entry["to"]
            old = known.get(ends) or known.get(ends[::-1]) or {}
            if not old or _length(old) != _length(entry):
                drives.setdefault(max(ends, key=turn.__getitem__), []).append((old, entry))
        return drives

    def _of_item(
        self, kind: Kind, position: int, item: Data, drives: list[tuple[Data, Data]]
    ) -> Iterator[Difference]:
        old = self._standing.draft.items[kind].get(item["id"])
        if old is None:
            if item.get("status") != "cancelled":
                doubt = _OTHER_DAY if self._is_for_another_day(kind, item) else None
                fields = [field for field in item if field != "id"]
                yield self._difference(kind, {}, item, fields, drives, doubt)
            return
        changed = [
            field
            for field in self._compared(kind, position, old, item)
            if self._value(kind, old, field) != self._value(kind, item, field)
        ]
        by_doubt: dict[str | None, list[str]] = {None: []} if drives else {}
        for field in changed:
            by_doubt.setdefault(self._doubt(kind, old, item, field), []).append(field)
        for doubt, fields in by_doubt.items():
            yield self._difference(kind, old, item, fields, [] if doubt else drives, doubt)

    def _doubt(self, kind: Kind, old: Data, item: Data, field: str) -> str | None:
        if self._was_so(kind, item, field):
            return _OVERTAKEN
        has_its_time = field == "status" and old.get(field) == "hold" and "start" not in old
        is_said = field in item or field in self._stated(kind)
        return None if is_said or has_its_time else _UNMARKED

    def _stated(self, kind: Kind) -> set[str]:
        return {path.partition(".")[0] for path in self._draft.stated[kind]}

    def _compared(self, kind: Kind, position: int, old: Data, item: Data) -> list[str]:
        if kind not in self._draft.stated:
            return []
        if item.get("status") == "cancelled":
            return ["status"]
        stated = self._stated(kind) | _BY_MARKS | {*item}
        has_no_time = f"{kind}[{position}].start" in self._draft.undecided or "start" not in item
        if kind == "orders" and has_no_time and "start" in old and not item.get("after"):
            stated.discard("start")
        return [field for field in _MODELS[kind].model_fields if field in stated]

    def _value(self, kind: Kind, item: Data, field: str) -> Any:
        """The same however it is written."""
        default = _MODELS[kind].model_fields[field].default
        value = item.get(field, default)
        if value is None and field != "max_age_minutes":
            value = default
        if value and field == "downtime":
            return sorted(
                [self._clock.seconds(each[end]) for end in ("start", "end")] for each in value
            )
        return self._clock.seconds(value) if value and field in time_fields(kind) else value

    def _was_so(self, kind: Kind, item: Data, field: str) -> bool:
        first, *changes = self._past[kind, item["id"]]
        earlier = [first, *(change for change in changes if field in change)]
        return any(
            self._value(kind, each, field) == self._value(kind, item, field) for each in earlier
        )

    def _is_for_another_day(self, kind: Kind, item: Data) -> bool:
        if kind != "orders" or not item.get("start"):
            return False
        return self._clock.moment(self._clock.seconds(item["start"])).date() != self._clock.day

    def _difference(
        self,
        kind: Kind,
        old: Data,
        item: Data,
        fields: list[str],
        drives: list[tuple[Data, Data]],
        doubt: str | None,
    ) -> Difference:
        shown = [FieldChange(field=f, before=old.get(f), after=item.get(f)) for f in fields]
        for before, after in drives:
            other = after["from"] if after["to"] == item["id"] else after["to"]
            lengths = {"before": _length(before) if before else None, "after": _length(after)}
            shown.append(FieldChange(field=f"travel from {other}", **lengths))
        change = {field: self._sent(kind, item, field) for field in fields}
        return Difference(
            kind=kind,
            id=item["id"],
            label=_label(old | item),
            change="changed" if old else "added",
            fields=shown,
            doubt=doubt,
            events=list(_events(kind, old, item, change, [after for _, after in drives])),
        )

    def _sent(self, kind: Kind, item: Data, field: str) -> Any:
        """A time has its date, which an event would otherwise take from the moment it is sent."""
        value = item.get(field)
        if value and field in time_fields(kind):
            return self._clock.iso(self._clock.seconds(value))
        # A null would lift the age limit, and a firm order is released from a hold by its status.
        return self._value(kind, item, field) if field in ("max_age_minutes", "status") else value

    def _missing(self, kind: Kind, listed: set[str]) -> Iterator[Difference]:
        gone: Data = {"status": "cancelled"} if kind == "orders" else {"out_of_service": True}
        can_go = kind in ("orders", "trucks", "pumps")
        for old in self._standing.draft.items[kind].values() if can_go else ():
            is_idle = old.get("status") in WITHDRAWN or old.get("out_of_service")
            if old["id"] not in listed and not is_idle:
                found = self._difference(kind, old, old | gone, list(gone), [], _MISSING)
                yield found.model_copy(update={"change": "missing"})


def _leaders_first(items: dict[str, tuple[int, Data]]) -> list[tuple[int, Data]]:
    """An order comes after the one that it follows. The file has been checked for rings."""
    depths: dict[str, int] = {}
    for name in items:
        chain = []
        while name in items and name not in depths:
            chain.append(name)
            name = items[name][1].get("after") or ""
        for depth, each in enumerate(reversed(chain), start=depths.get(name, 0) + 1):
            depths[each] = depth
    return sorted(items.values(), key=lambda each: depths[each[1]["id"]])


def _events(kind: Kind, old: Data, item: Data, change: Data, travel: list[Data]) -> Iterator[Data]:
    name, drives = item["id"], {"travel": travel} if travel else {}
    if kind == "orders":
        yield {"type": "order", "order": {"id": name, **change}, **drives}
        return
    change = dict(change)
    is_out = item.get("out_of_service", False)
    is_reported = kind == "trucks" and bool(old) and "out_of_service" in change
    if is_reported:
        del change["out_of_service"]
    elif "capacity" in change and old.get("out_of_service"):
        change["out_of_service"] = True  # A truck that is listed with its capacity comes back.
    if change or drives:
        yield {
            "type": "change",
            kind: [item if kind == "yards" else {"id": name, **change}],
            **drives,
        }
    if is_reported and is_out:
        yield {"type": "truck_down", "truck": name, "keeps_load": True}
    elif is_reported:
        yield {"type": "truck_up", "truck": name}


def _length(entry: Data) -> float | str | None:
    return entry.get("minutes") if entry.get("km") is None else f"{entry['km']:g} km"


def _label(item: Data) -> str | None:
    return item.get("customer") or item.get("driver") or item.get("name")
