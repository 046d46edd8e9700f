"""A request's periods of traffic."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from app.conversion.resolver import Resolver
from app.schemas.resources import TrafficPeriod
from solvers.problem import Period, Traffic


def to_traffic(stated: Sequence[TrafficPeriod], resolver: Resolver) -> Traffic:
    """Periods that change nothing are left out, so that they keep no engine from the day."""
    periods: list[tuple[int, Period]] = []
    for position, period in enumerate(stated):
        path, errors = f"traffic[{position}]", len(resolver.errors)
        start = resolver.time(f"{path}.start", period.start)
        end = resolver.time(f"{path}.end", period.end)
        if len(resolver.errors) == errors:
            resolver.in_order(path, ("start", start), ("end", end))
            if start == end:
                resolver.fail(f"{path}.end", "It ends as it begins. A whole day is 00:00 to 24:00.")
            elif start < end:
                periods.append((position, Period(start, end, period.factor)))
    periods.sort(key=lambda numbered: numbered[1].start)
    for (first, before), (second, after) in pairwise(periods):
        if after.start < before.end:
            since, until = map(resolver.clock.iso, (after.start, min(before.end, after.end)))
            resolver.fail(
                f"traffic[{max(first, second)}]",
                f"It overlaps traffic[{min(first, second)}] from {since} to {until}. "
                "A time has one factor.",
            )
    slowing = (period for _, period in periods if period.factor != 1)
    return Traffic(() if resolver.errors else tuple(slowing))
