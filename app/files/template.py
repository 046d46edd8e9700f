"""A workbook to fill in. As it comes, it is a small day that can be planned."""

from __future__ import annotations

from functools import cache

from app.files.sheet_writer import Page, Value, to_workbook
from app.files.sheets.columns import KINDS, Kind
from app.files.sheets.kinds import HELP_SHEET
from app.schemas.request import Costs, PlanRequest
from app.schemas.resources import (
    Location,
    Order,
    Plant,
    Pump,
    TrafficPeriod,
    Travel,
    Truck,
    WorkRules,
    Yard,
)
from app.schemas.values import Input

_MODELS: dict[Kind, type[Input]] = {
    "orders": Order,
    "trucks": Truck,
    "plants": Plant,
    "pumps": Pump,
    "yards": Yard,
    "travel": Travel,
    "traffic": TrafficPeriod,
    "settings": PlanRequest,
}
_WITHIN: dict[str, type[Input]] = {"location": Location, "work_rules": WorkRules, "costs": Costs}
_SAMPLES: dict[Kind, tuple[str, list[list[Value]]]] = {
    "orders": (
        "id customer volume mix start travel_minutes volume_per_hour",
        [
            ["0071", "Vandaele Bouw", 24, "C30/37", "07:30", 18, 24],
            ["0072", "Atelier Moreau", 7.5, "C25/30", "09:30", 25, 15],
            ["0073", "Café Réal", 16, "C25/30", "13:30", 12, 20],
        ],
    ),
    "trucks": (
        "id capacity start available_from available_until",
        [[truck, 8, "main", "06:00", "17:00"] for truck in ("T1", "T2", "T3", "T4")],
    ),
    "plants": (
        "id name opens closes bays load_minutes",
        [["main", "Main plant", "06:00", "17:00", 1, 5]],
    ),
    "pumps": ("id reach", []),
    "yards": ("id", []),
    "travel": ("from to minutes", []),
    "traffic": ("start end factor", []),
}
_OWN_RULE = " Empty: as in Settings. none: no such rule for this truck."
_SETTINGS: list[list[Value]] = [
    ["name", "My day"],
    ["date", "2026-03-02"],
    ["timezone", "UTC"],
    ["volume_unit", "m3"],
    ["travel_source", None],
    ["objective", "producer"],
    ["safety_minutes", 15],
    ["min_load", 1],
    ["load_sizing", None],
    ["start_minutes", 10],
    ["end_minutes", 15],
    ["guarantee_minutes", 180],
    ["overtime_after_minutes", 480],
    ["max_shift_minutes", 720],
    ["break_minutes", 30],
    ["break_after_minutes", 360],
    # Left empty, a weight follows the objective.
    ["costs.paid_time", None],
    ["costs.overtime", None],
    ["costs.thin_margin", None],
]
_TEXTUAL = ("id", "names", "label", "prices", "json", "factor")
_FORMS = {
    "time": "13:30, 1:30 PM or 2026-03-02 13:30",
    "names": "names with ; between them",
    "flag": "yes or no",
    "windows": "12:00-12:30; 15:00-15:15",
    "date": "2026-03-02",
    "id": "text",
    "rate": "volume an hour",
    "label": "text",
    "status": "firm, will call, hold or cancelled",
    "prices": "north: 2; south: 3.5",
    "factor": "1.5, x1.5 or +50%",
    "json": '{"erp": 17}',
}


@cache
def template() -> bytes:
    pages = []
    for kind, (filled, rows) in _SAMPLES.items():
        fields = list(dict.fromkeys([*filled.split(), *_descriptions(kind)]))
        textual = [column.field for column in KINDS[kind] if column.holds in _TEXTUAL]
        padded = [row + [None] * (len(fields) - len(row)) for row in rows]
        pages.append(Page(kind.capitalize(), fields, padded, text_columns=textual))
    pages.append(Page("Settings", ["setting", "value"], _SETTINGS))
    explained: list[list[Value]] = [
        [kind.capitalize(), column.field, _FORMS.get(column.holds, column.holds), meaning]
        for kind, columns in KINDS.items()
        for column in columns
        if (meaning := _descriptions(kind).get(column.field))
    ]
    pages.append(Page(HELP_SHEET, ["sheet", "column", "holds", "meaning"], explained))
    return to_workbook(pages)


def _descriptions(kind: Kind) -> dict[str, str]:
    """Of the sheet's columns that are fields of the model."""
    meanings = {
        f"{within}.{field.alias or name}".removeprefix("."): field.description or ""
        for within, model in {"": _MODELS[kind], **_WITHIN}.items()
        for name, field in model.model_fields.items()
    }
    return {
        column.field: meanings[column.path].replace("`", "").replace("null", "none")
        + _OWN_RULE * (kind == "trucks" and column.within == "work_rules")
        for column in KINDS[kind]
        if column.path in meanings and column.holds != "point"
        if not (kind == "traffic" and column.gives)
    }
