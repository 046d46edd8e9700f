"""Learns how long a site's pours and drives really take, and writes that into the request."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

from app.conversion.day import Day
from app.conversion.units import to_minutes
from app.days.effects import AT_PLANT, LOADING, ON_JOB, POURING, TO_JOB, TO_PLANT, WASHING
from app.days.tracked import Tracked
from app.live.draft import Draft
from solvers.problem import NO_ROAD, Traffic

REMEMBERED = 5
"""The latest loads of a site, of which the median is taken."""
NOTABLE_SHARE, NOTABLE_SECONDS = 0.15, 120
"""A pace is learned only if it differs from the one ordered by more than both."""
SLOWEST = 4.0
"""The largest factor either way. Tickets that say more were most likely sent at the wrong time."""

Seen = tuple[int, int]
"""The seconds that something took, traffic aside, and those that the request gives it."""


class Pace(NamedTuple):
    """Factors on the times that the request gives."""

    pours: float = 1.0
    drives: float = 1.0
    returns: float = 1.0


def learn(day: Day, trips: Iterable[Tracked]) -> dict[str, Pace]:
    """By order, for those that run steadily slower or faster than `day` has it."""
    by_order = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.first_seen):
        if not trip.loss:
            by_order[trip.order].append(_seen(day, trip))
    paces = {
        order: Pace(*(_steady(list(filter(None, each))) for each in zip(*seen, strict=True)))
        for order, seen in by_order.items()
    }
    return {order: pace for order, pace in paces.items() if pace != Pace()}


def _seen(day: Day, trip: Tracked) -> tuple[Seen | None, ...]:
    """Its pour, its drive to the site and its drive back, as far as its tickets tell."""
    problem, ids, at, origin = day.problem, day.ids, trip.reported, day.clock.origin
    index, plant = ids.orders[trip.order], ids.plants[trip.plant]
    order, bay = problem.orders[index], problem.plants[plant]

    def took(stated: int, traffic: Traffic, *ways: tuple[int, int, int]) -> Seen | None:
        """Each way is two stages, and the seconds between them that go to something else."""
        known = (
            traffic.normal_length(at[start] + other - origin, at[end] - origin)
            for start, end, other in ways
            if {start, end} <= {*at}
        )
        seconds = next(known, 0)
        return (seconds, int(stated)) if seconds > 0 and 0 < stated < NO_ROAD else None

    pouring = order.pour_time(trip.volume, problem.trucks[ids.trucks[trip.truck]])
    loading = bay.load_time(trip.volume) + bay.prepare_seconds
    out = problem.roads.to_site[plant, index]
    back = problem.roads.from_site[index, ids.depots.get(trip.return_to, plant)]
    return (
        took(pouring, Traffic(), (POURING, WASHING, 0), (POURING, TO_PLANT, order.wash)),
        took(out, problem.traffic, (TO_JOB, ON_JOB, 0), (LOADING, ON_JOB, loading)),
        took(back, problem.traffic, (TO_PLANT, AT_PLANT, 0)),
    )


def _steady(seen: list[Seen]) -> float:
    """The median, with the pace ordered as one more load where the count is even.

    So one odd load moves nothing, and of two the milder counts.
    """
    if len(seen := seen[-REMEMBERED:]) < 2:
        return 1.0
    factors = [took / stated for took, stated in seen]
    factor = median([*factors, 1.0] if len(factors) % 2 == 0 else factors)
    seconds = abs(factor - 1) * median(stated for _, stated in seen)
    if abs(factor - 1) <= NOTABLE_SHARE or seconds <= NOTABLE_SECONDS:
        return 1.0
    return round(min(SLOWEST, max(1 / SLOWEST, factor)), 2)


def follow(draft: Draft, day: Day, paces: dict[str, Pace], trips: Iterable[Tracked]) -> None:
    """`day` is the draft's."""
    problem, travel = day.problem, []
    latest = {trip.order: trip for trip in sorted(trips, key=lambda trip: trip.first_seen)}
    for name, seen in paces.items():
        index, item = day.ids.orders[name], draft.items["orders"][name]
        pace, order = _within_age(day, latest[name], seen), problem.orders[index]
        if pace.pours != 1 and order.rate and order.unload_seconds is None:
            item["volume_per_hour"] = max(0.1, round(item["volume_per_hour"] / pace.pours, 3))
        elif pace.pours != 1:
            truck = problem.trucks[day.ids.trucks[latest[name].truck]]
            item["unload_minutes"] = to_minutes(max(1, int(order.pour_time(0, truck) * pace.pours)))
        if (pace.drives, pace.returns) != (1, 1):
            for depot in range(len(problem.plants)):
                plant = problem.depot_id(depot)
                there, back = (
                    problem.roads.to_site[depot, index],
                    problem.roads.from_site[index, depot],
                )
                travel.append({"from": plant, "to": name, "minutes": _scaled(there, pace.drives)})
                travel.append({"from": name, "to": plant, "minutes": _scaled(back, pace.returns)})
    draft.merge({"travel": travel})


def _scaled(seconds: int, factor: float) -> float | None:
    return to_minutes(int(seconds * factor)) if seconds < NO_ROAD else None


def _within_age(day: Day, like: Tracked, pace: Pace) -> Pace:
    """As slow as still lets a load like this one be poured in time.

    Beyond that the engine would send nothing more, which is for the dispatcher to decide.
    """
    problem, ids = day.problem, day.ids
    index, plant = ids.orders[like.order], problem.plants[ids.plants[like.plant]]
    order, truck = problem.orders[index], problem.trucks[ids.trucks[like.truck]]
    # Where a pour's time goes by its volume, smaller loads can be sent.
    volume = max(like.volume // 2, problem.min_load)
    drive = int(problem.roads.to_site[ids.plants[like.plant], index])
    leaves = like.first_seen - day.clock.origin
    drive = problem.traffic.longest_between(leaves, leaves + order.max_age, drive)
    pouring = order.pour_time(volume, truck)
    rest = plant.load_time(like.volume) + plant.prepare_seconds + order.setup
    room = max(0, order.max_age - rest - drive - pouring)
    more = drive * max(0.0, pace.drives - 1) + pouring * max(0.0, pace.pours - 1)
    if more <= room:
        return pace
    pours, drives = (min(f, 1 + (f - 1) * room / more) for f in (pace.pours, pace.drives))
    return Pace(pours, drives, pace.returns)
