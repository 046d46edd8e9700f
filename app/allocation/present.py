"""From the solver's allocation to the one that callers receive."""

from __future__ import annotations

from itertools import groupby

from app.conversion.day import Day
from app.conversion.units import to_minutes, to_volume
from app.schemas.allocation import AllocatedOrder, Allocation, AllocationReason, Tour
from solvers import allocation
from solvers.checker.findings import amount
from solvers.obstacles import cut_off, obstacle
from solvers.problem import Problem


def to_allocation(day: Day, found: allocation.Allocation, seconds: float) -> Allocation:
    problem = day.problem
    carried = {s.order: (tour.truck, s) for tour in found.tours for s in tour.supplies}

    def outcome(index: int) -> AllocatedOrder:
        truck, supply = carried.get(index, (0, None))
        delivered = supply.volume if supply else 0
        return AllocatedOrder(
            id=problem.orders[index].id,
            plant=problem.plants[supply.plant].id if supply else None,
            truck=problem.trucks[truck].id if supply else None,
            loads=supply.loads if supply else 0,
            delivered=to_volume(delivered),
            reason=_withdrawn(day, index)
            or _reason(problem, index, delivered, index in found.carriable),
        )

    return Allocation(
        cost=found.cost,
        quality="optimal" if found.optimal else "feasible",
        lower_bound=found.cost if found.optimal else round(found.lower_bound, 6),
        travel_minutes=to_minutes(sum(tour.travel for tour in found.tours)),
        variables=found.variables,
        solve_seconds=round(seconds, 3),
        warnings=list(day.warnings),
        orders=[outcome(index) for index in range(len(problem.orders))],
        tours=[_tour(problem, tour) for tour in found.tours],
    )


def _tour(problem: Problem, tour: allocation.Tour) -> Tour:
    stops = [problem.depot_id(tour.start)]
    for supply in tour.supplies:
        stops += [problem.plants[supply.plant].id, problem.orders[supply.order].id] * supply.loads
    stops.append(problem.depot_id(tour.end))
    return Tour(
        truck=problem.trucks[tour.truck].id,
        orders=[problem.orders[supply.order].id for supply in tour.supplies],
        stops=[place for place, _ in groupby(stops)],
        travel_minutes=to_minutes(tour.travel),
    )


def _withdrawn(day: Day, index: int) -> AllocationReason | None:
    order = day.request.orders[index]
    if not order.is_withdrawn:
        return None
    state = "on hold" if order.status == "hold" else "cancelled"
    return AllocationReason(code=state.replace(" ", "_"), message=f"Order {order.id} is {state}.")


def _reason(
    problem: Problem, index: int, delivered: int, carriable: bool
) -> AllocationReason | None:
    order = problem.orders[index]
    if delivered == order.volume:
        return None
    if blocked := obstacle(problem, index):
        return AllocationReason(code=blocked.code, message=blocked.message)
    if not carriable and problem.min_load and not cut_off(problem, index):
        message = (
            f"No truck can bring order {order.id} from one plant in loads that are at least "
            f"min_load ({amount(problem.min_load)}) and are poured in time."
        )
        return AllocationReason(code="no_suitable_truck", message=message)
    if not carriable:
        message = f"No road leads back from order {order.id} to where a truck must go next."
        stranded = cut_off(problem, index)
        return AllocationReason(code="no_road", message=stranded.message if stranded else message)
    return AllocationReason(
        code="not_worth_penalty",
        message=f"No tour was found that carries {amount(order.volume - delivered)} more to order "
        f"{order.id} for less than the penalty for leaving it.",
    )
