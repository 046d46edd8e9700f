"""The drives that a call's events lack, found together so that the router is asked once."""

from __future__ import annotations

from app.conversion.routed import Pair, Unrouted
from app.days.batch import Sent
from app.days.effects import counting, read_log
from app.days.standing import Standing
from app.schemas.errors import InvalidInput
from app.schemas.events import ChangeEvent, OrderEvent
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.day_records import DayState


def lacking_drives(state: DayState, batch: list[Sent], limits: Limits) -> list[Pair]:
    """Of the day after each event in turn, up to the first that is refused."""
    request = PlanRequest.model_validate_json(state.request)
    draft = Standing(request, counting(read_log(state.log)), state.now).draft
    pairs: dict[Pair, None] = {}
    for event in (sent.event for sent in batch if isinstance(sent.event, OrderEvent | ChangeEvent)):
        changes = event.as_sent()
        draft.merge(changes | {"orders": [changes["order"]]} if "order" in changes else changes)
        try:
            draft.to_day(limits)
        except Unrouted as lack:
            pairs |= dict.fromkeys(lack.pairs)
        except InvalidInput:
            break
    return list(pairs)
