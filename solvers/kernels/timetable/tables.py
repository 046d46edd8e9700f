"""The timetable kernel's data. Times are seconds, and weights are per second or per thousandth.

A *slot* is a row of `Search.trips`. Each order owns a run of slots, filled in pouring order, and
a second run for its locked trips. Each truck owns two more, the head and the tail of its tour,
which stand for leaving its start and reaching its end.

A *place* is a row of `Search.drives`: the depots, then "anywhere" (no drive from any plant, for a
truck with no start), then the orders' sites.

A *stop* is a row of `Search.stops`: a pump's stay at one site. Each pumped pour has one, and so
has each pump's heading.

What is called least, shortest or nearest is so at the best time of day for traffic.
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
    leaves=WHOLE,  # when it is washed; or if `exit` is a depot, when it is there
    attached=FLAG,  # it is in a tour and a bay
    fixed=FLAG,  # a head, a tail or a locked trip
    touched=FLAG,  # the journal holds what it was before this move
)

ORDER = record(
    volume=WHOLE,  # with the plus volume, less what locked trips carry
    plus=WHOLE,  # the last part of `volume`, which is tentative
    ordered=WHOLE,  # the firm volume, locked or not
    may_lack=WHOLE,  # of the firm volume: less than all only for a committed order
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
    slots=WHOLE,
    usual_slots=WHOLE,  # those that loads from its best plant can fill
    first_lock=WHOLE,
    locks=WHOLE,
    first_baseline=WHOLE,
    baseline_trips=WHOLE,
    suppliers=WHOLE,  # 0 if nothing can serve it
    locked_plant=WHOLE,  # the one plant that its locked trips leave it, or NONE
    shortest_lead=WHOLE,  # from the start of loading to the start of pouring
    least_standing=WHOLE,  # the part of that which is not driving
    shortest_stay=WHOLE,  # from the start of pouring to leaving the site
    homeward=WHOLE,  # to the nearest depot
    round_trip=WHOLE,  # by its nearest plant
    min_load=WHOLE,
    largest_load=WHOLE,  # on any truck
    plain_plants=WHOLE,  # so many of its nearest plants always leave any load twice the margin
    plain_age=WHOLE,  # the most that such a load may be old when its pour begins
    cheapest_supply=WHOLE,  # the nearest of its plants that charge least
    leader=WHOLE,  # the order that it goes after, or NONE
    follower=WHOLE,  # or NONE
    first_of_pour=WHOLE,  # itself, if it has no leader
    stop=WHOLE,  # or NONE
    fitted=FLAG,
    will_call=FLAG,
    single_plant=FLAG,
    allow_partial=FLAG,
    stands_alone=FLAG,  # no lock, promise, earlier trip, pump, plus volume or other mix binds it
    committed=FLAG,  # it has a locked trip or is promised, and so may be late
    priority=REAL,
    firm_weight=REAL,  # a factor on the cost of leaving out firm volume
    wait_weight=REAL,  # a factor on the site's wait for firm volume
    least_plant_cost=REAL,
)

PROGRESS = record(
    cost=REAL,  # site wait, thin joints, shortfall and dropped trips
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
    has_rules=FLAG,  # its driver has the work rules below
    start_seconds=WHOLE,
    end_seconds=WHOLE,
    guarantee=WHOLE,
    overtime_after=WHOLE,
    max_shift=WHOLE,
    break_seconds=WHOLE,  # or NO_LIMIT
    break_after=WHOLE,
    ready_from=WHOLE,  # when a locked trip may set out
    called_in=WHOLE,  # for a truck that has set out; else NO_LIMIT
)

SHIFT = record(pay=REAL, call_in=WHOLE, finish=WHOLE, broken=WHOLE, known=FLAG, noted=FLAG)
"""A driver's. A change to the tour makes it unknown, and it is worked out when next wanted.

