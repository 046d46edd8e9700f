"""Offers for one more order, on the day that a re-plan adding it would have."""

from __future__ import annotations

from collections.abc import Sequence

from app.conversion.day import Day
from app.live.replan import as_it_stands
from app.presentation.changes import unused_name
from app.presentation.plan import to_planned_trip
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.live import Offer, OrderChange, Quote, QuoteRequest, ReplanRequest
from app.schemas.plan import PlannedPumpJob, PlannedTrip, Reason
from solvers.live import quote as quoting


def quote(
    parent: Day,
    plan: Sequence[PlannedTrip],
    asked: QuoteRequest,
    limits: Limits | None = None,
    pump_jobs: Sequence[PlannedPumpJob] = (),
) -> Quote:
    """Raises `InvalidInput`, with paths into `asked`."""
    order = asked.order.as_sent()
    name = order.setdefault(
        "id", unused_name(asked.order.id, {*parent.ids.orders, *parent.ids.depots})
    )
    if any(trip.order == name for trip in plan):
        raise InvalidInput([("order.id", f"Order {name} is in the plan. A re-plan can change it.")])
    changes = ReplanRequest(now=asked.now, orders=[OrderChange(**order)], travel=asked.travel)
    try:
        day = as_it_stands(parent, plan, changes, limits, pump_jobs)
    except InvalidInput as error:
        traced = ((path.replace("orders[0]", "order"), cause) for path, cause in error.errors)
        raise InvalidInput(traced) from None

    index = day.ids.orders[name]
    if day.problem.orders[index].withdrawn:
        cause = "An order that is on hold or cancelled cannot be quoted. Make it firm or will_call."
        raise InvalidInput([("order.status", cause)])
    problem, taken = day.problem, {*(trip.id for trip in plan), *day.request.lost_trips}
    jobs = day.start_pump_jobs
    found = quoting.quote(problem, day.to_trips(plan), index, jobs)

    def shown(offer: quoting.Offer) -> Offer:
        start = day.clock.iso(offer.start)
        pump = None if offer.pump is None else problem.pumps[offer.pump].id
        return Offer(
            start=start,
            plant=problem.plants[offer.plant].id,
            pump=pump,
            loads=len(offer.trips),
            extra_cost=offer.extra_cost,
            trips=[
                to_planned_trip(
                    problem, d, unused_name(f"{name}-{d.sequence}", taken), day.clock.iso
                )
                for d in offer.deliveries
            ],
            order=order | {"start": start} | ({"pump": pump} if pump else {}),
        )

    reason = found.reason and Reason(code=found.reason.code, message=found.reason.message)
    warnings = [warning for warning in day.warnings if warning not in parent.warnings]
    return Quote(offers=list(map(shown, found.offers)), reason=reason, warnings=warnings)
