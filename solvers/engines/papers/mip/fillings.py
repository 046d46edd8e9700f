"""What each of an order's loads may be, and when, given what must come before and after it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from solvers.engines.cp_sat.outline import Place, Site
from solvers.engines.cp_sat.scope import Pool
from solvers.problem import NO_LIMIT, Order, Truck


class Size(NamedTuple):
    """What a site can tell of a truck: its full load there, and how long that takes to pour."""

    full: int
    pour: int


class Filling(NamedTuple):
    size: Size
    volume: int
    pour: int


class Span(NamedTuple):
    """A pour begins between these."""

    earliest: int
    latest: int


def size_of(site: Site, pool: Pool) -> Size:
    return Size(site.sizes[pool], site.order.pour_time(site.sizes[pool], pool.truck))


def slack(order: Order, filling: Filling) -> int:
    """How late the next pour may be. It is negative if there can be none."""
    if filling.volume < filling.size.full:
        return -1
    return order.next_deadline(0, filling.pour) - order.next_due(0, filling.pour)


def cover(spans: list[Span]) -> Span:
    return Span(min(span.earliest for span in spans), max(span.latest for span in spans))


def fillings_of(site: Site) -> list[dict[Filling, Span]]:
    """For each load in turn. Those that are part of no way to serve the order are left out."""
    order = site.order
    trucks = {size_of(site, pool): pool.truck for pool in site.sizes}
    earliest = _earliest_pours(site, trucks)
    by_load: list[dict[Filling, Span]] = []
    following: dict[int, int] = {}
    for place, begins in reversed(list(zip(site.places, earliest, strict=True))):
        spans: dict[Filling, list[Span]] = {}
        latest: dict[int, int] = {}
        for left, first in begins.items():
            for filling in _choices(order, trucks, left):
                last = _latest_pour(order, place, filling, left, following)
                if first <= last:
                    spans.setdefault(filling, []).append(Span(first, last))
                    latest[left] = max(last, latest.get(left, last))
        by_load.insert(0, {filling: cover(each) for filling, each in spans.items()})
        following = latest
    return by_load


def _choices(order: Order, trucks: dict[Size, Truck], left: int) -> Iterator[Filling]:
    for size, truck in trucks.items():
        volume = min(left, size.full)
        yield Filling(size, volume, order.pour_time(volume, truck))


def _earliest_pours(site: Site, trucks: dict[Size, Truck]) -> list[dict[int, int]]:
    """By load, and by the volume that is left before it."""
    order = site.order
    earliest = [{order.volume: order.start}]
    for _ in site.places[1:]:
        onward: dict[int, int] = {}
        for left, begins in earliest[-1].items():
            for filling in _choices(order, trucks, left):
                if (rest := left - filling.volume) and slack(order, filling) >= 0:
                    due = order.next_due(begins, begins + filling.pour)
                    onward[rest] = min(due, onward.get(rest, due))
        earliest.append(onward)
    return earliest


def _latest_pour(
    order: Order, place: Place, filling: Filling, left: int, following: dict[int, int]
) -> int:
    latest = min(place.latest, order.finish_by - filling.pour)
    if filling.volume == left or order.allow_partial:
        return latest
    if left - filling.volume not in following or slack(order, filling) < 0:
        return -2 * NO_LIMIT
    return min(latest, following[left - filling.volume] - order.next_due(0, filling.pour))
