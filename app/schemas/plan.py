"""A plan, as callers receive it. Times are ISO 8601 with the offset of `timezone`."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from app.schemas.request import VolumeUnit

Moment = Annotated[
    str, Field(json_schema_extra={"format": "date-time"}, examples=["2026-03-02T08:00:00+01:00"])
]
SegmentKind = Literal[
    "drive_empty",
    "idle",
    "load",
    "drive_loaded",
    "setup",
    "wait",
    "pour",
    "wash",
    "pre_trip",
    "prepare",
    "break",
    "post_trip",
]
Metadata = Annotated[dict[str, Any] | None, Field(description="The request's, unchanged.")]
Label = Annotated[str | None, Field(description="The request's.")]


class Summary(BaseModel):
    served_volume: float = Field(description="Delivered, in the request's unit.", examples=[24])
    unserved_volume: float = Field(description="Ordered and not delivered.", examples=[0])
    orders_served: int = Field(description="Orders delivered whole.", examples=[1])
    site_wait_minutes: float = Field(description="How long after they are due pours begin.")
    truck_wait_minutes: float = Field(description="How long loaded trucks wait on site.")
    travel_minutes: float = Field(
        description="The trucks' driving, loaded or empty.", examples=[120]
    )
    trucks_used: int = Field(description="Trucks that make a trip.", examples=[3])
    paid_minutes: float = Field(default=0, description="Of the drivers who have work rules.")
    overtime_minutes: float = Field(default=0, description="The part of those that is overtime.")
    thin_margin_minutes: float = Field(
        default=0, description="By how much margins fall short of `safety_minutes`."
    )
    pump_travel_minutes: float = Field(default=0, description="The pumps' driving.")
    plant_cost: float = Field(default=0, description="The orders' `plant_costs`, added up.")
    tentative_volume: float = Field(default=0, description="On tentative trips.")
    volume_per_truck_hour: float | None = Field(
        default=None, description="The volume carried ÷ the hours from `call_in` to `finish`."
    )


class PlannedTrip(BaseModel):
    id: str = Field(description="Kept from `locked_trips` or `previous_trips`.", examples=["A-1"])
    order: str = Field(description="The order it serves.")
    sequence: int = Field(description="1 for its order's first pour.")
    truck: str = Field(description="The truck that makes it.")
    plant: str = Field(description="Where it is loaded.")
    volume: float = Field(description="Its load.", examples=[8])
    load_start: Moment = Field(description="As late as the plan allows.")
    load_end: Moment = Field(description="The truck leaves the bay.")
    arrive: Moment = Field(description="It reaches the site.")
    pour_start: Moment = Field(description="Pouring begins.")
    pour_end: Moment = Field(description="Pouring ends.")
    wash_end: Moment = Field(description="It leaves the site.")
    return_to: str = Field(description="The plant of its next trip, or where its day ends.")
    return_at: Moment = Field(description="It gets there.")
    locked: bool = Field(default=False, description="Whether it is one of `locked_trips`.")
    tentative: bool = Field(default=False, description="The customer has yet to call for it.")


class PlannedPumpJob(BaseModel):
    pump: str = Field(description="The pump.", examples=["B1"])
    order: str = Field(description="The order that it pumps.")
    arrive: Moment = Field(description="It begins to set up, or goes on from the order before.")
    leave: Moment = Field(description="It is washed, or goes on with the order after.")


class Reason(BaseModel):
    code: str = Field(
        description="`no_plant_for_mix`, `no_suitable_truck`, `no_suitable_pump`, `no_road`, "
        "`too_far_for_age`, `follows_unserved` (the order before it is not served whole), "
        "`cannot_fit_alone` (impossible even on an empty day), `not_worth_serving` (dearer to "
        "serve than to leave) or `crowded_out` (possible alone).",
        examples=["crowded_out"],
    )
    message: str = Field(description="The cause, with this order's numbers.")


class OrderOutcome(BaseModel):
    id: str = Field(description="The order.")
    status: Literal["served", "partial", "unserved", "on_hold", "cancelled"] = Field(
        description="How much of it arrives, or that it is not to be delivered."
    )
    delivered: float = Field(description="The volume that arrives, plus volume aside.")
    reason: Reason | None = Field(default=None, description="Null if it is served.")
    start: Moment | None = Field(
        description="When its first pour was wanted. Null only if it is on hold or cancelled."
    )
    late_minutes: float = Field(default=0, description="From `start` to its first pour.")
    site_wait_minutes: float = Field(default=0, description="Its pours' lateness, added up.")
    tentative_volume: float = Field(default=0, description="On its tentative trips.")
    customer: Label = None
    address: Label = None
    contact: Label = None
    phone: Label = None
    reference: Label = None
    notes: Label = None
    metadata: Metadata = None


class Segment(BaseModel):
    kind: SegmentKind = Field(description="What the truck or pump is doing.")
    start: Moment = Field(description="The end of the segment before.")
    end: Moment = Field(description="Later than `start`.")
    trip: str | None = Field(description="The trip it belongs to, if any.")
    place: str = Field(description="The plant, yard or order that it is at or bound for.")


class TruckDay(BaseModel):
    id: str = Field(description="The truck.")
    call_in: Moment = Field(description="When its driver's shift begins.")
    finish: Moment = Field(description="When it is back at its `end`, and washed out.")
    segments: list[Segment] = Field(description="They tile `call_in` to `finish` with no gap.")
    paid_minutes: float = Field(default=0, description="0 where it has no work rules.")
    overtime_minutes: float = Field(default=0, description="The part of those that is overtime.")
    driver: Label = None
    metadata: Metadata = None


class PumpDay(BaseModel):
    id: str = Field(description="The pump.")
    call_in: Moment = Field(description="When it first drives or sets up.")
    finish: Moment = Field(description="When it is done, and back at its `start` if it has one.")
    segments: list[Segment] = Field(description="They tile `call_in` to `finish` with no gap.")


class Demand(BaseModel):
    at: Moment = Field(description="`trucks_busy` holds from then until the next entry.")
    trucks_busy: int = Field(description="Trucks between `load_start` here and `return_at`.")
    trucks_available: int = Field(
        description="Those, and the whole fleet's trucks that are on shift and free at `at`."
    )


class PlantDay(BaseModel):
    id: str = Field(description="The plant.")
    loads: int = Field(description="Trucks loaded.")
    volume: float = Field(description="Volume batched.")
    demand: list[Demand] = Field(description="Trucks on its trips, at each change in their count.")
    metadata: Metadata = None


class Placement(BaseModel):
    truck: str = Field(description="The truck that makes the trip.")
    plant: str = Field(description="Where it is loaded.")
    volume: float = Field(description="Its load.")
    load_start: Moment = Field(description="Loading begins.")
    pour_start: Moment = Field(description="Pouring begins.")


class TripChange(BaseModel):
    trip: str = Field(description="The trip's id.")
    order: str = Field(description="The order it serves.")
    before: Placement | None = Field(description="Null for a trip that is added.")
    after: Placement | None = Field(description="Null for a trip that is dropped.")


class Changes(BaseModel):
    """A trip can be moved, reassigned and resized at once."""

    added: list[TripChange] = Field(description="Trips that the earlier plan did not have.")
    dropped: list[TripChange] = Field(description="Trips of the earlier plan that are not made.")
    moved: list[TripChange] = Field(description="Trips with another plant or pouring time.")
    reassigned: list[TripChange] = Field(description="Trips given to another truck.")
    resized: list[TripChange] = Field(default=[], description="Trips with another volume.")


class Plan(BaseModel):
    engine: str = Field(description="The engine that was asked for.", examples=["auto"])
    quality: Literal["optimal", "feasible"] = Field(description="`optimal` only when proven.")
    cost: float = Field(description="The sum of weight × amount.", examples=[300])
    lower_bound: float | None = Field(description="No engine's plan costs less, if known.")
    solve_seconds: float = Field(description="How long the engine had run.")
    warnings: list[str] = Field(description="What a dispatcher should know before using it.")
    timezone: str = Field(description="The zone of every time.", examples=["Europe/Brussels"])
    volume_unit: VolumeUnit = Field(description="The unit of every volume.")
    summary: Summary = Field(description="The day's figures.")
    trips: list[PlannedTrip] = Field(description="In loading order.")
    orders: list[OrderOutcome] = Field(description="Every order, as the request lists them.")
    trucks: list[TruckDay] = Field(description="The trucks that make a trip.")
    plants: list[PlantDay] = Field(description="Every plant.")
    pump_jobs: list[PlannedPumpJob] = Field(default=[], description="In order of arrival.")
    pumps: list[PumpDay] = Field(default=[], description="The pumps that work or drive.")
    after_midnight: dict[str, Moment] = Field(
        default={},
        description="By path in the request: the clock times that are taken on a day after `date`.",
    )
    changes: Changes | None = Field(
        default=None, description="Against `previous_trips`; null if there were none."
    )
