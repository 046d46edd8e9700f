"""The order in which trucks are tried."""

from __future__ import annotations

from solvers.problem import Truck


def truck_rank(truck: Truck) -> tuple[object, ...]:
    """Sorts trucks by what they are, so that no choice depends on how a request lists them."""
    depots = [-1 if depot is None else depot for depot in (truck.start, truck.home)]
    return (
        truck.out_of_service,
        -truck.capacity,
        truck.unload_seconds,
        sorted(truck.features),
        truck.available_from,
        -truck.available_until,
        sorted((window.start, window.end) for window in truck.downtime),
        *depots,
    )