It is `noted` if the journal holds what it was before this move.
"""

PUMP = record(
    setup=WHOLE,
    wash=WHOLE,
    home=WHOLE,  # a row of `Search.pump_drives`, or NONE
    available_from=WHOLE,
    available_until=WHOLE,
    first_window=WHOLE,
    windows=WHOLE,
)

STOP = record(
    order=WHOLE,  # the first of the pour that needs the pump, or NONE for a heading
    site=WHOLE,  # a row of `Search.pump_drives`
    length=WHOLE,  # about the least time from the first pour's start to the last one's end
    held=FLAG,  # it is bound to its pump, and what it breaks by itself is excused
    pump=WHOLE,  # or NONE
    linked=FLAG,  # it is in that pump's tour; otherwise that is the pump to try first
    clashes=FLAG,  # no pump had room for it
    next=WHOLE,
    orders=WHOLE,  # of the pour, up to the last that has a load
    arrive=WHOLE,
    leave=WHOLE,
)

PLANT = record(
    opens=WHOLE,
    closes=WHOLE,
    bays=WHOLE,
    load_seconds=WHOLE,
    rate=WHOLE,  # or 0
    longest_load=WHOLE,
    prepare=WHOLE,
    first_window=WHOLE,
    windows=WHOLE,
)

WINDOW = record(start=WHOLE, end=WHOLE)
SUPPLY = record(plant=WHOLE, drive=WHOLE, least_drive=WHOLE, least_lead=WHOLE, cost=REAL)
"""A plant of an order. The lead runs from the end of loading until the truck is ready to pour."""

STRETCH = record(start=WIDE, reading=WIDE, speed=WIDE)
"""Of `solvers.traffic.RoadClock`."""

CELL = record(stretch=WHOLE, slowing=REAL)
"""A span of time: the stretch that it begins in, and about how many times its least a drive takes
that begins in it."""

PEAK = record(price=REAL, so_far=REAL)
"""What a second of a truck costs in one tick, and what all the seconds before that tick cost."""

BOOKING = record(start=WHOLE, end=WHOLE, slot=WHOLE)
BASELINE_TRIP = record(truck=WHOLE, plant=WHOLE, pour_start=WHOLE, reassignment=REAL)
"""A trip of the plan that changes are counted against, and the cost of giving it another truck."""

CHANGE = record(
    trip=TRIP,  # as it is now
    slot=WHOLE,
    old_truck=WHOLE,  # or NONE
    loads=WHOLE,  # that its order has now
    thread=WHOLE,
    ends_move=FLAG,
)
"""A slot that a kept move has changed, in the log that threads share."""

READER = record(read=WIDE, thread=WHOLE, threads=WHOLE)
"""How many changes of the log a thread has taken in. With 0 `threads` it works alone."""

TASK = record(key=REAL, floor=REAL, order=WHOLE, slot=WHOLE)
"""Something to put back: the trip in `slot`, or with NONE there, the rest of the order."""

DAY = record(
    unserved_volume=REAL,
    unserved_order=REAL,
    site_wait=REAL,
    truck_wait=REAL,
    travel=REAL,
    truck=REAL,  # of a usual one
    cheapest_truck=REAL,
    change=REAL,
    paid_time=REAL,
    overtime=REAL,
    trip_pay=REAL,  # `paid_time` if every driver is paid, else 0
    thin_margin=REAL,
    tentative_worth=REAL,  # of all such loads: any loss of firm volume costs more
    firm_weight=REAL,
    stretch_chance=REAL,
    overdue=REAL,  # for a begun order past a deadline: a minute of it outweighs any move's cost
    scale=REAL,  # the cost of a typical small decision: the unit of noise and of temperature
    order_scale=REAL,  # the cost of leaving out a typical order
    now=WHOLE,
    buffer=WHOLE,
    safety=WHOLE,
    min_load=WHOLE,
    least_guarantee=WHOLE,
    fastest_plant=WHOLE,  # its rate; 0 if one has none
    pumps=WHOLE,
    stops=WHOLE,
    draws=WHOLE,
    focus=WHOLE,  # so many of them in a row are drawn from at a time
    orders=WHOLE,
    trucks=WHOLE,
    plants=WHOLE,
    order_slots=WHOLE,
    words=WHOLE,  # in a set of trucks
    first_tick=WHOLE,
    ticks=WHOLE,
    traffic=FLAG,
    least_factor=REAL,
    most_factor=WHOLE,  # rounded up
    first_cell=WIDE,
    last_cell=WIDE,  # counted from the first
    cell_bits=WIDE,  # a cell is 2 to this many seconds
    local_plants=WHOLE,  # a first look sees only trucks that load at so many plants near the site
    long_wait=WHOLE,  # the delay that a second look allows: about as dear as a new truck
    fleet_first=FLAG,  # a truck costs more than hours of waiting
    near_orders=WHOLE,
    usual_capacity=WHOLE,
    smallest_capacity=WHOLE,
    largest_capacity=WHOLE,
    packing=FLAG,  # see `packing`
    own_trucks=WHOLE,  # those after them are hired
    fragment=REAL,  # the cost of a truck's wait for its next load, up to the longest
    longest_fragment=WHOLE,
)

TALLY = record(
    cost=REAL,  # of the current plan, up to a constant
    shortfall=REAL,  # the part of it that is for volume not served
    best_cost=REAL,  # in packing, only that part
    delta=REAL,  # of the move being made
    lost=REAL,  # the part of `delta` that is for volume not served
    owed=REAL,  # about the least that the tasks still to be done will add to `delta`
    threshold=REAL,  # the largest `delta` that will be accepted
    loss_threshold=REAL,  # added to it if the move serves less
    tried_cost=REAL,  # of the trips of TRY's last try, or FIT's best
    work=WIDE,  # the insertions that FIT has tried
    broken=WHOLE,  # links of tours that cannot be driven, and rules that drivers and pumps break
    short_orders=WHOLE,
    hire=REAL,  # the price of a trip on a hired truck
    hired=WHOLE,  # such trips
    kept_hired=WHOLE,  # before this move
    touched=WHOLE,
    opened=WHOLE,
    noted=WHOLE,
    unsaved=WHOLE,
    tasks=WHOLE,
    focus=WHOLE,  # the first of the `Search.draws` that moves are now made around
    given_up=FLAG,
    insertion=WIDE,  # counts insertions, for `Search.sizes`
    scan=WIDE,  # counts scans of idle trucks, for `Search.kind_seen`
)

WEIGHTS = record(
    site_wait=REAL,
    travel=REAL,
    new_truck=REAL,  # a factor on a truck's fixed cost
    guarantee=REAL,  # the share of it that is counted: later trips may fill the rest
    idle=REAL,
    later_trips=REAL,  # a factor on the cost of the trips that a load leaves to be made
    noise=REAL,
    same_truck=REAL,  # a bonus for the truck that had the load before
    typical_load=WHOLE,  # 0 counts later trips in fractions
    first_look_delay=WHOLE,  # the longest delay that the first look at the trucks allows
    stretch=WHOLE,  # by which it lengthens the gaps between pours, so that fewer trucks keep up
    sized_ahead=WHOLE,  # fitted loads are sized for the traffic this long after they are due
    takes_risks=FLAG,  # an order that is short may have loads too large to keep the margin
    any_plant=FLAG,  # an order may be given one plant at random for all its loads
    with_plus=FLAG,  # plus volume is planned
    may_hire=FLAG,
    thorough=FLAG,  # it looks at every truck and plant before it gives up on a load
    fresh_loads=WHOLE,  # after this many, an order's loads keep their trucks where they can
    plants=WHOLE,  # how many of the nearest it tries
)
"""The insertion weights of one move. They are drawn anew for each."""

WANTED = record(
    order=WHOLE,
    outstanding=WHOLE,
    volume=WHOLE,  # or 0 for whatever the truck holds
    largest=WHOLE,  # a fitted load carries no more
    sequence=WHOLE,
    plant=WHOLE,  # or NONE
    old_truck=WHOLE,  # or NONE
    other_old_truck=WHOLE,
    earliest=WHOLE,  # start of the pour
    latest=WHOLE,
    joint=WHOLE,  # the latest start with no cold joint, or NO_LIMIT
    finish_by=WHOLE,
    pump_from=WHOLE,  # the pours of the order lie between these, for the sake of its pump
    pump_until=WHOLE,
    next_pour=WHOLE,  # the start of a later pour that stays where it is, or NO_LIMIT
    pour_seconds=WHOLE,  # or NONE for any
    keeps_margin=FLAG,  # a fitted load is cut down for the safety margin
    hiring=FLAG,  # no truck of the fleet can take it
    sticky=FLAG,  # the old truck gets it if it can be on time
    bridge=FLAG,  # no cold joint may open before `next_pour`
    plain_plants=WHOLE,  # as its order's, in the traffic that it is sized for
    delay_cost=REAL,
    outward_slowing=REAL,  # of its drive to the site and from it, if it is poured when due
    onward_slowing=REAL,
)
"""A load that is looking for a truck."""

CANDIDATE = record(
    score=REAL,
    later_trips=REAL,  # the part of it that is for the volume which is left
    truck=WHOLE,
    plant=WHOLE,
    volume=WHOLE,
    pour_seconds=WHOLE,
    batching=WHOLE,  # the least that the volume adds to a loading
    earliest=WHOLE,
    latest=WHOLE,
    load_start=WHOLE,
    load_end=WHOLE,
    pour_start=WHOLE,
    first_supply=WHOLE,  # the order's plants that would send this volume
    last_supply=WHOLE,
    bridged_from=WHOLE,  # a pour that begins sooner leaves a thin joint before the next
)
"""A candidate position: one way to carry the wanted load."""

DEPARTURE = record(arrives=WHOLE, drive=WHOLE, leaves=WHOLE)
"""The drive from a plant that was last timed. Most trucks are tried for the same one."""

ROOM = record(insertion=WIDE, seconds=WHOLE, origin=WHOLE, start=WHOLE, is_free=FLAG)
"""The last search of a plant's bays: for how long, from when, and how far it has come."""

