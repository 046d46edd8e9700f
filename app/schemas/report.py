"""A live day's report: its first plan, what has happened so far, and how it is expected to end."""

from __future__ import annotations

from typing import Annotated

from pydantic import BaseModel, Field

from app.schemas.plan import Label, Moment
from app.schemas.request import VolumeUnit

PLANNED = "In the day's first plan. All zero for what that plan did not have."
ACTUAL = "What has happened by `now`. Waits count once the pour begins, a load once it ends."
FORECAST = "The whole day by the current plan: `actual`, and what is still to come."
TicketedShare = Annotated[
    float | None,
    Field(
        description="The share, from 0 to 1, of the stages begun so far whose time a ticket gave. "
        "The others are taken to have run as planned. Null if none has begun."
    ),
]


class LoadFigures(BaseModel):
    loads: int = Field(description="Loads poured.")
    volume: float = Field(description="What they carried.")
    truck_wait_minutes: float = Field(description="How long loaded trucks wait on site.")
    over_age_loads: int = Field(description="Loads that are too old when their pour ends.")
    lost_loads: int = Field(description="Rejected, dumped or stranded. Only their time counts.")
    lost_volume: float = Field(description="What those carried.")


class SiteFigures(LoadFigures):
    site_wait_minutes: float = Field(description="How long after they are due pours begin.")
    cold_joints: int = Field(description="Gaps between pours that pass the order's limit.")


class ShiftFigures(LoadFigures):
    truck_minutes: float = Field(description="From `call_in` to `finish`, or to `now`.")
    paid_minutes: float = Field(description="0 where a truck has no work rules.")
    overtime_minutes: float = Field(description="The part of those that is overtime.")
    volume_per_truck_hour: float | None = Field(description="Null with no `truck_minutes`.")


class OrderFigures(SiteFigures):
    first_pour: Moment | None = Field(description="When its first pour begins, if it has one.")
    late_minutes: float | None = Field(description="From the start that was wanted until then.")


class TruckFigures(ShiftFigures):
    call_in: Moment | None = Field(description="When its shift begins, if it has one.")
    finish: Moment | None = Field(description="When it ends. In `actual`, null until then.")


class DayFigures(SiteFigures, ShiftFigures):
    orders_begun: int = Field(description="Orders with a first pour.")
    orders_on_time: int = Field(description="Those that are at most `on_time_minutes` late.")
    trucks_used: int = Field(description="Trucks that make a trip.")


class ReportSummary(BaseModel):
    planned: DayFigures = Field(description=PLANNED)
    actual: DayFigures = Field(description=ACTUAL)
    forecast: DayFigures = Field(description=FORECAST)
    ticketed_share: TicketedShare


class OrderReport(BaseModel):
    id: str = Field(description="The order.")
    customer: Label
    planned: OrderFigures = Field(description=PLANNED)
    actual: OrderFigures = Field(description=ACTUAL)
    forecast: OrderFigures = Field(description=FORECAST)
    ticketed_share: TicketedShare


class TruckReport(BaseModel):
    id: str = Field(description="The truck.")
    driver: Label
    planned: TruckFigures = Field(description=PLANNED)
    actual: TruckFigures = Field(description=ACTUAL)
    forecast: TruckFigures = Field(description=FORECAST)
    ticketed_share: TicketedShare


class DayReport(BaseModel):
    now: Moment | None = Field(description="The moment of the plan that it is made from.")
    version: int = Field(description="How many events it covers.")
    timezone: str = Field(description="The zone of every time.", examples=["Europe/Brussels"])
    volume_unit: VolumeUnit = Field(description="The unit of every volume.")
    on_time_minutes: float = Field(description="How late a first pour may be and count as on time.")
    summary: ReportSummary = Field(description="The day as a whole.")
    orders: list[OrderReport] = Field(description="Every order, as the request lists them.")
    trucks: list[TruckReport] = Field(description="The trucks with a trip in either plan.")
