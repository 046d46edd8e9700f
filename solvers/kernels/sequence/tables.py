"""The sequence kernel's data. Times are seconds.

A *slot* is a row of `Search.pours`. Each order owns a run of slots, filled in pouring order. Each
truck owns two more, the head and the tail of its tour. A *place* is a row and a column of
`Search.links`: the orders' sites, then the start (as a row) or end (as a column) of each kind of
truck. Orders are numbered by the middle of their windows.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.kernels.records import REAL, WHOLE, WIDE, Row, Table, record

UNUSED = 2**31 - 1
MAX_CANDIDATES = 62
"""A step's tried candidates are the bits of one word."""

POUR = record(
    earliest=WHOLE,  # start; all the earliest starts together are a valid timetable
    latest=WHOLE,
    onward=WHOLE,  # the least time from its start to that of the truck's next pour
    previous=WHOLE,  # slots on the same truck
    next=WHOLE,
    place=WHOLE,
    seconds=WHOLE,
    kind=WHOLE,  # of its truck
    least=WHOLE,  # time from its start to that of the order's next pour
    most=WHOLE,
    shortest_detour=WHOLE,  # its kind's; UNUSED for a tail or a slot not in use
)

ORDER = record(
    worth=REAL,  # the cost of leaving it out
    effort=REAL,  # the least truck time that serves it
    pace=REAL,  # the least pouring time for a thousandth of volume
    volume=WHOLE,
    start=WHOLE,
    latest_start=WHOLE,
    finish_by=WHOLE,
    unload=WHOLE,
    rate=WHOLE,
    min_gap=WHOLE,
    spacing=WHOLE,
    max_gap=WHOLE,
    max_load=WHOLE,
    first_slot=WHOLE,
)

KIND = record(
    capacity=WHOLE,
    unload=WHOLE,
    first_truck=WHOLE,  # trucks are numbered by kind
    trucks=WHOLE,
    shortest_detour=WHOLE,  # the least that one more trip adds to a tour
)

DAY = record(
    worth_of_time=REAL,  # what a second of a truck earns, on average
    scale=REAL,  # the unit of temperature
    orders=WHOLE,
    trucks=WHOLE,
    slots=WHOLE,
    first_head=WHOLE,  # a truck's head is 2 slots on from the last one's; its tail is the next
    words=WHOLE,  # in a set of orders
    trip_seconds=WHOLE,  # a typical round trip
)

TALLY = record(
    lost=REAL,  # the worth of the orders left out
    busy=WIDE,  # the trucks' time on the road and pouring
    kept_lost=REAL,
    kept_busy=WIDE,
    best_lost=REAL,
    cleared_from=WHOLE,  # the stretch of the day that this move has cleared
    cleared_until=WHOLE,
    partial_order=WHOLE,  # the one order that may be in the plan in part
    partial_volume=WHOLE,  # the volume of that part, or 0
    kept_partial_volume=WHOLE,
    openings=WHOLE,
    candidates=WHOLE,
)

WEIGHTS = record(large_loads=REAL, idle_before=REAL, idle_after=REAL, delay=REAL, noise=REAL)
"""The insertion weights of one move, against a second of detour."""

OPENING = record(
    after=WHOLE,  # slot
    origin=WHOLE,  # places
    destination=WHOLE,
    free_from=WHOLE,
    needed_at=WHOLE,
    kind=WHOLE,
)
"""A link of a tour with time to spare."""

CANDIDATE = record(
    detour=REAL,  # with noise
    after=WHOLE,
    kind=WHOLE,
    size=WHOLE,
    ready=WHOLE,  # to pour
    leave_by=WHOLE,
    step=WHOLE,  # the last step that took it, or NONE
)
"""A candidate position: an opening that could take a load of the order in hand."""

STEP = record(
    tried=WIDE,
    outstanding=WHOLE,  # before this load
    due=WHOLE,  # its window, as the loads before leave it
    deadline=WHOLE,
    reach=WHOLE,  # the most time since the order's first pour began
    candidate=WHOLE,
    candidate_step=WHOLE,  # what the candidate's `step` was before
    earliest=WHOLE,
    seconds=WHOLE,
)
"""One load of the order in hand."""

TASK = record(key=REAL, order=WHOLE)


class Search(NamedTuple):
    """One thread's view. The fields down to `links` never change, and threads share them."""

    day: Row
    orders: Table
    kinds: Table
    shortest_pours: Table
    """By order and kind; UNUSED where the order does not admit the kind."""
    links: Table
    """From the end of a pour to the start of the next, by way of the best plant."""

    pours: Table
    loads: Table
    """By order: the slots in use, 0 if it is left out."""
    kept_pours: Table
    kept_loads: Table
    best_pours: Table
    best_loads: Table
    spare_pours: Table
    tally: Row
    rng: Row

    weights: Row
    stale: Table
    """The set of orders whose times must be looked at again."""
    openings: Table
    candidates: Table
    steps: Table
    tasks: Table
