"""Plants, yards, trucks, pumps, orders and roads, as a request states them."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from app.schemas.limits import MOST_FIELDS
from app.schemas.values import (
    FAIL_FAST,
    WHOLE,
    AsDict,
    Capacity,
    Flag,
    Id,
    Input,
    Kilometres,
    LongMinutes,
    Metadata,
    Metres,
    Minutes,
    Names,
    Notes,
    PourMinutes,
    Rate,
    Text,
    Time,
    Volume,
    VolumeOrZero,
    Weight,
)
from solvers.traffic import LEAST_FACTOR, MOST_FACTOR


class Location(Input):
    """Where no travel time is stated, it comes from these, as `travel_source` says."""

    lat: float = Field(strict=True, ge=-90, le=90, description="Degrees north.", examples=[51.05])
    lon: float = Field(strict=True, ge=-180, le=180, description="Degrees east.", examples=[3.72])


class Downtime(Input):
    start: Time = Field(description="Work may end at this time.", examples=["12:00"])
    end: Time = Field(description="Work may begin again at this time.", examples=["12:30"])


Downtimes = Annotated[list[Downtime], Field(max_length=200), FAIL_FAST]
WITHDRAWN = ("hold", "cancelled")
"""The statuses of an order that gets no new trip."""
BREAK_RULES = frozenset({"break_minutes", "break_after_minutes"})
"""The work rules that are given, and lifted, together."""
_METADATA = "Anything of the caller's, up to 2 kB. The plan gives it back."


class Plant(Input):
    id: Id = Field(description="Unique among plants, yards and orders.", examples=["north"])
    name: Text | None = Field(default=None, description="A label.", examples=["North plant"])
    location: Location | None = Field(default=None, description="Where it is.")
    opens: Time | None = Field(
        default=None, description="No loading begins earlier.", examples=["06:00"]
    )
    closes: Time | None = Field(
        default=None, description="No loading ends later.", examples=["17:00"]
    )
    bays: Annotated[int, Field(strict=True, ge=1, le=1000), WHOLE] = Field(
        default=1, description="Loadings at one time."
    )
    load_minutes: Minutes | None = Field(
        default=None,
        description="The fixed part of a loading; 5 if `volume_per_hour` is not given either.",
        examples=[5],
    )
    volume_per_hour: Rate | None = Field(
        default=None,
        description="A loading takes `load_minutes` plus volume ÷ this.",
        examples=[90],
    )
    mixes: Names | None = Field(
        default=None,
        description="What it can batch; all if left out.",
        examples=[["C25/30", "C30/37"]],
    )
    downtime: Downtimes = Field(default=[], description="Overlapped by no loading.")
    prepare_minutes: Minutes = Field(
        default=0, description="Slump check and rinse after loading, off the bay."
    )
    metadata: Metadata | None = Field(default=None, description=_METADATA)


class Yard(Input):
    """A place where trucks park and nothing is loaded."""

    id: Id = Field(description="Unique among plants, yards and orders.", examples=["garage"])
    location: Location | None = Field(default=None, description="Where it is.")


class TrafficPeriod(Input):
    """A time of day at which all roads are slower, or faster, than normal."""

    start: Time = Field(description="When it begins.", examples=["07:00"])
    end: Time = Field(description="When it ends.", examples=["09:00"])
    factor: float = Field(
        strict=True,
        ge=LEAST_FACTOR,
        le=MOST_FACTOR,
        description="Within it, a minute's road takes this many minutes.",
        examples=[1.5],
    )


class Heading(Input):
    """A truck's first drive of the day, once it has set out."""

    plant: Id = Field(description="The plant it is driving to.")
    leaves: Time = Field(description="When it left its `start`.")
    arrives: Time = Field(description="When it reaches the plant.")


class WorkRules(Input):
    """What a driver may work, and is paid. A truck's override the request's, field by field."""

    start_minutes: Minutes | None = Field(
        default=None, description="Checks before the truck first moves or loads.", examples=[10]
    )
    end_minutes: Minutes | None = Field(
        default=None, description="Washout after it is back at its `end`.", examples=[15]
    )
    guarantee_minutes: Minutes | None = Field(
        default=None, description="The least pay of a driver who is called in.", examples=[180]
    )
    overtime_after_minutes: Minutes | None = Field(
        default=None, description="The part of a shift beyond this is overtime.", examples=[480]
    )
    max_shift_minutes: PourMinutes | None = Field(
        default=None, description="The longest shift, from `call_in` to `finish`.", examples=[720]
    )
    break_minutes: PourMinutes | None = Field(
        default=None,
        description="The shortest break, between a trip's return and the next loading.",
        examples=[30],
    )
    break_after_minutes: PourMinutes | None = Field(
        default=None, description="The longest stretch of a shift with no break.", examples=[360]
    )


