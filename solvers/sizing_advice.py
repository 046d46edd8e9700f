"""Says where an order that full loads leave out would fare better with fitted ones."""

from __future__ import annotations

from dataclasses import replace

from solvers.derived.freshness import STEP, fresh_volume
from solvers.derived.loads import largest_load
from solvers.obstacles import Reason
from solvers.problem import Problem

_ADVICE = "set load_sizing to fitted"
_MAY_BE_FOR_SIZE = ("too_far_for_age", "cannot_fit_alone")
_EFFORT = 0.2
"""The share of the usual tries that an order gets."""


def with_advice(problem: Problem, reasons: dict[int, Reason]) -> dict[int, Reason]:
    """The reasons, by order, of which those say so that smaller loads would mend."""
    full = [
        index
        for index, reason in reasons.items()
        if reason.code in _MAY_BE_FOR_SIZE and not problem.is_fitted(index)
    ]
    if not full:
        return reasons
    # Imported here, since a process that explains nothing need not load Numba.
    from solvers.kernels.timetable.alone import volumes_alone

    alone, advised = problem.with_orders(full), dict(reasons)
    volumes = volumes_alone(alone, _EFFORT), volumes_alone(replace(alone, fitted=True), _EFFORT)
    for index, as_full, as_fitted in zip(full, *volumes, strict=True):
        order = problem.orders[index]
        if as_fitted > as_full and (as_fitted == order.volume or order.allow_partial):
            part = "it" if as_fitted == order.volume else "more of it"
            message = f"{reasons[index].message} Smaller loads would serve {part}: {_ADVICE}."
            advised[index] = replace(reasons[index], message=message)
    return advised


def further_plant(problem: Problem, index: int) -> str | None:
    """For an order that is crowded out, a sentence on a plant that only smaller loads could use."""
    if problem.is_fitted(index) or not (load := largest_load(problem, index)):
        return None
    for plant in problem.suppliers[index]:
        if STEP <= fresh_volume(problem, plant, index, load.volume) < load.volume:
            return f"Plant {problem.plants[plant].id} could send it smaller loads: {_ADVICE}."
    return None
