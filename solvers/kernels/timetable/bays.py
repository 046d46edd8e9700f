"""Each plant's loadings, kept sorted, and the search for room among them."""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import Row
from solvers.kernels.timetable.tables import Search
from solvers.kernels.views import move_rows
from solvers.problem import NO_LIMIT


@inlined
def bookings_before(search: Search, plant: int, time: int) -> int:
    """How many of the plant's loadings start before `time`."""
    low, length = 0, search.booked[plant]
    while length > 0:
        half = length >> 1
        earlier = search.bookings[plant, low + half].start < time
        low = low + length - half if earlier else low
        length = half
    return low


@inlined
def book(search: Search, slot: int, trip: Row) -> None:
    plant = trip.plant
    position = bookings_before(search, plant, trip.load_start + 1)
    booking = search.bookings[plant, position]
    move_rows(search.bookings[plant, position + 1], booking, search.booked[plant] - position)
    booking.start, booking.end, booking.slot = trip.load_start, trip.load_end, slot
    search.booked[plant] += 1


@inlined
def unbook(search: Search, slot: int, trip: Row) -> None:
    plant = trip.plant
    position = bookings_before(search, plant, trip.load_start)
    while search.bookings[plant, position].slot != slot:
        position += 1
    search.booked[plant] -= 1
    later = search.booked[plant] - position
    move_rows(search.bookings[plant, position], search.bookings[plant, position + 1], later)


@kernel
def _clash(search: Search, plant: int, start: int, end: int) -> tuple[int, int]:
    """A span in the loading's way when the plant is down or full, or an empty one at NO_LIMIT."""
    rules = search.plants[plant]
    for index in range(rules.first_window, rules.first_window + rules.windows):
        window = search.windows[index]
        if start < window.end and end > window.start:
            return window.start, window.end
    horizon = start - rules.longest_load
    position = bookings_before(search, plant, end) - 1 if end > start else -1
    while position >= 0 and search.bookings[plant, position].start > horizon:
        booking = search.bookings[plant, position]
        moment = max(start, booking.start)
        if booking.end > moment:
            in_use, first_out, other = 1, booking.end, position - 1
            while in_use < rules.bays and other >= 0:
                earlier = search.bookings[plant, other]
                if earlier.start <= horizon:
                    break
                if earlier.end > moment:
                    in_use, first_out = in_use + 1, min(first_out, earlier.end)
                other -= 1
            if in_use >= rules.bays:
                return booking.start, first_out
        position -= 1
    return NO_LIMIT, NO_LIMIT


@inlined
def room_between(
    search: Search, plant: int, seconds: int, first: int, last: int, late: bool
) -> int:
    """The latest (or else earliest) start in `first` to `last` with a free bay, or NO_LIMIT.

    The bays stay as they are while one load looks for a truck, so a like search goes on from
    where the last one stopped.
    """
    room, origin = search.rooms[plant, 1 if late else 0], last if late else first
    if room.insertion != search.tally.insertion or room.origin != origin or room.seconds != seconds:
        room.insertion, room.seconds = search.tally.insertion, seconds
        room.origin, room.start, room.is_free = origin, origin, False
    while first <= room.start <= last and not room.is_free:
        clash_start, clash_end = _clash(search, plant, room.start, room.start + seconds)
        room.is_free = clash_start == NO_LIMIT
        if not room.is_free:
            room.start = clash_start - seconds if late else clash_end
    return room.start if first <= room.start <= last else NO_LIMIT