class Truck(Input):
    id: Id = Field(description="Unique among trucks.", examples=["T1"])
    capacity: Capacity = Field(description="The most it carries.", examples=[8])
    start: Id | None = Field(
        default=None, description="A plant or yard; by default where it first loads."
    )
    end: Id | None = Field(
        default=None,
        description="A plant or yard; by default `start`, else the plant of its last load.",
    )
    available_from: Time | None = Field(
        default=None, description="It leaves `start` no earlier.", examples=["06:00"]
    )
    available_until: Time | None = Field(
        default=None, description="It is at `end` by then.", examples=["17:00"]
    )
    unload_minutes: PourMinutes = Field(
        default=15, description="Used where the order states no pace."
    )
    features: Names = Field(
        default=[], description="What orders may require.", examples=[["conveyor"]]
    )
    downtime: Downtimes = Field(
        default=[],
        description="Breaks and repairs, overlapped by no trip and no drive.",
    )
    out_of_service: Flag = Field(
        default=False, description="It keeps its locked trips and gets no others."
    )
    heading: Heading | None = Field(default=None, description="Its first drive, if it has set out.")
    driver: Text | None = Field(default=None, description="A label.", examples=["An Peeters"])
    cost: Weight | None = Field(
        default=None, description="For being used, in place of `costs.truck`.", examples=[60]
    )
    work_rules: WorkRules | None = Field(
        default=None, description="Those in which it differs from the request."
    )
    metadata: Metadata | None = Field(default=None, description=_METADATA)


class PumpHeading(Input):
    """The site that a pump has set out for, before any load for it has."""

    order: Id = Field(description="The order whose site it is.")
    arrives: Time = Field(description="When it gets there.")


class Pump(Input):
    id: Id = Field(description="Unique among pumps.", examples=["B1"])
    reach: Metres = Field(description="Metres of boom.", examples=[32])
    start: Id | None = Field(
        default=None,
        description="The plant or yard that it leaves and returns to; by default it appears at "
        "its first site.",
    )
    available_from: Time | None = Field(
        default=None, description="It sets out no earlier.", examples=["06:00"]
    )
    available_until: Time | None = Field(
        default=None, description="It is done, and back at `start`, by then.", examples=["17:00"]
    )
    downtime: Downtimes = Field(default=[], description="Overlapped by no job and no drive.")
    out_of_service: Flag = Field(default=False, description="It gets no new job.")
    setup_minutes: Minutes = Field(default=45, description="On site before an order's first pour.")
    wash_minutes: Minutes = Field(default=30, description="On site after its last.")
    heading: PumpHeading | None = Field(default=None, description="Where it has set out for.")


