"""The bodies that the OpenAPI document shows as examples, where they hold a bundled day."""

from __future__ import annotations

from typing import Any

from pydantic import BaseModel

from app.examples import example_data
from app.schemas.checks import CheckRequest
from app.schemas.days import NewDay
from app.schemas.fleets import OF_ONE_DAY, Fleet
from app.schemas.request import PlanRequest

_TINY_PLAN = [
    {"order": order, "truck": truck, "plant": "plant", "volume": volume}
    | {"load_start": load_start, "pour_start": pour_start}
    for order, truck, volume, load_start, pour_start in [
        ("slab", "T1", 8, "07:35", "08:00"),
        ("slab", "T2", 8, "07:55", "08:20"),
        ("footing", "T1", 6, "09:10", "09:30"),
    ]
]

BODY_EXAMPLES: dict[type[BaseModel], dict[str, Any]] = {
    PlanRequest: example_data("tiny"),
    CheckRequest: {"problem": example_data("tiny"), "trips": _TINY_PLAN},
    NewDay: {"problem": example_data("tiny"), "clock": "events"},
    Fleet: {name: value for name, value in example_data("tiny").items() if name not in OF_ONE_DAY},
}
