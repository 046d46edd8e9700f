"""The compact MILP of Maghrebi, Rey, Waller and Sammut (2014), on SCIP.

Their four kinds of link are `begin` (start to plant), `supply` (plant to customer), `onward`
(customer to plant) and `finish` (customer to end), and 1 - y is `unserved`. It departs from them:

- The number of loads is rounded up, and priced into `supply`, so no product needs linearising.
- Equal trucks share their variables, and a truck may stay at home.
- Flow conservation alone allows loops that no truck reaches. Such subtours are ruled out by a
  second, single-commodity flow: it enters where a truck begins, moves only along chosen links,
  and leaves one unit at every plant in use.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from solvers.allocation import Allocation
from solvers.allocation.prices import Kind, Prices, Route
from solvers.stop import Stop

Variable = Any
Node = tuple[str, int]
Link = tuple[Node, Node]
Nodes = dict[Node, tuple[list[Variable], list[Variable]]]
DEPOT: Node = ("depot", 0)
"""Where every tour begins and ends."""


def solve_milp(prices: Prices, start: list[Route], stop: Stop) -> Allocation:
    """The best allocation found in the time, going on from `start`."""
    best = prices.allocation(start)
    model = _Model(prices)
    fleets = []
    for kind in prices.kinds:
        if stop.reached():
            return best
        fleets.append(_Fleet(model, kind))
    model.serve_each_order_once()
    model.hint([pair for fleet in fleets for pair in fleet.values(start)])
    bound = best.lower_bound
    if model.solve(stop.remaining):
        found = prices.allocation([route for fleet in fleets for route in fleet.routes()])
        best = min(best, found, key=lambda allocation: allocation.cost)
        bound = max(bound, model.solver.Objective().BestBound())
    return replace(best, lower_bound=min(bound, best.cost), variables=model.solver.NumVariables())


class _Model:
    def __init__(self, prices: Prices) -> None:
        self.prices = prices
        self.solver = pywraplp.Solver.CreateSolver("SCIP")
        self.supplies: list[list[Variable]] = [[] for _ in prices.unserved]

    def variable(self, most: int, cost: float = 0.0, *, whole: bool = True) -> Variable:
        variable = self.solver.Var(0, most, whole, "")
        self.solver.Objective().SetCoefficient(variable, float(cost))
        return variable

    def require(self, least: float, most: float, *sums: tuple[float, Iterable[Variable]]) -> None:
        """Keep a total between two limits. Each of its sums has a weight."""
        row = self.solver.Constraint(least, most)
        for weight, variables in sums:
            for variable in variables:
                row.SetCoefficient(variable, weight)

    def serve_each_order_once(self) -> None:
        for penalty, supplies in zip(self.prices.unserved, self.supplies, strict=True):
            self.require(1, 1, (1, [*supplies, self.variable(1, penalty)]))

    def hint(self, values: list[tuple[Variable, int]]) -> None:
        self.solver.SetHint([variable for variable, _ in values], [value for _, value in values])

    def solve(self, seconds: float) -> bool:
        self.solver.SetTimeLimit(max(1, int(seconds * 1000)))
        parameters = pywraplp.MPSolverParameters()
        parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0.0)
        return self.solver.Solve(parameters) in (self.solver.OPTIMAL, self.solver.FEASIBLE)


class _Fleet:
    """The links that trucks of one kind may take."""

    def __init__(self, model: _Model, kind: Kind) -> None:
        self.model, self.kind = model, kind
        self.links: dict[Link, Variable] = {}
        self._add_links()
        for entering, leaving in _by_node(self.links).values():
            model.require(0, 0, (1, entering), (-1, leaving))
        self._eliminate_subtours()

    def _add_links(self) -> None:
        model, kind, links = self.model, self.kind, self.links
        plants, orders = (axis.tolist() for axis in np.nonzero(np.isfinite(kind.supply)))
        for plant, order in zip(plants, orders, strict=True):
            supply = model.variable(1, kind.supply[plant, order])
            links[("plant", plant), ("order", order)] = supply
            model.supplies[order].append(supply)
        for plant in sorted(set(plants)):
            if np.isfinite(cost := kind.begin[plant]):
                links[DEPOT, ("plant", plant)] = model.variable(len(kind.trucks), cost)
            for order in sorted(set(orders)):
                if np.isfinite(cost := model.prices.onward[order, plant]):
                    links[("order", order), ("plant", plant)] = model.variable(1, cost)
        for order in sorted(set(orders)):
            self._add_finish(order)

    def _add_finish(self, order: int) -> None:
        """A truck with no end of its own goes back to the plant that supplied its last order."""
        model, costs = self.model, self.kind.finish[:, order]
        if np.all(costs == costs[0]):
            if np.isfinite(costs[0]):
                self.links[("order", order), DEPOT] = model.variable(1, costs[0])
            return
        choices = []
        for plant in np.flatnonzero(np.isfinite(costs + self.kind.supply[:, order])).tolist():
            choices.append(model.variable(1, costs[plant]))
            supply = self.links[("plant", plant), ("order", order)]
            model.require(0, 1, (1, [supply]), (-1, choices[-1:]))
        finish = self.links[("order", order), DEPOT] = model.variable(1)
        model.require(0, 0, (1, choices), (-1, [finish]))

    def _eliminate_subtours(self) -> None:
        model = self.model
        begins = [link for (origin, _), link in self.links.items() if origin == DEPOT]
        model.require(0, len(self.kind.trucks), (1, begins))
        nodes = _by_node(self.links)
        in_use = {node: model.variable(1) for node in nodes if node[0] == "plant"}
        for node, (entering, leaving) in nodes.items():
            if node in in_use:
                for supply in leaving:
                    model.require(0, 1, (1, [in_use[node]]), (-1, [supply]))
            # Implied for whole numbers; it keeps the relaxation from sharing out one truck's cost.
            served = [in_use[node]] if node in in_use else entering
            model.require(0, np.inf, (1, begins), (-1, served))
        if len(in_use) > 1:
            self._add_commodity_flow(in_use)
            for plant, used in in_use.items():
                self._add_entry_cut(plant, used, nodes)

    def _add_entry_cut(self, plant: Node, used: Variable, nodes: Nodes) -> None:
        """A plant in use is entered from a start, or from an order that another plant supplies.

        The second flow implies this, but its relaxation is far weaker.
        """
        model, links = self.model, self.links
        ways_in = [links[DEPOT, plant]] if (DEPOT, plant) in links else []
        for order, (supplies, _) in nodes.items():
            if (order, plant) in links:
                own = links.get((plant, order))
                ways_in.append(model.variable(1, whole=False))
                model.require(0, 1, (1, [links[order, plant]]), (-1, ways_in[-1:]))
                model.require(0, 1, (1, [s for s in supplies if s is not own]), (-1, ways_in[-1:]))
        model.require(0, np.inf, (1, ways_in), (-1, [used]))

    def _add_commodity_flow(self, in_use: dict[Node, Variable]) -> None:
        model = self.model
        flows = {}
        for ends, link in self.links.items():
            if ends[1] != DEPOT:
                flows[ends] = model.variable(len(in_use), whole=False)
                model.require(0, np.inf, (len(in_use), [link]), (-1, [flows[ends]]))
        for node, (entering, leaving) in _by_node(flows).items():
            drawn = [in_use[node]] if node in in_use else []
            model.require(0, 0, (1, entering), (-1, leaving + drawn))

    def values(self, routes: list[Route]) -> list[tuple[Variable, int]]:
        """How often those routes take each link."""
        taken: Counter[Link] = Counter()
        for kind, visits in routes:
            if kind is self.kind:
                calls = [node for p, o in visits for node in (("plant", p), ("order", o))]
                taken.update(pairwise([DEPOT, *calls, DEPOT]))
        return [(variable, taken[link]) for link, variable in self.links.items()]

    def routes(self) -> list[Route]:
        """One closed walk through the chosen links (Hierholzer), cut at each call at the depot."""
        untaken: dict[Node, list[Node]] = defaultdict(list)
        for (origin, destination), link in self.links.items():
            untaken[origin] += [destination] * round(link.solution_value())
        stack, walk = [DEPOT], []
        while stack:
            if untaken[stack[-1]]:
                stack.append(untaken[stack[-1]].pop())
            else:
                walk.append(stack.pop())
        routes: list[Route] = []
        for origin, destination in pairwise(reversed(walk)):
            if origin == DEPOT:
                routes.append((self.kind, []))
            elif origin[0] == "plant":
                routes[-1][1].append((origin[1], destination[1]))
        return routes


def _by_node(links: dict[Link, Variable]) -> Nodes:
    """What enters and what leaves each plant and order."""
    nodes: Nodes = defaultdict(lambda: ([], []))
    for (origin, destination), variable in links.items():
        nodes[destination][0].append(variable)
        nodes[origin][1].append(variable)
    nodes.pop(DEPOT, None)
    return nodes
