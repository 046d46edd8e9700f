"""The events of a live day, as callers send them and as its log gives them back."""

from __future__ import annotations

from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

from app.schemas.live import OrderChange, ReplanRequest
from app.schemas.plan import Moment
from app.schemas.resources import TravelEntry
from app.schemas.values import WHOLE, Capacity, Flag, Id, Input, Text, Time, TripId

Stage = Literal["loading", "to_job", "on_job", "pouring", "washing", "to_plant", "at_plant"]
TimeName = Literal[
    "load_start", "load_end", "arrive", "pour_start", "pour_end", "wash_end", "return_at"
]
STAGES: tuple[Stage, ...] = get_args(Stage)
TIME_NAMES: tuple[TimeName, ...] = get_args(TimeName)
"""The time of a trip at which each of `STAGES` begins."""


class BaseEvent(Input):
    at: Time | None = Field(default=None, description="When it happened. By default, `now`.")
    id: Id | None = Field(
        default=None,
        description="The sender's. A repeat is passed over; another event with this id is a 409.",
        examples=["ticket-7731-loading"],
    )


class OrderEvent(BaseEvent):
    """A new order, or a change to one."""

    type: Literal["order"] = Field(description="The kind of event.")
    order: OrderChange = Field(description="Added, or merged by id.")
    travel: list[TravelEntry] = Field(default=[], description="Driving times to and from its site.")


class TicketEvent(BaseEvent):
    """A truck began a stage of a trip."""

    type: Literal["ticket"] = Field(description="The kind of event.")
    status: Stage = Field(description="The stage that began. Stages may be skipped.")
    trip: TripId | None = Field(default=None, description="The trip.", examples=["slab-1"])
    truck: Id | None = Field(
        default=None,
        description="Without `trip`, this truck's current or next trip is meant. With `trip`, it "
        "is the truck that really makes it.",
    )
    order: Id | None = Field(
        default=None,
        description="With `loading`, `truck`, `plant` and `volume`: a load that the plan may lack.",
    )
    plant: Id | None = Field(
        default=None,
        description="Where it was loaded; with `to_plant` or `at_plant`, where it returns to.",
    )
    volume: Capacity | None = Field(default=None, description="What was really loaded.")


class LoadLostEvent(BaseEvent):
    """A load was rejected, dumped or stranded. Its volume is sent again."""

    type: Literal["load_lost"] = Field(description="The kind of event.")
    trip: TripId = Field(description="The trip.", examples=["slab-1"])
    reason: Text | None = Field(default=None, description="A label.", examples=["Slump too high"])


class TruckDownEvent(BaseEvent):
    """A truck is out of use."""

    type: Literal["truck_down"] = Field(description="The kind of event.")
    truck: Id = Field(description="The truck.", examples=["T1"])
    until: Time | None = Field(default=None, description="By default, for the rest of the day.")
    keeps_load: Flag = Field(default=False, description="Otherwise a load on board is lost.")


class TruckUpEvent(BaseEvent):
    """A truck is back in use."""

    type: Literal["truck_up"] = Field(description="The kind of event.")
    truck: Id = Field(description="The truck.", examples=["T1"])


class PlantDownEvent(BaseEvent):
    """A plant loads nothing."""

    type: Literal["plant_down"] = Field(description="The kind of event.")
    plant: Id = Field(description="The plant.", examples=["plant"])
    until: Time | None = Field(default=None, description="By default, for the rest of the day.")


class PlantUpEvent(BaseEvent):
    """A plant loads again."""

    type: Literal["plant_up"] = Field(description="The kind of event.")
    plant: Id = Field(description="The plant.", examples=["plant"])


class Move(Input):
    """A dispatcher's choice for a trip that has not begun. What it leaves out stays."""

    trip: TripId = Field(description="The trip.", examples=["slab-2"])
    truck: Id | None = Field(default=None, description="The truck that is to make it.")
    plant: Id | None = Field(default=None, description="Where it is to be loaded.")
    load_start: Time | None = Field(default=None, description="When it is to be loaded.")


class AssignEvent(BaseEvent, Move):
    """A trip is locked as the dispatcher chooses."""

    type: Literal["assign"] = Field(description="The kind of event.")
    force: Flag = Field(default=False, description="Keep it even if it breaks a rule.")


class ReleaseEvent(BaseEvent):
    """The planner may move an assigned trip again."""

    type: Literal["release"] = Field(description="The kind of event.")
    trip: TripId = Field(description="The trip.", examples=["slab-2"])


class ChangeEvent(BaseEvent, ReplanRequest):
    """Anything that a re-plan takes. Its `now` stands for `at`."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"type": "change", "buffer_minutes": 5}]}
    )

    type: Literal["change"] = Field(description="The kind of event.")


class UndoEvent(BaseEvent):
    """An earlier event no longer counts. It stays in the log."""

    type: Literal["undo"] = Field(description="The kind of event.")
    event: Annotated[int, Field(strict=True, ge=1, le=2**31 - 1), WHOLE] = Field(
        description="Its `version`.", examples=[3]
    )


class TickEvent(BaseEvent):
    """Only moves the clock."""

    type: Literal["tick"] = Field(description="The kind of event.")


Event = (
    OrderEvent
    | TicketEvent
    | LoadLostEvent
    | TruckDownEvent
    | TruckUpEvent
    | PlantDownEvent
    | PlantUpEvent
    | AssignEvent
    | ReleaseEvent
    | ChangeEvent
    | UndoEvent
    | TickEvent
)
EVENT_TYPES: dict[str, type[Event]] = {
    get_args(model.model_fields["type"].annotation)[0]: model for model in get_args(Event)
}


class EventBatch(Input):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"events": [{"type": "ticket", "truck": "T1", "status": "loading", "at": "07:35"}]}
            ]
        }
    )

    events: list[Annotated[Event, Field(discriminator="type")]] = Field(
        min_length=1, description="They are stored all or none."
    )


class LoggedEvent(BaseModel):
    """An event with the fields that it was sent with, and these."""

    model_config = ConfigDict(extra="allow")

    version: int = Field(description="Its place in the log, from 1.")
    type: str = Field(description="The kind of event.", examples=["ticket"])
    at: Moment = Field(description="When it happened.")
    received_at: Moment = Field(description="When it was stored.")
    undone: bool = Field(description="An `undo` has taken it back.")


class EventPage(BaseModel):
    items: list[LoggedEvent] = Field(description="In the order in which they were stored.")
    next_cursor: str | None = Field(description="Pass it as `cursor`; null on the last page.")
