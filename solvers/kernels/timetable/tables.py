"""The timetable kernel's data. Times are seconds, and weights are per second or per thousandth.

A *slot* is a row of `Search.trips`. Each order owns a run of slots, filled in pouring order, and
a second run for its locked trips. Each truck owns two more, the head and the tail of its tour,
which stand for leaving its start and reaching its end.

A *place* is a row of `Search.drives`: the depots, then "anywhere" (no drive from any plant, for a
truck with no start), then the orders' sites.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.kernels.records import FLAG, REAL, WHOLE, WIDE, Row, Table, record

TICK_BITS = 9
"""`Search.busy` samples the day every 2**9 seconds."""

NEAR_PLANTS = 8
"""The plants of an order that `Search.inward` allows for."""

NEAR_ORDERS = 24
"""The neighbours of an order that may get the room which a move makes around it."""

TRIP = record(
    load_start=WHOLE,  # for a tail: when the truck must be home, plus the buffer
    free_at=WHOLE,  # when it can drive on from `exit`, buffer included
    previous=WHOLE,  # slots on the same truck
    next=WHOLE,
    exit=WHOLE,  # the place it drives on from
    plant=WHOLE,  # for a tail: the home depot, or NONE for the plant of the last load
    truck=WHOLE,
    order=WHOLE,  # NONE for a head or a tail
    volume=WHOLE,
    outstanding=WHOLE,  # what the order still lacked before this load
    sequence=WHOLE,  # from 0, locked trips counted
    load_end=WHOLE,
    pour_start=WHOLE,
    pour_end=WHOLE,
    attached=FLAG,  # it is in a tour and a bay
    fixed=FLAG,  # a head, a tail or a locked trip
    touched=FLAG,  # the journal holds what it was before this move
)

ORDER = record(
    volume=WHOLE,  # less what locked trips carry
    may_lack=WHOLE,  # less than the volume only for a committed order
    start=WHOLE,
    latest_start=WHOLE,
    finish_by=WHOLE,
    unload=WHOLE,  # or NONE
    rate=WHOLE,  # or 0
    min_gap=WHOLE,
    spacing=WHOLE,
    max_gap=WHOLE,  # or NONE
    max_age=WHOLE,
    max_truck_wait=WHOLE,
    setup=WHOLE,
    wash=WHOLE,
    max_load=WHOLE,
    place=WHOLE,
    first_slot=WHOLE,
    first_lock=WHOLE,
    locks=WHOLE,
    first_baseline=WHOLE,
    baseline_trips=WHOLE,
    suppliers=WHOLE,  # 0 if nothing can serve it
    locked_plant=WHOLE,  # the one plant that its locked trips leave it, or NONE
    shortest_lead=WHOLE,  # from the start of loading to the start of pouring
    shortest_stay=WHOLE,  # from the start of pouring to leaving the site
    homeward=WHOLE,  # to the nearest depot
    round_trip=WHOLE,  # by its nearest plant
    single_plant=FLAG,
    allow_partial=FLAG,
    committed=FLAG,  # it has a locked trip or is promised, and so may be late
    priority=REAL,
)

PROGRESS = record(
    cost=REAL,  # site wait, shortfall and dropped trips
    loads=WHOLE,  # slots in use
    missing=WHOLE,  # volume
    opened=FLAG,  # the journal holds what it was before this move
    pending=FLAG,  # its last loads have been cut, and it waits to be extended
    unsaved=FLAG,  # it may differ from `Search.best_trips`
)

TRUCK = record(
    capacity=WHOLE,
    unload=WHOLE,
    head=WHOLE,  # its tail is the next slot
    first_window=WHOLE,
    windows=WHOLE,
    kind=WHOLE,  # trucks of one kind differ in name alone
    fixed_cost=REAL,
)

PLANT = record(
    opens=WHOLE,
    closes=WHOLE,
    bays=WHOLE,
    load_seconds=WHOLE,
    rate=WHOLE,  # or 0
    longest_load=WHOLE,
    first_window=WHOLE,
    windows=WHOLE,
)

WINDOW = record(start=WHOLE, end=WHOLE)
SUPPLY = record(plant=WHOLE, drive=WHOLE)
BOOKING = record(start=WHOLE, end=WHOLE, slot=WHOLE)
BASELINE_TRIP = record(truck=WHOLE, plant=WHOLE, pour_start=WHOLE)
"""A trip of the plan that changes are counted against."""

TASK = record(key=REAL, floor=REAL, order=WHOLE, slot=WHOLE)
"""Something to put back: the trip in `slot`, or with NONE there, the rest of the order."""

DAY = record(
    unserved_volume=REAL,
    unserved_order=REAL,
    site_wait=REAL,
    truck_wait=REAL,
    travel=REAL,
    truck=REAL,
    change=REAL,
    overdue=REAL,  # for a begun order past a deadline: a minute of it outweighs any move's cost
    scale=REAL,  # the cost of a typical small decision: the unit of noise and of temperature
    order_scale=REAL,  # the cost of leaving out a typical order
    now=WHOLE,
    buffer=WHOLE,
    orders=WHOLE,
    trucks=WHOLE,
    plants=WHOLE,
    order_slots=WHOLE,
    words=WHOLE,  # in a set of trucks
    first_tick=WHOLE,
    ticks=WHOLE,
    local_plants=WHOLE,  # a first look sees only trucks that load at so many plants near the site
    long_wait=WHOLE,  # the delay that a second look allows: about as dear as a new truck
    fleet_first=FLAG,  # a truck costs more than hours of waiting
    near_orders=WHOLE,
    usual_capacity=WHOLE,
    smallest_capacity=WHOLE,
    largest_capacity=WHOLE,
)

TALLY = record(
    cost=REAL,  # of the current plan, up to a constant
    best_cost=REAL,
    delta=REAL,  # of the move being made
    lost=REAL,  # the part of `delta` that is for volume not served
    owed=REAL,  # about the least that the tasks still to be done will add to `delta`
    threshold=REAL,  # the largest `delta` that will be accepted
    loss_threshold=REAL,  # added to it if the move serves less
    tried_cost=REAL,  # of the trips of TRY's last try, or FIT's best
    work=WIDE,  # the insertions that FIT has tried
    broken=WHOLE,  # links of tours that cannot be driven
    short_orders=WHOLE,
    touched=WHOLE,
    opened=WHOLE,
    unsaved=WHOLE,
    tasks=WHOLE,
    given_up=FLAG,
    scan=WIDE,  # counts scans of idle trucks, for `Search.kind_seen`
)

WEIGHTS = record(
    site_wait=REAL,
    travel=REAL,
    new_truck=REAL,  # a factor on a truck's fixed cost
    idle=REAL,
    later_trips=REAL,  # a factor on the cost of the trips that a load leaves to be made
    noise=REAL,
    same_truck=REAL,  # a bonus for the truck that had the load before
    typical_load=WHOLE,  # 0 counts later trips in fractions
    first_look_delay=WHOLE,  # the longest delay that the first look at the trucks allows
    stretch=WHOLE,  # by which it lengthens the gaps between pours, so that fewer trucks keep up
    thorough=FLAG,  # it looks at every truck and plant before it gives up on a load
    fresh_loads=WHOLE,  # after this many, an order's loads keep their trucks where they can
    plants=WHOLE,  # how many of the nearest it tries
)
"""The insertion weights of one move. They are drawn anew for each."""

WANTED = record(
    order=WHOLE,
    outstanding=WHOLE,
    volume=WHOLE,  # or 0 for whatever the truck holds
    sequence=WHOLE,
    plant=WHOLE,  # or NONE
    old_truck=WHOLE,  # or NONE
    other_old_truck=WHOLE,
    earliest=WHOLE,  # start of the pour
    latest=WHOLE,
    finish_by=WHOLE,
    next_pour=WHOLE,  # the start of a later pour that stays where it is, or NO_LIMIT
    pour_seconds=WHOLE,  # or NONE for any
    sticky=FLAG,  # the old truck gets it if it can be on time
    bridge=FLAG,  # no cold joint may open before `next_pour`
    delay_cost=REAL,
)
"""A load that is looking for a truck."""

CANDIDATE = record(
    score=REAL,
    truck=WHOLE,
    plant=WHOLE,
    volume=WHOLE,
    pour_seconds=WHOLE,
    earliest=WHOLE,
    latest=WHOLE,
    load_start=WHOLE,
    load_end=WHOLE,
    pour_start=WHOLE,
)
"""A candidate position: one way to carry the wanted load."""


class Search(NamedTuple):
    """One thread's view. The fields down to `nearest_trucks` never change, and are shared."""

    day: Row
    orders: Table
    trucks: Table
    plants: Table
    windows: Table
    baseline: Table
    drives: Table
    """By place and depot."""
    nearest_depot: Table
    """By place: the shortest of its `drives`."""
    inward: Table
    """By order and place: the shortest drive from there to the site by way of a near plant."""
    supplies: Table
    """By order: its plants, nearest first."""
    admitted: Table
    """By order: the set of trucks that may serve it, a bit each."""
    local_plants: Table
    """By order: the plants whose trucks a first look sees."""
    near_orders: Table
    queue: Table
    """The orders, as the first plan takes them."""
    nearest_trucks: Table
    """By plant: all trucks, those that start nearest first."""

    trips: Table
    progress: Table
    bookings: Table
    """By plant: its loadings, by start."""
    booked: Table
    busy: Table
    """By tick: the set of trucks on a trip. The last row is the set of trucks in use."""
    trucks_at_plant: Table
    """By plant: the set of trucks that load there."""
    loadings_by_truck: Table
    """By plant and truck."""
    tally: Row
    rng: Row

    old_trips: Table
    old_progress: Table
    touched: Table
    opened: Table
    best_trips: Table
    best_loads: Table
    unsaved: Table

    tasks: Table
    kind_seen: Table
    weights: Row
    wanted: Row
    candidate: Row
    choice: Row
