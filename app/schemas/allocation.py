"""An allocation, as callers receive it."""

from __future__ import annotations

from typing import Literal

from pydantic import BaseModel, Field


class AllocationReason(BaseModel):
    code: str = Field(
        description="`not_worth_penalty`, `no_plant_for_mix`, `no_suitable_truck`, `no_road`, "
        "`too_far_for_age`, `on_hold` or `cancelled`.",
        examples=["not_worth_penalty"],
    )
    message: str = Field(description="The cause, with this order's numbers.")


class AllocatedOrder(BaseModel):
    id: str = Field(description="The order.")
    plant: str | None = Field(description="The plant that supplies it; null if none does.")
    truck: str | None = Field(description="The truck that carries all its loads.")
    loads: int = Field(description="How many.", examples=[2])
    delivered: float = Field(description="Their volume.", examples=[16])
    reason: AllocationReason | None = Field(description="Null if it is served whole.")


class Tour(BaseModel):
    truck: str = Field(description="The truck.")
    orders: list[str] = Field(description="The orders that it serves, one after another.")
    stops: list[str] = Field(
        description="Every place that it calls at, from its start to its end.",
        examples=[["plant", "slab", "plant", "slab", "plant"]],
    )
    travel_minutes: float = Field(description="All its driving.", examples=[80])


class Allocation(BaseModel):
    cost: float = Field(description="Driving, trucks, plant costs and what is not served.")
    quality: Literal["optimal", "feasible"] = Field(description="`optimal` only when proven.")
    lower_bound: float = Field(description="No allocation costs less.")
    travel_minutes: float = Field(description="The driving of all tours.")
    variables: int = Field(description="The size of the MILP; 0 if the answer came without it.")
    solve_seconds: float = Field(description="From the request to the answer.")
    warnings: list[str] = Field(description="Defaults that bind.")
    orders: list[AllocatedOrder] = Field(description="Every order, as the request lists them.")
    tours: list[Tour] = Field(description="The trucks that are used.")
