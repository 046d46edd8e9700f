"""The modes of each of an order's loads, and the time window of each mode.

As in multi-mode scheduling, a mode is one way to carry out a task: here a size of truck, with the
volume and the pour time that follow from it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from solvers.derived.loads import full_load
from solvers.derived.windows import CandidateLoad, allowed_lateness
from solvers.exact.candidates import Site
from solvers.exact.pools import Pool
from solvers.problem import NO_LIMIT, Order, Truck


class Size(NamedTuple):
    """What a site can tell of a truck: its full load there, and how long that takes to pour."""

    full: int
    pour: int


class Mode(NamedTuple):
    size: Size
    volume: int
    pour: int


class Span(NamedTuple):
    """A pour begins between these."""

    earliest: int
    latest: int


def size_of(site: Site, pool: Pool) -> Size:
    return Size(*full_load(site.order, pool.truck))


def slack(order: Order, mode: Mode) -> int:
    """How late the next pour may be. It is negative if there can be none."""
    if mode.volume < mode.size.full:
        return -1
    return allowed_lateness(order, mode.pour)


def cover(spans: list[Span]) -> Span:
    return Span(min(span.earliest for span in spans), max(span.latest for span in spans))


def modes_of(site: Site) -> list[dict[Mode, Span]]:
    """By load. Those that are part of no way to serve the order are left out."""
    order = site.order
    trucks = {size_of(site, pool): pool.truck for pool in site.sizes}
    earliest = _earliest_pours(site, trucks)
    by_load: list[dict[Mode, Span]] = []
    following: dict[int, int] = {}
    for candidate, begins in reversed(list(zip(site.loads, earliest, strict=True))):
        spans: dict[Mode, list[Span]] = {}
        latest: dict[int, int] = {}
        for left, first in begins.items():
            for mode in _choices(order, trucks, left):
                last = _latest_pour(order, candidate, mode, left, following)
                if first <= last:
                    spans.setdefault(mode, []).append(Span(first, last))
                    latest[left] = max(last, latest.get(left, last))
        by_load.insert(0, {mode: cover(each) for mode, each in spans.items()})
        following = latest
    return by_load


def _choices(order: Order, trucks: dict[Size, Truck], left: int) -> Iterator[Mode]:
    for size, truck in trucks.items():
        yield Mode(size, *full_load(order, truck, left))


def _earliest_pours(site: Site, trucks: dict[Size, Truck]) -> list[dict[int, int]]:
    """By load, and by the volume that is left before it."""
    order = site.order
    earliest = [{order.volume: order.start}]
    for _ in site.loads[1:]:
        onward: dict[int, int] = {}
        for left, begins in earliest[-1].items():
            for mode in _choices(order, trucks, left):
                if (rest := left - mode.volume) and slack(order, mode) >= 0:
                    due = order.next_due(begins, begins + mode.pour)
                    onward[rest] = min(due, onward.get(rest, due))
        earliest.append(onward)
    return earliest


def _latest_pour(
    order: Order, candidate: CandidateLoad, mode: Mode, left: int, following: dict[int, int]
) -> int:
    latest = min(candidate.latest, order.finish_by - mode.pour)
    if mode.volume == left or order.allow_partial:
        return latest
    if left - mode.volume not in following or slack(order, mode) < 0:
        return -2 * NO_LIMIT
    return min(latest, following[left - mode.volume] - order.next_due(0, mode.pour))
