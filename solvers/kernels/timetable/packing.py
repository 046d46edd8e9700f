"""Packing: the search for the most volume, on a day that is short of trucks.

Under the day's own costs no move gets nearer to an order that is left out. Making room takes many
steps, each of which costs some waiting, and none gains anything until the last. So packing anneals
a day on which waiting is nearly free, and in which each of those steps pays:

- A truck's time has a price wherever most of the fleet is out.
- A truck's short waits have a price, so that they gather into gaps that take a trip.
- A load may go on a *hired* truck, at a price that rises until none does. An order can then come in
  before there is room for all of it. No best plan has a hired truck.
"""

from __future__ import annotations

import math

import numpy as np

from solvers.kernels.records import Table
from solvers.kernels.timetable.build_packing import PackingLayout
from solvers.kernels.timetable.chain import TimetableChain
from solvers.kernels.timetable.tables import TICK_BITS

PEAK_PRICE, PEAK_FROM = 0.35, 0.6
"""With all trucks out, a second costs this share of what it earns; with that share out, none."""

PEAK_FADING = 0.3
"""The price falls as this power of the run that is left, since it keeps small orders out."""

PEAK_PACE = 6
"""The price follows the use of the fleet with a lag of one part in so many of a cooling."""

SMOOTHING = 5
"""Ticks."""

LEAST_HIRE, MOST_HIRE, RANKED_HIRE = 1, 100, 1.5
"""The price of a hired trip, in loads; and the one at which chains are compared."""

HIRE_PACE = 20
"""The logarithm of that price can change by so much in a cooling."""

FIRST_HIRED, NONE_HIRED_FROM = 0.2, 0.9
"""The price aims at so many hired trips for each truck at first, and at none from that point on."""


class PackingChain(TimetableChain):
    """Its best cost is the worth of what its best plan leaves out."""

    start_temperature = 4.0
    _layout: PackingLayout

    def __init__(self, layout: PackingLayout, seed: int, thread: int) -> None:
        super().__init__(layout, seed, thread)
        self._progress = 0.0

    @property
    def cost(self) -> float:
        tally = self.search.tally
        return float(tally["shortfall"] + RANKED_HIRE * self._layout.load_worth * tally["hired"])

    def adapt(self, progress: float) -> None:
        """Move the prices on to this point of a cooling."""
        step, self._progress = max(0.0, progress - self._progress), progress
        self._price_hire(progress, step)
        self._price_peak(progress, step)

    def _price_hire(self, progress: float, step: float) -> None:
        tally, worth = self.search.tally, self._layout.load_worth
        aim = FIRST_HIRED * self._layout.day["own_trucks"] * max(0, 1 - progress / NONE_HIRED_FROM)
        price = tally["hire"] * math.exp(HIRE_PACE * (step if tally["hired"] > aim else -step))
        tally["hire"] = min(max(price, LEAST_HIRE * worth), MOST_HIRE * worth)

    def _price_peak(self, progress: float, step: float) -> None:
        layout, peak = self._layout, self.search.peak
        out = np.unpackbits(self.search.busy[:-1].view(np.uint8), axis=1).sum(axis=1)
        use = _smoothed(out) / np.maximum(_smoothed(layout.on_duty), 1)
        aim = np.clip((use - PEAK_FROM) / (1 - PEAK_FROM), 0, 1) ** 2
        aim *= PEAK_PRICE * layout.second_worth * (1 - progress) ** PEAK_FADING
        price = peak["price"][:-1]
        price += (aim - price) * min(1.0, step * max(PEAK_PACE, 1 / max(progress, 1e-9)))
        peak["so_far"][1:] = np.cumsum(price) * 2**TICK_BITS


def _smoothed(by_tick: Table) -> Table:
    return np.convolve(by_tick, np.full(SMOOTHING, 1 / SMOOTHING), "same")
