"""Draws the weights by which one move places its loads, so that no two moves are alike."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.tables import NEAR_PLANTS, Search

PATIENCE_SECONDS = 900
USUAL_PLANTS = 5

WILD_CHANCE = 0.03
"""Now and then anything goes, so that no plan is out of reach."""


@kernel
def draw_taste(search: Search, whim: float) -> None:
    """With a `whim` of 0 and not 1, the true weights. A weight of 0 gets a little, as a guide."""
    taste, day, dice = search.taste, search.day, search.dice
    guide = day.scale / 3600
    taste.site_wait = max(day.site_wait, 4 * guide) * (1 + whim * (1.2 * fraction(dice) - 0.7))
    taste.travel = max(day.travel, guide * fraction(dice))
    taste.new_truck = 1 - whim * 0.7 * fraction(dice) ** 2
    taste.idle = guide * 0.35 * fraction(dice)
    taste.later_trips = 1 + whim * (1.2 * fraction(dice) - 0.6)
    taste.noise = whim * day.scale * 1.2 * fraction(dice) ** 3
    taste.same_truck = whim * day.scale * 0.35 if chance(dice, 0.5) else 0.0
    taste.typical_load = 0
    if chance(dice, 0.5 * whim):
        taste.typical_load = search.trucks[below(dice, day.trucks)].capacity
    stretches = chance(dice, whim * (0.5 if day.fleet_first else 0.01))
    taste.stretch = 60 * below(dice, 2 + below(dice, 30)) if stretches else 0
    _draw_reach(search, whim)


@inlined
def _draw_reach(search: Search, whim: float) -> None:
    """How far the move looks for trucks."""
    taste, day, dice = search.taste, search.day, search.dice
    taste.patience, taste.plants = PATIENCE_SECONDS * (1 - whim * fraction(dice)), USUAL_PLANTS
    taste.thorough = whim == 0 or search.tally.short_orders > 0 or chance(dice, 0.3)
    taste.fresh_loads = 1 + below(dice, 3) if chance(dice, 0.55) else day.order_slots
    if chance(dice, WILD_CHANCE * whim):
        taste.noise = (day.scale * 10 + day.truck) * fraction(dice)
        taste.site_wait *= fraction(dice)
        taste.patience, taste.plants = 4 * 3600, max(day.plants, NEAR_PLANTS + 1)
