"""A day to plan, as a caller states it."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from app.schemas.limits import MOST_PERIODS
from app.schemas.resources import (
    Order,
    Plant,
    Pump,
    TrafficPeriod,
    TravelEntry,
    Truck,
    WorkRules,
    Yard,
)
from app.schemas.routed import RoutedEntry
from app.schemas.values import (
    FAIL_FAST,
    WHOLE,
    Date,
    Flag,
    Id,
    Input,
    Minutes,
    Names,
    Text,
    Time,
    TripId,
    VolumeOrZero,
    Weight,
    Zone,
)

VolumeUnit = Literal["m3", "yd3"]
TravelSource = Literal["straight", "roads"]
Traffic = Annotated[list[TrafficPeriod], Field(max_length=MOST_PERIODS), FAIL_FAST]
LONGEST_WARNING = 1000


class Costs(Input):
    """Weights. One that is left out comes from the `objective`."""

    unserved_volume: Weight | None = Field(
        default=None, description="Per unit not delivered × priority."
    )
    unserved_order: Weight | None = Field(
        default=None, description="Per order not delivered whole × priority."
    )
    site_wait: Weight | None = Field(
        default=None, description="Per minute that a pour begins after it is due × priority."
    )
    truck_wait: Weight | None = Field(
        default=None, description="Per minute from `arrive` plus setup to `pour_start`."
    )
    travel: Weight | None = Field(default=None, description="Per minute driven, loaded or empty.")
    truck: Weight | None = Field(default=None, description="Per truck used.")
    change: Weight | None = Field(
        default=None,
        description="Per trip of `previous_trips` dropped, moved, or given to another truck.",
    )
    paid_time: Weight | None = Field(default=None, description="Per minute that a driver is paid.")
    overtime: Weight | None = Field(
        default=None, description="Per minute of overtime, on top of `paid_time`."
    )
    thin_margin: Weight | None = Field(
        default=None, description="Per minute that a margin falls short of `safety_minutes`."
    )


class Options(Input):
    engine: Id = Field(default="auto", description="One of those that `/v1/engines` lists.")
    time_limit_seconds: float = Field(
        default=10, strict=True, gt=0, le=1e7, description="The longest that the engine runs."
    )
    seed: Annotated[int, Field(strict=True, ge=0, le=2**31 - 1), WHOLE] = Field(
        default=0, description="The same seed, `threads` and `max_iterations` give the same plan."
    )
    threads: Annotated[int, Field(strict=True, ge=1, le=1024), WHOLE] | None = Field(
        default=None, description="By default, one for each core.", examples=[2]
    )
    max_iterations: Annotated[int, Field(strict=True, ge=0, le=10**15), WHOLE] | None = Field(
        default=None, description="Stop after so many steps of the engine.", examples=[10_000]
    )
    beta: float = Field(
        default=1,
        strict=True,
        ge=1,
        le=1000,
        description="`priority` engine: aim each pour this many unloading times after the start "
        "of the one before (Masoud and Belkasim's β).",
    )
    priority_rule: Literal["shortest_unloading", "tightest_gap"] = Field(
        default="shortest_unloading", description="Which site the `priority` engine serves first."
    )


class GivenTrip(Input):
    """A trip that a caller states. One from a plan can be pasted in whole."""

    id: TripId | None = Field(default=None, description="Its name.", examples=["1041-1"])
    order: Id = Field(description="The order it serves.", examples=["1041"])
    truck: Id = Field(description="The truck that makes it.", examples=["T1"])
    plant: Id = Field(description="Where it is loaded.", examples=["north"])
    volume: float = Field(strict=True, ge=0, le=100_000, description="Its load.", examples=[8])
    load_start: Time = Field(description="When loading begins.", examples=["07:35"])
    pour_start: Time = Field(description="When pouring begins.", examples=["08:00"])
    sequence: Annotated[int, Field(strict=True), WHOLE] | None = Field(
        default=None, description="Not read: it follows from `pour_start`."
    )
    load_end: Time | None = Field(default=None, description="Read only for a locked trip.")
    arrive: Time | None = Field(default=None, description="Read only for a locked trip.")
    pour_end: Time | None = Field(default=None, description="Read only for a locked trip.")
    wash_end: Time | None = Field(default=None, description="Read only for a locked trip.")
    return_to: Id | None = Field(
        default=None, description="Read only for a locked trip that has left the site by `now`."
    )
    return_at: Time | None = Field(default=None, description="Read along with `return_to`.")
    locked: Flag | None = Field(default=None, description="Not read: `locked_trips` says it.")
    tentative: Flag | None = Field(default=None, description="Not read: its order says it.")
    status: Id | None = Field(
        default=None, description="From a day's plan. A check leaves out a trip that is `lost`."
    )
    actual: Names | None = Field(default=None, description="Not read: it is a day's.")
    assigned: Flag | None = Field(default=None, description="Not read: it is a day's.")
    overdue_since: Time | None = Field(default=None, description="Not read: it is a day's.")


class GivenPumpJob(Input):
    """The pump that a caller gives an order. A plan's job can be pasted in whole."""

    pump: Id = Field(description="The pump.", examples=["B1"])
    order: Id = Field(description="The order.", examples=["1041"])
    arrive: Time | None = Field(default=None, description="Not read: it follows from the pours.")
    leave: Time | None = Field(default=None, description="Not read: it follows from the pours.")


