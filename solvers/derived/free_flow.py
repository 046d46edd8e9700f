"""A day as it would be if every road were always at its quickest."""

from __future__ import annotations

from dataclasses import replace

from solvers.derived.memo import once
from solvers.problem import NO_LIMIT, Problem, PumpRoads, Roads, Traffic


@once
def quickest_roads(problem: Problem) -> Roads:
    roads, least = problem.roads, problem.traffic.least_seconds
    return Roads(least(roads.to_site), least(roads.from_site), least(roads.between))


def free_flow(problem: Problem) -> Problem:
    """A relaxation with no traffic: each valid plan is valid there too, and no dearer.

    What a loaded truck gains on the road it stands on site. So that wait has no limit there, and
    costs no more than the driving which it replaces.
    """
    if not problem.traffic:
        return problem
    costs, pumps, least = problem.costs, problem.pump_roads, problem.traffic.least_seconds
    return replace(
        problem,
        traffic=Traffic(),
        roads=quickest_roads(problem),
        pump_roads=pumps and PumpRoads(pumps.rows, least(pumps.from_depot), least(pumps.across)),
        orders=tuple(replace(order, max_truck_wait=NO_LIMIT) for order in problem.orders),
        costs=replace(costs, truck_wait=min(costs.truck_wait, costs.travel)),
    )
