"""The plants, trucks, orders and roads of the world, by id and on one clock."""

from __future__ import annotations

from dataclasses import replace

from app.conversion.day import Day
from solvers.problem import NO_ROAD, Order, Plant, Truck, Window


class Places:
    def __init__(self, day: Day) -> None:
        self.clock = day.clock
        self.plants: dict[str, Plant] = {}
        self.trucks: dict[str, Truck] = {}
        self.orders: dict[str, Order] = {}
        self.starts_at: dict[str, str] = {}
        """By truck that has one, the plant or yard where its day begins."""
        self.follows: dict[str, str] = {}
        """By order, the one whose pour it goes on with."""
        self._roads: dict[tuple[str, str], int] = {}
        self.update(day)

    def update(self, day: Day) -> None:
        """Take in what has been added, put off or gone down.

        Drives and pours keep the lengths that were first stated: what a planner has since learned
        of them changes nothing on the road.
        """
        problem, shift = day.problem, day.clock.origin - self.clock.origin

        def shifted(downtime: tuple[Window, ...]) -> tuple[Window, ...]:
            return tuple(Window(window.start + shift, window.end + shift) for window in downtime)

        self.traffic = problem.traffic.shifted(shift)
        for plant in problem.plants:
            self.plants[plant.id] = replace(plant, downtime=shifted(plant.downtime))
        for truck in problem.trucks:
            self.trucks[truck.id] = replace(truck, downtime=shifted(truck.downtime))
            if truck.start is not None:
                self.starts_at.setdefault(truck.id, problem.depot_id(truck.start))
        for order in problem.orders:
            known = self.orders.get(order.id, order)
            self.orders[order.id] = replace(known, start=order.start + shift)
            if order.after is not None:
                self.follows.setdefault(order.id, problem.orders[order.after].id)
        sites = [order.id for order in problem.orders]
        depots = [*(plant.id for plant in problem.plants), *problem.yards]
        for table, origins, destinations in (
            (problem.roads.to_site, depots, sites),
            (problem.roads.from_site, sites, depots),
            (problem.roads.between, depots, depots),
        ):
            for origin, row in zip(origins, table.tolist(), strict=False):
                for destination, seconds in zip(destinations, row, strict=True):
                    if seconds < NO_ROAD:
                        self._roads.setdefault((origin, destination), seconds)

    def drive(self, origin: str, destination: str) -> int:
        """In normal traffic. As in a plan's timeline, a drive on no road takes no time."""
        return self._roads.get((origin, destination), 0)

    def site(self, order: str) -> str:
        """The first order of its pour."""
        while order in self.follows:
            order = self.follows[order]
        return order