class PreviousPumpJob(GivenPumpJob):
    pinned: Flag = Field(
        default=False,
        description="The order's `pump` was set by a re-plan, to hold it for started or locked "
        "trips. A later re-plan clears it when none is left.",
    )


class NamedTrip(GivenTrip):
    id: TripId = Field(description="Unique in its list, and kept in the plan.", examples=["1041-1"])


class PlanRequest(Input):
    """Times are "08:00" on `date`, local "2026-03-02T08:00", or ISO 8601 with an offset."""

    name: Text | None = Field(default=None, description="A label.", examples=["Monday"])
    date: Date | None = Field(default=None, description="The day of times such as 08:00.")
    timezone: Zone = Field(default="UTC", description="An IANA zone.", examples=["Europe/Brussels"])
    volume_unit: VolumeUnit = Field(default="m3", description="The unit of every volume and rate.")
    plants: list[Plant] = Field(min_length=1, description="Where concrete is batched.")
    yards: list[Yard] = Field(default=[], description="Where trucks park and nothing is loaded.")
    trucks: list[Truck] = Field(min_length=1, description="The fleet.")
    pumps: list[Pump] = Field(default=[], description="The concrete pumps.")
    orders: list[Order] = Field(default=[], description="What is to be delivered.")
    travel: list[TravelEntry] = Field(default=[], description="Driving times between places.")
    speed_kmh: float = Field(
        default=40, strict=True, ge=1, le=1000, description="Turns km into minutes."
    )
    travel_source: TravelSource = Field(
        default="straight",
        description="Where a time that is not stated comes from: the great circle, or the "
        "operator's router.",
    )
    routed: list[RoutedEntry] | None = Field(
        default=None,
        description="The router's times, which the service writes into a stored request. With "
        "`roads` they are used again for places that have not moved. Leave it out to route anew.",
    )
    traffic: Traffic = Field(
        default=[], description="Rush hours, and other periods that change every driving time."
    )
    objective: Literal["balanced", "max_volume", "min_site_wait", "min_fleet", "producer"] = Field(
        default="balanced", description="A preset of weights."
    )
    costs: Costs = Field(default_factory=Costs, description="Weights that override the preset.")
    buffer_minutes: Minutes = Field(
        default=0, description="Slack between a truck's return and its next loading."
    )
    work_rules: WorkRules | None = Field(default=None, description="For every truck's driver.")
    load_sizing: Literal["full", "fitted"] | None = Field(
        default=None,
        description="`fitted` loads may be less than a truck holds, so as to be poured in time. "
        "By default they are `full`, unless there is a `min_load`.",
    )
    min_load: VolumeOrZero = Field(
        default=0, description="No load is smaller, unless its whole order is. Implies `fitted`."
    )
    safety_minutes: Minutes = Field(
        default=0, description="The margin wanted against the age limit and against a cold joint."
    )
    now: Time | None = Field(default=None, description="Nothing new loads or sets out before this.")
    locked_trips: list[NamedTrip] = Field(
        default=[],
        description="Trips that the plan holds as they are. Times left out are worked out. "
        "A rule that they break is a warning.",
    )
    previous_trips: list[NamedTrip] | None = Field(
        default=None,
        description="The earlier plan, whole: `costs.change` and the plan's `changes` are measured "
        "against it. It may name orders, trucks and plants that are gone.",
    )
    previous_pump_jobs: list[PreviousPumpJob] = Field(
        default=[], description="The earlier plan's, so that the search can go on from it."
    )
    lost_trips: list[TripId] = Field(
        default=[],
        description="The ids of loads that were dumped or stranded. No other trip gets them.",
    )
    warnings: list[Annotated[str, Field(strict=True, max_length=LONGEST_WARNING)]] = Field(
        default=[], description="Passed on to the plan's. A re-plan tells here what it has done."
    )
    options: Options = Field(default_factory=Options, description="How to solve it.")
