"""The columns that each kind of sheet may have. What offices call them is in `languages`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from app.files.sheets.units import Measure

Kind = Literal["orders", "trucks", "plants", "pumps", "yards", "travel", "traffic", "settings"]
Holds = (
    Measure
    | Literal["id", "text", "names", "number", "flag", "time", "date", "windows", "point"]
    | Literal["label", "status", "service", "prices", "json", "factor"]
)
"""A `label` is text that is only handed on, and has no bearing on the plan."""


@dataclass(frozen=True, slots=True)
class Column:
    field: str
    holds: Holds
    within: str = ""
    """The object that holds the field, if that is not the row's own."""
    everyday: bool = False
    """Its header may stand in any sheet, for anything: see `app.files.sheets.everyday`."""
    gives: str = ""
    """Of a column that is no field of a request: the field that it has a say in."""

    @property
    def path(self) -> str:
        return self.gives or f"{self.within}.{self.field}".removeprefix(".")


def _each(holds: Holds, fields: str, within: str = "", everyday: bool = False) -> list[Column]:
    return [Column(field, holds, within, everyday) for field in fields.split()]


_PLACE = [*_each("number", "lat lon", within="location"), Column("location", "point")]
_DOWNTIME = Column("downtime", "windows")
_METADATA = Column("metadata", "json", everyday=True)
_ON_DUTY = [
    *_each("time", "available_from available_until"),
    Column("shift", "windows", everyday=True, gives="available_from"),
    _DOWNTIME,
    Column("out_of_service", "flag"),
    Column("in_service", "flag", everyday=True, gives="out_of_service"),
    Column("service", "service", everyday=True, gives="out_of_service"),
]
HOURS_LONG = {
    "guarantee_minutes",
    "overtime_after_minutes",
    "max_shift_minutes",
    "break_after_minutes",
}
"""Durations that people think of in hours."""
_WORK_RULES = _each(
    "minutes",
    "start_minutes end_minutes guarantee_minutes overtime_after_minutes max_shift_minutes "
    "break_minutes break_after_minutes",
    within="work_rules",
)
STATUS_FLAGS = ("will_call", "hold", "cancelled")
"""Columns of yes or no that are named after a status, the weakest first."""

KINDS: dict[Kind, list[Column]] = {
    "orders": [
        Column("id", "id"),
        Column("customer", "text"),
        Column("volume", "volume"),
        Column("unit", "text"),
        Column("mix", "id"),
        Column("date", "date"),
        Column("order_date", "label", everyday=True),
        Column("start", "time"),
        Column("am_pm", "text"),
        *_each("time", "latest_start finish_by"),
        Column("travel_minutes", "minutes"),
        Column("travel_from", "minutes"),
        Column("distance_km", "km"),
        Column("unload_minutes", "minutes"),
        Column("volume_per_hour", "rate"),
        *_each("minutes", "spacing_minutes min_gap_minutes max_gap_minutes max_age_minutes"),
        *_each("minutes", "max_truck_wait_minutes setup_minutes wash_minutes"),
        Column("plants", "names"),
        Column("single_plant", "flag"),
        Column("requires", "names"),
        *_each("volume", "max_truck_capacity max_load"),
        Column("allow_partial", "flag"),
        Column("priority", "number"),
        Column("promised", "flag"),
        *_PLACE,
        Column("status", "status", everyday=True),
        *(Column(status, "flag", everyday=True, gives="status") for status in STATUS_FLAGS),
        Column("confirmed", "flag", everyday=True, gives="status"),
        Column("plus_volume", "volume"),
        Column("after", "id", everyday=True),
        Column("pump_reach", "metres", everyday=True),
        Column("pump", "id", everyday=True),
        Column("plant_costs", "prices"),
        *_each("label", "address contact phone reference notes", everyday=True),
        _METADATA,
    ],
    "trucks": [
        Column("id", "id"),
        Column("capacity", "volume"),
        *_each("id", "start end"),
        *_ON_DUTY,
        Column("unload_minutes", "minutes"),
        Column("features", "names"),
        Column("driver", "label", everyday=True),
        Column("cost", "number", everyday=True),
        *_WORK_RULES,
        _METADATA,
    ],
    "plants": [
        Column("id", "id"),
        Column("name", "text"),
        *_each("time", "opens closes"),
        Column("bays", "number"),
        Column("load_minutes", "minutes"),
        Column("volume_per_hour", "rate"),
        Column("mixes", "names"),
        _DOWNTIME,
        *_PLACE,
        Column("prepare_minutes", "minutes"),
        _METADATA,
    ],
    "pumps": [
        Column("id", "id"),
        Column("reach", "metres"),
        Column("start", "id"),
        *_ON_DUTY,
        *_each("minutes", "setup_minutes wash_minutes"),
    ],
    "yards": [Column("id", "id"), *_PLACE],
    "travel": [*_each("id", "from to"), Column("minutes", "minutes"), Column("km", "km")],
    "traffic": [
        *_each("time", "start end"),
        Column("factor", "factor"),
        Column("period", "time", gives="start"),
        Column("extra", "factor", gives="factor"),
        Column("applies_to", "label", everyday=True),
    ],
    "settings": [
        Column("name", "text"),
        Column("date", "date"),
        *_each("text", "timezone volume_unit"),
        Column("speed_kmh", "speed"),
        Column("travel_source", "text"),
        Column("objective", "text"),
        Column("buffer_minutes", "minutes"),
        Column("load_sizing", "text"),
        Column("min_load", "volume"),
        Column("safety_minutes", "minutes"),
        *_WORK_RULES,
        *_each("number", "paid_time overtime thin_margin", within="costs"),
    ],
}
COLUMNS: dict[Kind, dict[str, Column]] = {
    kind: {column.field: column for column in columns} for kind, columns in KINDS.items()
}
