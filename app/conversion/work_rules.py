"""Each truck's work rules: the request's, with its own in their place."""

from __future__ import annotations

from app.conversion.resolver import Resolver
from app.conversion.units import to_seconds
from app.schemas import resources
from app.schemas.request import PlanRequest
from app.schemas.resources import BREAK_RULES
from solvers.problem import WorkRules

_FIELDS = {
    "start_minutes": "start_seconds",
    "end_minutes": "end_seconds",
    "guarantee_minutes": "guarantee",
    "overtime_after_minutes": "overtime_after",
    "max_shift_minutes": "max_shift",
    "break_minutes": "break_seconds",
    "break_after_minutes": "break_after",
}

Stated = dict[str, tuple[float, str]]
"""By field, its minutes and the path of the rules that state them."""


def to_work_rules(request: PlanRequest, resolver: Resolver) -> list[WorkRules | None]:
    """By truck."""
    shared = _stated(request.work_rules, "work_rules", {})
    found: list[WorkRules | None] = []
    for position, truck in enumerate(request.trucks):
        if request.work_rules is None and truck.work_rules is None:
            found.append(None)
            continue
        stated = _stated(truck.work_rules, f"trucks[{position}].work_rules", shared)
        _refuse_contradictions(stated, resolver)
        found.append(
            WorkRules(**{_FIELDS[f]: to_seconds(value) for f, (value, _) in stated.items()})
        )
    return found


def _stated(rules: resources.WorkRules | None, path: str, shared: Stated) -> Stated:
    """A null that is written out lifts a shared rule. Either half of a break lifts the other."""
    given = rules.model_dump(exclude_unset=True) if rules else {}
    lifted = {field for field, value in given.items() if value is None}
    if lifted & BREAK_RULES:
        lifted |= BREAK_RULES
    kept = {field: value for field, value in shared.items() if field not in lifted}
    return kept | {field: (value, path) for field, value in given.items() if value is not None}


def _refuse_contradictions(stated: Stated, resolver: Resolver) -> None:
    if len(half := BREAK_RULES & stated.keys()) == 1:
        (given,), (missing,) = half, BREAK_RULES - half
        resolver.fail(f"{stated[given][1]}.{missing}", f"Give this along with {given}, or neither.")
    around = [field for field in ("start_minutes", "end_minutes") if field in stated]
    # A break lies between two trips, so the first stretch has the one and the last the other.
    for limit, parts in [("max_shift_minutes", around)] + [
        ("break_after_minutes", [field]) for field in around
    ]:
        needed = sum(stated[field][0] for field in parts)
        if limit in stated and stated[limit][0] <= needed:
            blamed = max([limit, *parts], key=lambda field: stated[field][1] != "work_rules")
            resolver.fail(
                f"{stated[blamed][1]}.{blamed}",
                f"{limit} ({stated[limit][0]:g}) leaves no time for a trip beside "
                f"{' and '.join(parts)} ({needed:g}).",
            )
