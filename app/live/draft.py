"""The parent's request while a re-plan's changes are worked into it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from app.live.progress import Data, Progress
from app.schemas.convert import Day, to_day
from app.schemas.errors import FieldError, InvalidInput
from app.schemas.limits import Limits
from app.schemas.live import ReplanRequest
from app.schemas.reading import validate
from app.schemas.request import PlanRequest
from app.schemas.values import to_thousandths, to_volume

LISTS = ("orders", "trucks", "plants", "yards")
_ITEM = re.compile(r"(\w+)\[(\d+)\]")


class Draft:
    def __init__(self, parent: PlanRequest, changes: ReplanRequest) -> None:
        self.fields = parent.as_sent()
        self._sent = sent = changes.as_sent()
        self.items: dict[str, dict[str, Data]] = {}
        for name in LISTS:
            items = self.items[name] = {item["id"]: item for item in self.fields.get(name, ())}
            for change in sent.get(name, ()):
                items[change["id"]] = _merged(items.get(change["id"], {}), change)
        replaced = {_key(entry) for entry in sent.get("travel", ())}
        kept = [entry for entry in self.fields.get("travel", ()) if _key(entry) not in replaced]
        self.fields["travel"] = kept + sent.get("travel", [])
        for name in ("costs", "options"):
            self.fields[name] = _merged(self.fields.get(name, {}), sent.get(name, {}))
        for name in ("now", "name", "buffer_minutes"):
            if sent.get(name) is not None:
                self.fields[name] = sent[name]

    def record(self, progress: Progress) -> None:
        trucks = self.items["trucks"]
        self.fields["locked_trips"] = list(progress.started.values())
        stated = {truck["id"] for truck in self._sent.get("trucks", ()) if "heading" in truck}
        for truck in progress.headings.keys() - stated:
            trucks[truck]["heading"] = progress.headings[truck]
        for truck, window in progress.held_up:
            trucks[truck]["downtime"] = [*trucks[truck].get("downtime", ()), window]

    def cancel_orders(self, ids: Iterable[str]) -> None:
        """One that has a started trip stays, cut to what has been loaded."""
        loaded: Counter[str] = Counter()
        for trip in self.fields["locked_trips"]:
            loaded[trip["order"]] += to_thousandths(trip["volume"])
        gone = {order for order in ids if order not in loaded}
        for order in set(ids):
            if order in gone:
                del self.items["orders"][order]
            else:
                self.items["orders"][order]["volume"] = to_volume(loaded[order])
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

    def to_day(self, limits: Limits | None) -> Day:
        """Raises `InvalidInput`, with paths into the changes and not into the merged request."""
        document = self.fields | {name: list(items.values()) for name, items in self.items.items()}
        try:
            return to_day(validate(PlanRequest, document), limits, solving=False)
        except InvalidInput as error:
            raise InvalidInput(self._traced(document, found) for found in error.errors) from None

    def _traced(self, document: Data, error: FieldError) -> FieldError:
        if not (match := _ITEM.match(error.path)):
            return error
        name, key = match[1], _key(document[match[1]][int(match[2])])
        sent = [_key(item) for item in self._sent.get(name, ())]
        if key not in sent:
            return FieldError("", f"In the parent's {error.path}: {error.message}")
        return error._replace(path=f"{name}[{sent.index(key)}]{error.path[match.end() :]}")


def _key(item: Data) -> tuple[str, ...]:
    return (item["from"], item["to"]) if "from" in item else (item.get("id", ""),)


def _merged(old: Data, change: Data) -> Data:
    """Null clears a field; but a `max_age_minutes` of null says that there is no limit."""
    if "capacity" in change:
        change = {"out_of_service": None} | change  # A truck listed in full is back in the fleet.
    merged = old | change
    return {k: v for k, v in merged.items() if v is not None or k == "max_age_minutes"}
