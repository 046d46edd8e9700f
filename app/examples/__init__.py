"""Ready requests. The customers and their orders are made up; the papers' cases credit theirs."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

DESCRIPTIONS = {
    "day": "Three plants, 20 trucks and 17 orders, with work rules, pumps and a will-call.",
    "tiny": "One plant, two trucks and two orders: the least that shows the form of a request.",
    "masoud-1": "Five sites share one bay. The least site wait is 195 minutes.",
    "masoud-2": "Nine sites share one bay. The least site wait is 885 minutes.",
    "zhang-1": "A producer's real day, to be served with the fewest trucks.",
    "kinable-figure-1": "Two orders that can both be served only if the right trucks go to each.",
}
"""By id, which is also the file's name. The first is the one to show a newcomer."""


def example_data(example: str) -> dict[str, Any]:
    request: dict[str, Any] = json.loads(files(__name__).joinpath(f"{example}.json").read_bytes())
    return request
