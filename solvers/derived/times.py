"""The soonest that trucks can be on the road, and that their loads can be poured."""

from __future__ import annotations

from typing import NamedTuple

from solvers.problem import Problem, Truck


class Origin(NamedTuple):
    """Where and when a truck with no locked trip is first free."""

    depot: int | None
    """None where its day begins at the plant of its first load."""
    free_from: int
    driven: int
    """The seconds of the drive that it has set out on, which count only if it gets a trip."""


def origin(problem: Problem, truck: Truck) -> Origin:
    free_from = max(truck.available_from, problem.now)
    if heading := truck.heading:
        driven = heading.arrives - heading.leaves
        return Origin(heading.plant, max(free_from, heading.arrives), driven)
    return Origin(truck.start, free_from + truck.rules.start_seconds, 0)


def least_drive(problem: Problem, plant: int, order: int) -> int:
    return problem.traffic.least_seconds(int(problem.roads.to_site[plant, order]))


def lead_time(problem: Problem, plant: int, order: int, volume: int) -> int:
    """From the start of a loading until its truck is ready to pour, at the best time of day."""
    drive = least_drive(problem, plant, order)
    at_plant = problem.plants[plant].load_time(volume) + problem.plants[plant].prepare_seconds
    return at_plant + drive + problem.orders[order].setup


def longest_lead(problem: Problem, plant: int, order: int, volume: int) -> int:
    """`lead_time` at the worst time of day."""
    drive = problem.traffic.most_seconds(int(problem.roads.to_site[plant, order]))
    return lead_time(problem, plant, order, volume) + drive - least_drive(problem, plant, order)


def shortest_lead(problem: Problem, order: int, volume: int) -> int:
    """The least `lead_time` from a plant that may supply the order. There must be one."""
    return min(lead_time(problem, plant, order, volume) for plant in problem.suppliers[order])
