"""Trucks that do as the current plan says, as far as roads, bays and sites let them.

A truck loads at its planned time, or once it is at the plant and a bay is free. A site pours one
load at a time, first come first served, and none before it is due. Tentative trips are not made.
Pumps are not simulated, no plant or driver stops at closing time, and no load is turned away.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from app.conversion.day import Day
from app.days.effects import AT_PLANT, LOADING, ON_JOB, POURING, TO_JOB, TO_PLANT, WASHING
from app.days.world.conditions import Conditions
from app.days.world.instructions import Instruction, read_instructions
from app.days.world.places import Places
from app.days.world.record import Load, Ticket
from app.schemas.days import DayPlan, DayTrip
from app.schemas.events import STAGES, TIME_NAMES
from app.schemas.plan import Plan
from solvers.problem import NO_LIMIT


@dataclass(slots=True)
class _Driver:
    place: str | None
    """The plant or yard that it is at or bound for. None where its day begins at any plant."""
    free_at: int = -NO_LIMIT
    at_work_since: int | None = None
    load: Load | None = None
    last: Load | None = None
    """The load that it took last, though it may be done with it."""
    to_make: list[Instruction] = field(default_factory=list)


@dataclass(slots=True)
class _Site:
    queue: list[Load] = field(default_factory=list)
    last: Load | None = None
    """The load whose pour began last."""


class World:
    def __init__(self, day: Day, plan: Plan, conditions: Conditions) -> None:
        self.places, self.conditions = Places(day), conditions
        self.now = -NO_LIMIT
        self.loads: dict[str, Load] = {}
        """By trip, in loading order."""
        self._drivers: dict[str, _Driver] = {}
        self._sites: defaultdict[str, _Site] = defaultdict(_Site)
        self._in_bays: defaultdict[str, list[Load]] = defaultdict(list)
        self._loaded: Counter[str] = Counter()
        self.follow(plan)

    @property
    def done(self) -> bool:
        return not any(driver.load or driver.to_make for driver in self._drivers.values())

    def follow(self, plan: Plan, day: Day | None = None) -> None:
        """`day` is the request as it stands, if that has changed."""
        if day:
            self.places.update(day)
        self._told = read_instructions(plan, self.places)
        for truck in self.places.trucks:
            driver = self._drivers.setdefault(truck, _Driver(self.places.starts_at.get(truck)))
            driver.to_make = []
        for trip in plan.trips if isinstance(plan, DayPlan) else ():
            self._catch_up(trip)
        for told in self._told.values():
            if not told.tentative and told.trip not in self.loads:
                self._drivers[told.truck].to_make.append(told)

    def advance(self, until: int = NO_LIMIT - 1) -> list[Ticket]:
        """The tickets up to that time on the first day's clock, or else to the end of the day."""
        tickets: list[Ticket] = []
        while True:
            steps = ((*self._next_step(driver), truck) for truck, driver in self._drivers.items())
            at, _, truck = min(steps, default=(NO_LIMIT, 0, ""))
            if at > until:
                self.now = until
                return tickets
            self.now, driver = at, self._drivers[truck]
            if load := driver.load or self._set_out(driver):
                self._begin_stage(load, at)
                tickets.append(load.ticket(self.places.clock))

    def _next_step(self, driver: _Driver) -> tuple[int, int]:
        """When it next does something, and its rank among those that could at that moment."""
        if load := driver.load:
            at = self._pour_start(load) if load.stage == ON_JOB else load.stage_ends
            return max(at, self.now), NO_LIMIT if load.stage == ON_JOB else -NO_LIMIT
        if not driver.to_make:
            return NO_LIMIT, 0
        told = driver.to_make[0]
        if driver.place is None or driver.place == told.plant:
            return self._load_start(driver, told), told.load_start
        drive = self.places.drive(driver.place, told.plant)
        just_in_time = self.places.traffic.departure(told.load_start, drive)
        leaves = just_in_time if told.sets_out is None else told.sets_out
        return self._rested(driver, told, leaves), -NO_LIMIT

    def _rested(self, driver: _Driver, told: Instruction, planned: int) -> int:
        """A driver who is back late skips a planned break only if the next comes soon enough."""
        at, rules = max(planned, driver.free_at, self.now), self.places.trucks[told.truck].rules
        if told.works_until is None or driver.at_work_since is None:
            return at
        if told.works_until + (at - planned) - driver.at_work_since <= rules.break_after:
            return at
        return max(at, driver.free_at + rules.break_seconds)

    def _load_start(self, driver: _Driver, told: Instruction) -> int:
        plant, truck = self.places.plants[told.plant], self.places.trucks[told.truck]
        at, length = self._rested(driver, told, told.load_start), plant.load_time(told.volume)
        if length and len(in_bays := self._in_bays[told.plant]) >= plant.bays:
            at = max(at, min(load.stage_ends for load in in_bays))
        for window in sorted(plant.downtime + truck.downtime, key=lambda window: window.start):
            if window.overlaps(at, at + length):
                at = window.end
        return at

    def _pour_start(self, load: Load) -> int:
        told, site = load.told, self._sites[self.places.site(load.told.order)]
        if self._awaits_earlier_order(load):
            return NO_LIMIT
        at = max(load.stage_ends, self.places.orders[told.order].start, self.now)
        if last := site.last:
            if last.stage == POURING:
                return NO_LIMIT
            before = self.places.orders[last.told.order]
            at = max(at, before.next_due(last.times[POURING], last.times[WASHING]))
        if told.held or self._lets_pass(load, at):
            at = max(at, told.pour_start)
        turn = load.stage_ends, told.pour_start
        is_behind = any(
            (other.stage_ends, other.told.pour_start) < turn
            and not self._lets_pass(other, at)
            and not self._awaits_earlier_order(other)
            for other in site.queue
        )
        return NO_LIMIT if is_behind else at

    def _lets_pass(self, load: Load, at: int) -> bool:
        """It waits for a load that is meant to go first, but not beyond its own planned time."""
        return at < load.told.pour_start and any(map(self._is_to_pour, load.told.lets_pass))

    def _awaits_earlier_order(self, load: Load) -> bool:
        """Its order goes on with the pour of another, which has a load yet to come."""
        before, own = self.places.follows.get(load.told.order), self._told.get(load.told.trip)
        if before is None or own is None:
            return False
        return any(
            told.order == before and told.pour_start < own.pour_start and self._is_to_pour(trip)
            for trip, told in self._told.items()
        )

    def _is_to_pour(self, trip: str) -> bool:
        if load := self.loads.get(trip):
            return load.stage < POURING and not load.lost
        return trip in self._told and not self._told[trip].tentative

    def _set_out(self, driver: _Driver) -> Load | None:
        """Take its next load, or first drive to that load's plant."""
        told = driver.to_make[0]
        rules = self.places.trucks[told.truck].rules
        if driver.at_work_since is None:
            driver.at_work_since = self.now - rules.start_seconds
        elif self.now - driver.free_at >= rules.break_seconds:
            driver.at_work_since = self.now
        if driver.place is None or driver.place == told.plant:
            return self._take(driver.to_make.pop(0))
        usual, number = self.places.drive(driver.place, told.plant), self._loaded[told.order] + 1
        drive = self.conditions.vary(usual, told.order, number, "empty")
        driver.free_at = self.places.traffic.arrival(self.now, drive)
        driver.place, told.works_until = told.plant, None
        return None

    def _take(self, told: Instruction) -> Load:
        self._loaded[told.order] += 1
        load = self.loads[told.trip] = Load(told, self._loaded[told.order], told.return_to)
        driver = self._drivers[told.truck]
        driver.load = driver.last = load
        return load

    def _begin_stage(self, load: Load, at: int) -> None:
        self._leave_queue(load)
        load.times.append(at)
        told, site = load.told, self._sites[self.places.site(load.told.order)]
        if load.stage == LOADING:
            self._in_bays[told.plant].append(load)
        elif load.stage == ON_JOB:
            site.queue.append(load)
        elif load.stage == POURING and (site.last is None or site.last.times[POURING] <= at):
            site.last = load
        elif load.stage == TO_PLANT:
            load.return_to = self._told.get(told.trip, told).return_to
        elif load.stage == AT_PLANT:
            self._release(load, at)
        load.stage_ends = self._stage_end(load, at)

    def _leave_queue(self, load: Load) -> None:
        if load.stage == LOADING:
            self._in_bays[load.told.plant].remove(load)
        elif load.stage == ON_JOB:
            self._sites[self.places.site(load.told.order)].queue.remove(load)

    def _release(self, load: Load, at: int) -> None:
        driver = self._drivers[load.told.truck]
        driver.load, driver.place, driver.free_at = None, load.return_to, at

    def _stage_end(self, load: Load, at: int) -> int:
        """Of the stage that it begins then; on the job, of setting up."""
        told, places = load.told, self.places
        order, plant = places.orders[told.order], places.plants[told.plant]
        pace = self.conditions.pace(told.order)

        def varied(seconds: float) -> int:
            return self.conditions.vary(seconds, told.order, load.number, STAGES[load.stage])

        if load.stage == TO_JOB:
            drive = varied(pace.drives * places.drive(plant.id, order.id))
            return places.traffic.arrival(at + plant.prepare_seconds, drive)
        if load.stage == POURING:
            return at + varied(pace.pours * order.pour_time(told.volume, places.trucks[told.truck]))
        if load.stage == TO_PLANT:
            drive = varied(pace.drives * places.drive(order.id, load.return_to))
            return places.traffic.arrival(at, drive)
        fixed = {LOADING: plant.load_time(told.volume), ON_JOB: order.setup, WASHING: order.wash}
        return at + fixed.get(load.stage, 0)

    def _catch_up(self, trip: DayTrip) -> None:
        """Go along with what others have told the day: a driver's own ticket, or a lost load."""
        load, driver = self.loads.get(trip.id), self._drivers[trip.truck]
        if trip.status == "lost":
            if load and not load.lost and load.stage < AT_PLANT:
                self._lose(load)
            return
        if trip.status == "planned":
            return
        reached = TIME_NAMES[: STAGES.index(trip.status) + 1]
        if reached[-1] not in trip.actual:
            return
        if load and load.cut_short and (load.lost or trip.status != "at_plant"):
            # What ended it was undone. A truck that has moved on since has finished with it.
            if driver.last is not load:
                return
            load = self.loads[trip.id] = Load(load.told, load.number, load.return_to)
            driver.load = driver.last = load
        elif load is None:
            if driver.load:
                self._skip_to(driver.load, [self.now] * len(STAGES))
            load = self._take(self._told[trip.id])
        if len(load.times) < len(reached):
            seconds = self.places.clock.seconds
            self._skip_to(load, [seconds(getattr(trip, name)) for name in reached])

    def _skip_to(self, load: Load, times: list[int]) -> None:
        for at in times[len(load.times) :]:
            self._begin_stage(load, max([at, *load.times]))
        load.cut_short = load.stage == AT_PLANT

    def _lose(self, load: Load) -> None:
        """Its truck is free at the plant that it came from. The plan says when it loads again."""
        self._leave_queue(load)
        site = self._sites[self.places.site(load.told.order)]
        if site.last is load and load.stage == POURING:
            site.last = None
        load.lost, load.cut_short, load.return_to = True, True, load.told.plant
        self._release(load, self.now)
