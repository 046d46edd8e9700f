"""How much longer or shorter than ordered each drive and pour really takes."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from solvers.live.risk import Scenario

SLOW_FACTORS = (1.25, 1.6)


class Pace(NamedTuple):
    """Factors on all of a site's pours, and on the drives to and from it."""

    pours: float = 1.0
    drives: float = 1.0


@dataclass(frozen=True, slots=True)
class Conditions:
    """A draw depends on nothing but its names, so two ways of dispatching meet the same day."""

    seed: int = 0
    spread: float = Scenario().travel_spread
    """A duration's standard deviation as a share of its mean."""
    slow_share: float = 0.25
    """The chance that a site is steadily slow, in its pours or in its drives."""
    paces: Mapping[str, Pace] = field(default_factory=dict)
    """By order, a pace that is not left to chance."""

    def pace(self, order: str) -> Pace:
        if order in self.paces:
            return self.paces[order]
        draw = Random(f"{self.seed} {order}")
        if draw.random() >= self.slow_share:
            return Pace()
        factor = draw.uniform(*SLOW_FACTORS)
        return Pace(pours=factor) if draw.random() < 0.5 else Pace(drives=factor)

    def vary(self, seconds: float, order: str, load: int, stage: str) -> int:
        """Lognormal, with `seconds` as its mean."""
        sigma = math.sqrt(math.log1p(self.spread**2))
        draw = Random(f"{self.seed} {order} {load} {stage}")
        return round(seconds * draw.lognormvariate(-(sigma**2) / 2, sigma))


AS_PLANNED = Conditions(spread=0, slow_share=0)