SIZE = record(insertion=WIDE, capacity=WHOLE, unload=WHOLE, volume=WHOLE)
"""The fitted load that was last worked out for a plant, and the truck that it was for."""

GAP = record(
    before=WHOLE,  # slots
    after=WHOLE,
    counted=REAL,  # the shift's pay, and what the candidate's score already has of the rise
    stay=WHOLE,  # from the candidate's pour until it is back
    loading=WHOLE,  # the candidate's seconds in the bay
    back_at=WHOLE,  # when the truck can be at the candidate's plant
    back=WHOLE,  # the normal drives: to that plant, to the site, and on from there
    outward=WHOLE,
    onward=WHOLE,
    guessed=REAL,  # the seconds that the candidate's score already has for those three
    rested_load=WHOLE,  # a later loading that may keep the rule which the candidate broke
)
"""The place in a truck's tour where the candidate would go."""


class Search(NamedTuple):
    """One thread's view. The fields down to `nearest_trucks` never change, and are shared."""

    day: Row
    orders: Table
    trucks: Table
    plants: Table
    windows: Table
    baseline: Table
    drives: Table
    """By place and depot: the normal seconds."""
    least_drives: Table
    clock: Table
    """The road clock's stretches, and then one that never begins."""
    cells: Table
    nearest_depot: Table
    """By place: the shortest of its `least_drives`."""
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
    draws: Table
    """The usual slots of all orders, by nearest plant."""
    pumps: Table
    pump_drives: Table
    """By the pumps' homes and sites, both ways."""
    suited: Table
    """By stop and pump: how many of the pour's orders the pump suits."""
    nearest_trucks: Table
    """By plant: all trucks, those that start nearest first."""

    log: Table
    """A ring of the changes that threads have made. Unlike those above, they all write to it."""
    marks: Table
    """How far the log is written, its lock, and how far each thread has read. See `sharing`."""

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
    peak: Table
    """By tick. It counts only in packing."""
    shifts: Table
    stops: Table
    first_stop: Table
    """By pump, or NONE."""
    tally: Row
    rng: Row
    reader: Row

    old_trips: Table
    old_progress: Table
    old_stops: Table
    old_shifts: Table
    touched: Table
    opened: Table
    noted: Table
    """The slots, the orders and the trucks that this move has changed."""
    best_trips: Table
    best_loads: Table
    best_pumps: Table
    """By stop."""
    unsaved: Table

    tasks: Table
    kind_seen: Table
    sizes: Table
    """By the wanted order's plant, for trucks of the usual capacity and for others."""
    departures: Table
    """By plant."""
    rooms: Table
    """By plant, forwards in time and backwards."""
    weights: Row
    wanted: Row
    candidate: Row
    choice: Row
    gap: Row
