"""Every way to make up an order from full loads, as an acyclic graph with time windows.

A *stage* is a point in the order's progress: the volume still to come. Its next pour is due sooner
or later, by the loads that have led to it. A pour's *delay* counts from the soonest of those times.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.derived.loads import full_load
from solvers.derived.windows import allowed_lateness
from solvers.problem import Order, Truck


class StageLoad(NamedTuple):
    """An arc of the graph: the load that one kind of truck brings at a stage."""

    kind: int
    """An index into the kinds of truck."""
    volume: int
    pour: int
    following: Stage | None
    """None if the order is complete, or no load can follow without a cold joint."""


@dataclass(slots=True, eq=False)
class Stage:
    left: int
    due: int
    last_due: int
    """By the slowest loads, if none has been late."""
    latest: int
    slack: int = 0
    """How long after it is due the pour may begin."""
    loads: list[StageLoad] = field(default_factory=list)


def stages_of(order: Order, kinds: Sequence[Truck], most: int) -> list[Stage] | None:
    """The stages, each before those it leads to; None if there are more than `most`."""
    suited = [(kind, truck) for kind, truck in enumerate(kinds) if order.admits(truck)]
    found = {order.volume: Stage(order.volume, order.start, order.start, order.latest_start)}
    waiting, stages = [-order.volume], []
    while waiting:
        if len(found) > most:
            return None
        stage = found[-heapq.heappop(waiting)]
        stages.append(stage)
        for kind, truck in suited:
            volume, pour = full_load(order, truck, stage.left)
            latest = min(stage.latest, order.finish_by - pour)
            if latest < stage.due:
                continue
            gap, slack = order.next_due(0, pour), allowed_lateness(order, pour)
            left, following = stage.left - volume, None
            if left > 0 and slack >= 0:
                if left not in found:
                    due = stage.due + gap
                    found[left] = Stage(left, due, due, due)
                    heapq.heappush(waiting, -left)
                following = found[left]
                following.due = min(following.due, stage.due + gap)
                following.last_due = max(following.last_due, stage.last_due + gap)
                following.latest = max(following.latest, latest + gap + slack)
                following.slack = max(following.slack, slack)
            stage.loads.append(StageLoad(kind, volume, pour, following))
    return stages
