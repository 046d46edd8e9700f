"""Every way to make up an order from full loads, as an acyclic graph with time windows.

A *stage* is a point in the order's progress: the volume still to come, and when the next pour is
due if none has been late. A pour's *delay* is how long after that it begins. Delay never falls
along an order, and the last pour's delay is the order's whole site wait.
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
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
    most_delay: int
    slack: int
    """How much delay may be added on coming to this stage."""
    loads: list[StageLoad]


def stages_of(order: Order, kinds: Sequence[Truck], most: int) -> list[Stage] | None:
    """The stages, each before those it leads to; None if there are more than `most`."""
    suited = [(kind, truck) for kind, truck in enumerate(kinds) if order.admits(truck)]
    first = Stage(order.volume, order.start, order.latest_start - order.start, 0, [])
    waiting = [(-first.left, first.due)]
    found = {waiting[0]: first}
    stages = []
    while waiting:
        if len(found) > most:
            return None
        stage = found[heapq.heappop(waiting)]
        stages.append(stage)
        for kind, truck in suited:
            volume, pour = full_load(order, truck, stage.left)
            delay = min(stage.most_delay, order.finish_by - stage.due - pour)
            if delay < 0:
                continue
            due = order.next_due(stage.due, stage.due + pour)
            slack = allowed_lateness(order, pour)
            following = None
            if volume < stage.left and slack >= 0:
                key = (volume - stage.left, due)
                if key not in found:
                    found[key] = Stage(stage.left - volume, due, 0, 0, [])
                    heapq.heappush(waiting, key)
                following = found[key]
                following.most_delay = max(following.most_delay, delay + slack)
                following.slack = max(following.slack, slack)
            stage.loads.append(StageLoad(kind, volume, pour, following))
    return stages