class Order(Input):
    id: Id = Field(description="Unique among plants, yards and orders.", examples=["1041"])
    volume: Volume = Field(description="In `volume_unit`, exact to 0.001.", examples=[24])
    customer: Text | None = Field(default=None, description="A label.", examples=["Maes Bouw"])
    mix: Id | None = Field(
        default=None, description="Its plant must batch this.", examples=["C30/37"]
    )
    location: Location | None = Field(default=None, description="Where the site is.")
    travel_minutes: LongMinutes | None = Field(
        default=None,
        description="To and from every plant, where `travel` has no entry.",
        examples=[20],
    )
    distance_km: Kilometres | None = Field(
        default=None,
        description="Used as `travel_minutes` is, where that is left out.",
        examples=[12],
    )
    start: Time | None = Field(
        default=None,
        description="The first pour is wanted then, and never begins earlier. Required, unless "
        "the order has `after` or is on hold or cancelled.",
        examples=["08:00"],
    )
    latest_start: Time | None = Field(
        default=None, description="The first pour begins by then.", examples=["08:30"]
    )
    finish_by: Time | None = Field(
        default=None, description="The last pour ends by then.", examples=["12:00"]
    )
    unload_minutes: PourMinutes | None = Field(
        default=None, description="How long each pour takes.", examples=[20]
    )
    volume_per_hour: Rate | None = Field(
        default=None,
        description="Without `unload_minutes`, a pour takes volume ÷ this; "
        "without either, the truck's `unload_minutes`.",
        examples=[30],
    )
    min_gap_minutes: Minutes = Field(
        default=0, description="The next pour is due no sooner than this after the last one ends."
    )
    spacing_minutes: Minutes = Field(
        default=0, description="The next pour is due no sooner than this after the last one begins."
    )
    max_gap_minutes: LongMinutes | None = Field(
        default=None,
        description="The next pour begins within this of the last one's end (no cold joint); "
        "by default, within 30 minutes of when it is due.",
        examples=[20],
    )
    max_age_minutes: LongMinutes | None = Field(
        default=90, description="From `load_start` to `pour_end`; null for no limit."
    )
    max_truck_wait_minutes: LongMinutes | None = Field(
        default=None, description="The longest that a loaded truck waits on site.", examples=[15]
    )
    setup_minutes: Minutes = Field(default=0, description="On site before each pour.")
    wash_minutes: Minutes = Field(default=0, description="On site after each pour.")
    plants: Annotated[Names, Field(min_length=1)] | None = Field(
        default=None, description="The plants that may supply it; all if left out."
    )
    single_plant: Flag = Field(default=False, description="All its loads come from one plant.")
    requires: Names = Field(default=[], description="Features that its trucks must have.")
    max_truck_capacity: Volume | None = Field(
        default=None, description="The largest truck that the site admits.", examples=[8]
    )
    max_load: Volume | None = Field(
        default=None,
        description="The largest load. With a pour rate and `full` loads it defaults to the most, "
        "in steps of 0.25, that can be poured within `max_age_minutes` from the nearest allowed "
        "plant.",
        examples=[6],
    )
    allow_partial: Flag = Field(
        default=False, description="Otherwise it is served whole or not at all."
    )
    priority: float = Field(
        default=1,
        strict=True,
        gt=0,
        le=1000,
        description="Multiplies its unserved and site-wait costs.",
    )
    promised: Flag = Field(
        default=False,
        description="It goes before orders that are not, and late rather than not at all. "
        "A re-plan sets it for an order whose locks are set free or whose load is lost.",
    )
    status: Literal["firm", "will_call", "hold", "cancelled"] = Field(
        default="firm",
        description="A `will_call` gets tentative trips, and takes no volume from a firm order. "
        "One on `hold` or `cancelled` gets no new trip.",
    )
    plus_volume: VolumeOrZero = Field(
        default=0, description="What the customer may still call for. It gets tentative loads."
    )
    after: Id | None = Field(
        default=None, description="The order whose pour it goes on with, in another mix."
    )
    pump_reach: Metres | None = Field(
        default=None, description="It needs a pump with so many metres of boom.", examples=[24]
    )
    pump: Id | None = Field(default=None, description="The pump that it must have.")
    plant_costs: Annotated[dict[Id, Weight], Field(max_length=MOST_FIELDS)] = Field(
        default={}, description="By plant, the cost of each unit of volume batched there."
    )
    address: Text | None = Field(default=None, description="A label.", examples=["Kaai 12, Gent"])
    contact: Text | None = Field(default=None, description="Whom to ask for.", examples=["Jan"])
    phone: Text | None = Field(default=None, description="A label.", examples=["09 555 01 23"])
    reference: Text | None = Field(
        default=None, description="The customer's own number.", examples=["PO-7731"]
    )
    notes: Notes | None = Field(default=None, description="For the driver.", examples=["Gate B"])
    metadata: Metadata | None = Field(default=None, description=_METADATA)

    @property
    def is_withdrawn(self) -> bool:
        return self.status in WITHDRAWN


class Travel(Input):
    """One drive. It serves for the way back too, unless that has an entry of its own."""

    origin: Id = Field(alias="from", description="A plant, yard or order.", examples=["north"])
    to: Id = Field(description="A plant, yard or order.", examples=["1041"])
    minutes: LongMinutes | None = Field(
        default=None,
        description="Null, with no `km`, says there is no road that way.",
        examples=[20],
    )
    km: Kilometres | None = Field(
        default=None, description="In place of `minutes`; see `speed_kmh`."
    )


def _has_one_length(entry: dict[str, Any]) -> dict[str, Any]:
    if entry.get("km") is None:
        if "minutes" not in entry:
            raise ValueError("Give minutes or km; minutes of null say that there is no road.")
    elif entry.get("minutes") is not None:
        raise ValueError("Give minutes or km, not both.")
    return entry


TravelEntry = Annotated[dict[str, Any], AsDict(Travel), AfterValidator(_has_one_length)]
