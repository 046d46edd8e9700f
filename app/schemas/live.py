"""Re-plans, quotes and risk, as callers state and receive them."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, create_model

from app.schemas.plan import Moment, PlannedTrip, Reason
from app.schemas.request import Costs, GivenTrip, Options, Traffic, TravelSource
from app.schemas.resources import Order, Plant, Pump, TravelEntry, Truck, WorkRules, Yard
from app.schemas.values import Id, Input, Minutes, Text, Time, TripId, VolumeOrZero
from solvers.live.risk import Scenario


def all_optional(model: type[Input]) -> Any:
    """A base with the model's fields and their checks, each of which may be left out or null."""
    fields: dict[str, Any] = {
        name: (
            field.rebuild_annotation() | None,
            Field(default=None, description=field.description, examples=field.examples),
        )
        for name, field in model.model_fields.items()
    }
    return create_model(f"Optional{model.__name__}", __base__=Input, **fields)


class OrderChange(all_optional(Order)):  # type: ignore[misc]
    """A new order, or the fields of an order that change. Null clears a field."""

    id: Id = Field(description="The order.", examples=["slab"])


class TruckChange(all_optional(Truck)):  # type: ignore[misc]
    """A new truck, or the fields of a truck that change. Null clears a field."""

    id: Id = Field(description="The truck.", examples=["T1"])


class PlantChange(all_optional(Plant)):  # type: ignore[misc]
    """A new plant, or the fields of a plant that change. Null clears a field."""

    id: Id = Field(description="The plant.", examples=["plant"])


class PumpChange(all_optional(Pump)):  # type: ignore[misc]
    """A new pump, or the fields of a pump that change. Null clears a field."""

    id: Id = Field(description="The pump.", examples=["B1"])


class Delay(Input):
    trip: TripId = Field(description="A trip of the plan.", examples=["slab-1"])
    minutes: Minutes = Field(description="How far behind the plan it is.", examples=[20])


class ReplanRequest(Input):
    """What has changed since the plan was made."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"now": "07:45", "delays": [{"trip": "slab-1", "minutes": 20}]}]
        }
    )

    now: Time | None = Field(
        default=None,
        description="Trips whose loading began before this are facts. By default, the parent's.",
    )
    name: Text | None = Field(default=None, description="By default, the parent's.")
    orders: list[OrderChange] = Field(default=[], description="Added, or merged by id.")
    trucks: list[TruckChange] = Field(default=[], description="Added, or merged by id.")
    pumps: list[PumpChange] = Field(default=[], description="Added, or merged by id.")
    plants: list[PlantChange] = Field(default=[], description="Added, or merged by id.")
    yards: list[Yard] = Field(default=[], description="Added, or merged by id.")
    travel: list[TravelEntry] = Field(
        default=[], description="Added, or replaced by `from` and `to`."
    )
    travel_source: TravelSource | None = Field(
        default=None, description="By default, the parent's."
    )
    traffic: Traffic | None = Field(
        default=None, description="In place of all the parent's periods."
    )
    cancel_orders: list[Id] = Field(default=[], description="They get no further loads.")
    remove_trucks: list[Id] = Field(default=[], description="They make no further trips.")
    delays: list[Delay] = Field(default=[], description="Trips that are running late.")
    lost_trips: list[TripId] = Field(
        default=[], description="Started trips whose load was dumped or stranded. It is sent again."
    )
    lock_trips: list[TripId] = Field(default=[], description="Future trips to keep as planned.")
    unlock_trips: list[TripId] = Field(default=[], description="Future trips to set free again.")
    locked_trips: list[GivenTrip] = Field(
        default=[], description="Future trips to make as stated, such as those of an offer."
    )
    costs: Costs = Field(default_factory=Costs, description="Merged into the parent's.")
    buffer_minutes: Minutes | None = Field(default=None, description="By default, the parent's.")
    work_rules: WorkRules | None = Field(
        default=None, description="Merged into the parent's. Null clears a rule, or all of them."
    )
    load_sizing: Literal["full", "fitted"] | None = Field(
        default=None, description="By default, the parent's."
    )
    min_load: VolumeOrZero | None = Field(default=None, description="By default, the parent's.")
    safety_minutes: Minutes | None = Field(default=None, description="By default, the parent's.")
    options: Options = Field(default_factory=Options, description="Merged into the parent's.")


class QuotedOrder(Order):
    """An order that a customer asks about."""

    id: Id = Field(default="quote", description="By default, one that is free.", examples=["1042"])


class QuoteRequest(Input):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"order": {"volume": 16, "start": "10:00", "travel_minutes": 20}}]
        }
    )

    order: QuotedOrder = Field(description="Offers lie on both sides of its `start`.")
    travel: list[TravelEntry] = Field(default=[], description="Driving times to and from its site.")
    now: Time | None = Field(default=None, description="No offer loads before this.")


class Offer(BaseModel):
    start: Moment = Field(description="When the first pour would begin.")
    plant: str = Field(description="The plant that supplies the most loads.")
    pump: str | None = Field(default=None, description="The pump that it gets, if it needs one.")
    loads: int = Field(description="How many trips it takes.", examples=[2])
    extra_cost: float = Field(description="The driving, waiting, trucks and pay that it adds.")
    trips: list[PlannedTrip] = Field(description="To accept: a re-plan's `locked_trips`.")
    order: dict[str, Any] = Field(
        description="With this `start` and `pump`. To accept: one of its `orders`."
    )


class Quote(BaseModel):
    offers: list[Offer] = Field(description="Up to five, the nearest to `start` first.")
    reason: Reason | None = Field(description="Why there is no offer; otherwise null.")
    warnings: list[str] = Field(description="Defaults that bind this order.")


_USUAL = Scenario()
Spread = Annotated[float, Field(ge=0, le=2)]


class RiskQuery(Input):
    travel_spread: Spread = Field(
        default=_USUAL.travel_spread, description="A drive's standard deviation ÷ its mean."
    )
    unload_spread: Spread = Field(
        default=_USUAL.unload_spread, description="A pour's standard deviation ÷ its mean."
    )
    runs: int = Field(default=_USUAL.runs, ge=1, le=10_000, description="Days to simulate.")
    seed: int = Field(
        default=_USUAL.seed, ge=0, le=2**31 - 1, description="The same seed gives the same answer."
    )
    late_minutes: float = Field(
        default=_USUAL.late_after / 60,
        ge=0,
        le=10_080,
        description="An order with no `latest_start` is late if it begins more than this long "
        "after its planned time.",
    )


class OrderRisk(BaseModel):
    id: str = Field(description="The order.")
    late_start: float = Field(description="The chance, from 0 to 1, that it begins late.")
    cold_joint: float = Field(description="The chance that a gap between pours is too long.")
    over_age: float = Field(description="The chance that a load is too old when its pour ends.")
    wait_p50_minutes: float = Field(description="The median of the site's wait over all pours.")
    wait_p90_minutes: float = Field(description="The wait that nine days in ten stay within.")


class RiskSummary(BaseModel):
    """Means over the simulated days."""

    late_starts: float = Field(description="Orders that begin late.")
    cold_joints: float = Field(description="Orders with a cold joint.")
    over_age: float = Field(description="Orders with a load that is too old.")
    site_wait_minutes: float = Field(description="The wait of all sites.")


class Risk(RiskQuery):
    model_config = ConfigDict(extra="ignore")

    orders: list[OrderRisk] = Field(description="The orders that have a trip.")
    summary: RiskSummary = Field(description="The day as a whole.")
