"""Ready requests. The customers and their orders are made up; the papers' cases credit theirs."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

DESCRIPTIONS = {
    "tiny": "One plant, two trucks and two orders: the least that shows the form of a request.",
}
"""By id, which is also the file's name. The first is the one to show a newcomer."""


def example_data(example: str) -> dict[str, Any]:
    request: dict[str, Any] = json.loads(files(__name__).joinpath(f"{example}.json").read_bytes())
    return request
