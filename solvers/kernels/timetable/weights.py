"""Draws each move's insertion weights, so that no two moves are alike."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.rng import below, chance, fraction
from solvers.kernels.timetable.tables import NEAR_PLANTS, Search

FIRST_LOOK_DELAY = 900
"""Trucks in use that are later than this are priced only if none is sooner."""

USUAL_PLANTS = 5
"""How many of an order's nearest plants are tried. A further one seldom wins."""

DIVERSIFY_CHANCE = 0.03
"""How often a move has much noise and looks far, so that no plan is out of reach."""

HIRE_CHANCE = 0.8
"""How often a move of packing may hire. The others try an order later or slower, or drop it."""

NO_PLUS_CHANCE = 0.05
"""How often a move plans no plus volume, which may cost more than it is worth."""

SIZE_AHEAD_CHANCE, FURTHEST_AHEAD = 0.3, 12 * 3600
"""A load that cannot come when it is due meets other traffic, and may be larger or smaller."""


@kernel
def draw_weights(search: Search, noise: float) -> None:
    """Draw this move's insertion weights. `noise` runs from 0 (the real costs) to 1.

    A cost that is 0 gets a small weight, to break ties.
    """
    weights, day, rng = search.weights, search.day, search.rng
    tie_break = day.scale / 3600
    weights.site_wait = max(day.site_wait, 4 * tie_break) * (
        1 + noise * (1.2 * fraction(rng) - 0.7)
    )
    weights.travel = max(day.travel, tie_break * fraction(rng))
    weights.new_truck = 1 - noise * 0.7 * fraction(rng) ** 2
    weights.idle = tie_break * 0.35 * fraction(rng)
    weights.later_trips = 1 + noise * (1.2 * fraction(rng) - 0.6)
    weights.noise = noise * day.scale * 1.2 * fraction(rng) ** 3
    weights.same_truck = noise * day.scale * 0.35 if chance(rng, 0.5) else 0.0
    weights.typical_load = 0
    if chance(rng, 0.5 * noise):
        weights.typical_load = search.trucks[below(rng, day.trucks)].capacity
    stretches = chance(rng, noise * day.stretch_chance)
    weights.stretch = 60 * below(rng, 2 + below(rng, 30)) if stretches else 0
    _draw_reach(search, noise)
    weights.guarantee = 1.0
    weights.with_plus = day.tentative_worth == 0 or not chance(rng, noise * NO_PLUS_CHANCE)
    if day.paid_time > 0 and chance(rng, 0.5 * noise):
        weights.guarantee = fraction(rng)
    weights.takes_risks = day.safety > 0 and chance(rng, 0.5 * noise)
    weights.sized_ahead = 0
    if day.traffic and chance(rng, SIZE_AHEAD_CHANCE * noise):
        weights.sized_ahead = FURTHEST_AHEAD * fraction(rng) ** 3


@inlined
def _draw_reach(search: Search, noise: float) -> None:
    """How far the move looks for trucks."""
    weights, day, rng = search.weights, search.day, search.rng
    weights.first_look_delay = FIRST_LOOK_DELAY * (1 - noise * fraction(rng))
    weights.plants, weights.any_plant = USUAL_PLANTS, False
    weights.may_hire = day.packing and chance(rng, noise * HIRE_CHANCE)
    is_short = search.tally.short_orders > 0 or search.tally.hired > 0
    weights.thorough = noise == 0 or is_short or chance(rng, 0.3)
    weights.fresh_loads = 1 + below(rng, 3) if chance(rng, 0.55) else day.order_slots
    if chance(rng, DIVERSIFY_CHANCE * noise):
        weights.noise = (day.scale * 10 + day.truck) * fraction(rng)
        weights.site_wait *= fraction(rng)
        weights.any_plant = chance(rng, 0.3)
        weights.first_look_delay, weights.plants = 4 * 3600, max(day.plants, NEAR_PLANTS + 1)
