"""How a plan fares when drives and pours take longer or shorter than planned.

Nobody steps in: every truck, pump, bay and site keeps its planned sequence. A loading begins at its
planned time, or when its truck and a bay are free. A pour begins when its truck and its pump are
ready and it is due. All runs advance together, so each simulated time is an array with one entry a
run.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solvers.features import Takes
from solvers.plan import PumpJob, Trip
from solvers.problem import DEFAULT_LATENESS, NO_LIMIT, Problem
from solvers.pump_tours import PumpTour, lay_out_pumps
from solvers.shifts import Stretch, stretches
from solvers.timeline import Delivery, Drive, Timeline, lay_out

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders work_rules truck_costs "
    "fitted_loads safety_margin prepare_time plant_costs pumps joined_pours tentative_loads "
    "withdrawn_orders traffic"
)

Times = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Scenario:
    """A spread is the standard deviation of a duration as a share of its mean, the planned one."""

    travel_spread: float = 0.2
    unload_spread: float = 0.2
    runs: int = 1000
    seed: int = 0
    late_after: int = 15 * 60
    """How long after its planned time an order with no latest start may begin and not be late."""


@dataclass(frozen=True, slots=True)
class OrderRisk:
    """Shares of the runs, and the seconds that the site waits over all its pours."""

    late_start: float
    cold_joint: float
    over_age: float
    wait_mean: float
    wait_p50: float
    wait_p90: float


def simulate(
    problem: Problem, trips: Sequence[Trip], scenario: Scenario, pump_jobs: Sequence[PumpJob] = ()
) -> dict[int, OrderRisk]:
    """The risk of each order, by index, that has a trip. Raises `Declined`."""
    TAKES.require(problem, "The simulation")
    timeline = lay_out(problem, trips)
    day = _Day(problem, timeline, lay_out_pumps(problem, timeline, pump_jobs), scenario)
    loadings = [(d.trip.load_start, False, d.wash_end, d.index) for d in timeline.deliveries]
    pours = [
        (max(d.trip.pour_start, d.trip.load_start), True, d.pour_end, d.index)
        for d in timeline.deliveries
    ]
    pours_left = Counter(trip.order for trip in trips)
    risks = {}
    for _, is_pour, _, index in sorted(loadings + pours):
        (day.pour if is_pour else day.load)(timeline.deliveries[index])
        order = trips[index].order
        pours_left[order] -= is_pour
        if not pours_left[order]:
            risks[order] = day.close_site(order)
    return dict(sorted(risks.items()))


@dataclass(slots=True)
class _Site:
    """An order's pours so far."""

    due: Times
    deadline: Times
    waited: Times
    late_start: NDArray[np.bool_]
    cold_joint: NDArray[np.bool_]
    over_age: NDArray[np.bool_]
    next_due: Times | None = None
    """As `due`, but for the order's own start. None before its first pour."""
    is_joined: bool = False
    """Its first pour goes on from another order's last."""

    def risk(self) -> OrderRisk:
        chances = (self.late_start.mean(), self.cold_joint.mean(), self.over_age.mean())
        waits = (self.waited.mean(), *np.percentile(self.waited, (50, 90)))
        return OrderRisk(*map(float, (*chances, *waits)))


def _ways_to_pours(tour: PumpTour) -> Iterator[tuple[int, list[Drive]]]:
    """The first trip of each stop, with the pump's drives since the last stop that had one."""
    drives: list[Drive] = []
    for stop in tour.stops:
        drives += [stop.drive] if stop.drive else []
        if stop.pours:
            yield min(stop.pours, key=lambda pour: pour.trip.pour_start).index, drives
            drives = []


class _Day:
    """The runs, stepped through the plan's loadings and pours in their planned order."""

    def __init__(
        self, problem: Problem, timeline: Timeline, pump_tours: list[PumpTour], scenario: Scenario
    ) -> None:
        self.problem, self.scenario = problem, scenario
        self.random = np.random.default_rng(scenario.seed)
        self.sites: dict[int, _Site] = {}
        self.on_the_way: dict[int, tuple[Times, Times]] = {}
        """By trip: when its loading began, and when it is ready to pour."""
        self.back: dict[int, tuple[Times, int]] = {}
        """By truck: when it is back from its last pour, and when it was meant to be."""
        self.poured: dict[int, _Site] = {}
        """The sites that are done, and whose pour another order goes on with."""
        self.by_order = timeline.by_order
        self.after_break: dict[int, Stretch] = {}
        """By the trip that follows a planned break, the stretch of work that it begins."""
        self.at_work_since: dict[int, Times] = {}
        """By truck with a rule on breaks."""
        for index, tour in enumerate(timeline.by_truck):
            if tour and problem.trucks[index].rules.break_after < NO_LIMIT:
                first, *later = stretches(problem.trucks[index], tour)
                self.at_work_since[index] = self._fixed(first.start)
                self.after_break |= {stretch.deliveries[0].index: stretch for stretch in later}
        self.pump_of = {job.order: job.pump for tour in pump_tours for job in tour.jobs}
        self.pump_free: dict[int, tuple[Times, int]] = {}
        """By pump: when it is washed after its last pour, and when it was meant to be."""
        self.pump_drives = dict(pair for tour in pump_tours for pair in _ways_to_pours(tour))
        """By the trip that a pump pours first on a site, its drives from its last pour."""
        loads = Counter(delivery.trip.plant for delivery in timeline.deliveries)
        self.bay_free = {
            plant: np.full((min(count, problem.plants[plant].bays), scenario.runs), -np.inf)
            for plant, count in loads.items()
        }

    def load(self, delivery: Delivery) -> None:
        trip = delivery.trip
        begins = self._fixed(trip.load_start)
        length = delivery.load_end - trip.load_start
        bays, runs = self.bay_free[trip.plant], np.arange(self.scenario.runs)
        bay = bays.argmin(axis=0)
        if trip.load_start >= self.problem.now:
            at_plant = self._reach(
                self.back.get(trip.truck), delivery.drives_before, trip.load_start
            )
            begins = self._after_break(delivery, np.maximum(begins, at_plant))
            if length:
                begins = np.maximum(begins, bays[bay, runs])
            begins = self._after_downtime(delivery, begins)
        if length:
            bays[bay, runs] = np.maximum(bays[bay, runs], begins + length)
        self._note_break(delivery, begins)
        departs = begins + (delivery.departs - trip.load_start)
        arrives = self._drive(departs, delivery.departs, delivery.arrive)
        self.on_the_way[delivery.index] = begins, arrives + (delivery.ready - delivery.arrive)

    def pour(self, delivery: Delivery) -> None:
        trip, order = delivery.trip, self.problem.orders[delivery.trip.order]
        loaded, ready = self.on_the_way.pop(delivery.index)
        site = self.sites.get(trip.order) or self._open_site(delivery)
        if (drives := self.pump_drives.get(delivery.index)) is not None:
            pump = self.pump_of[trip.order]
            setup = self.problem.pumps[pump].setup
            arrives = self._reach(self.pump_free.get(pump), drives, trip.pour_start - setup)
            ready = np.maximum(ready, arrives + setup)
        begins = self._pour_start(delivery, ready, site.due)
        ends = self._end(begins, trip.pour_start, delivery.pour_end, self.scenario.unload_spread)

        is_start = delivery.sequence == 1 and not site.is_joined
        missed = site.late_start if is_start else site.cold_joint
        missed |= begins > site.deadline
        if delivery.sequence == 1:
            site.late_start |= begins > order.latest_start
        site.over_age |= ends - loaded > order.max_age
        site.waited += np.maximum(0, begins - site.due)
        next_due = site.next_due = np.maximum(ends + order.min_gap, begins + order.spacing)
        site.due = np.maximum(next_due, order.start)
        no_limit = order.max_gap is None
        site.deadline = next_due + DEFAULT_LATENESS if no_limit else ends + (order.max_gap or 0)

        washed = ends + (delivery.wash_end - delivery.pour_end)
        returns = self._drive(washed, delivery.wash_end, delivery.return_at)
        self.back[trip.truck] = returns, delivery.return_at
        if trip.order in self.pump_of:
            wash = self.problem.pumps[self.pump_of[trip.order]].wash
            self.pump_free[self.pump_of[trip.order]] = ends + wash, delivery.pour_end + wash

    def close_site(self, order: int) -> OrderRisk:
        site = self.sites.pop(order)
        if order in self.problem.follower:
            self.poured[order] = site
        return site.risk()

    def _open_site(self, first: Delivery) -> _Site:
        order = self.problem.orders[first.trip.order]
        deadline = order.latest_start
        if deadline >= NO_LIMIT:
            deadline = first.trip.pour_start + self.scenario.late_after
        flags = np.zeros((3, self.scenario.runs), dtype=np.bool_)
        site = _Site(self._fixed(order.start), self._fixed(deadline), self._fixed(0), *flags)
        if order.after is not None and self.by_order[order.after]:
            site.is_joined, before = True, self.poured.pop(order.after, None)
            if before and before.next_due is not None:
                site.due, site.deadline = np.maximum(before.next_due, order.start), before.deadline
            else:  # Locked trips have it begin before the other is done.
                site.due, site.deadline = self._fixed(first.due), self._fixed(first.deadline)
        self.sites[first.trip.order] = site
        return site

    def _pour_start(self, delivery: Delivery, ready: Times, due: Times) -> Times:
        planned = delivery.trip.pour_start
        if planned < self.problem.now:
            return self._fixed(planned)
        # A locked pour may come before it is due; that is the plan, and no delay.
        begins = np.maximum(ready, due - max(0, delivery.due - planned))
        held_back = planned > max(delivery.ready, delivery.due)
        return np.maximum(begins, planned if held_back else self.problem.now)

    def _reach(self, done: tuple[Times, int] | None, drives: Iterable[Drive], needed: int) -> Times:
        """When a truck or pump is where the plan has it `needed`.

        `done` is when its last work ends, and when that was meant to.
        """
        free, planned = done or (self._fixed(-NO_LIMIT), -NO_LIMIT)
        for drive in drives:
            leaves = np.maximum(free - max(0, planned - drive.start), drive.start)
            free, planned = self._drive(leaves, drive.start, drive.end), drive.end
        return free - max(0, planned - needed)

    def _after_break(self, delivery: Delivery, begins: Times) -> Times:
        """A driver who is back late skips a planned break only if the next comes soon enough."""
        if (stretch := self.after_break.get(delivery.index)) is None:
            return begins
        trip = delivery.trip
        works = stretch.end + (begins - trip.load_start) - self.at_work_since[trip.truck]
        is_needed = works > self.problem.trucks[trip.truck].rules.break_after
        return np.where(is_needed, np.maximum(begins, self._rested(delivery, stretch)), begins)

    def _note_break(self, delivery: Delivery, begins: Times) -> None:
        if stretch := self.after_break.get(delivery.index):
            trip = delivery.trip
            resumes = begins - (trip.load_start - stretch.start)
            is_taken = (begins >= self._rested(delivery, stretch)) | (
                trip.load_start < self.problem.now
            )
            since = self.at_work_since[trip.truck]
            self.at_work_since[trip.truck] = np.where(is_taken, resumes, since)

    def _rested(self, delivery: Delivery, stretch: Stretch) -> Times:
        """When the truck can load if its driver takes the break, and drives to the plant."""
        trip = delivery.trip
        back, _ = self.back[trip.truck]
        pause = self.problem.trucks[trip.truck].rules.break_seconds
        return back + pause + (trip.load_start - stretch.start)

    def _after_downtime(self, delivery: Delivery, begins: Times) -> Times:
        trip = delivery.trip
        length = delivery.load_end - trip.load_start
        for window in sorted(self.problem.plants[trip.plant].downtime, key=lambda w: w.start):
            if not window.overlaps(trip.load_start, delivery.load_end):
                caught = (begins < window.end) & (begins + length > window.start)
                begins = np.where(caught, window.end, begins)
        return begins

    def _drive(self, leaves: Times, planned_start: int, planned_end: int) -> Times:
        """One that leaves at another time than planned meets that time's traffic."""
        traffic, spread = self.problem.traffic, self.scenario.travel_spread
        uncertain_from = max(planned_start, self.problem.now)
        if not traffic or planned_end <= uncertain_from:
            return self._end(leaves, planned_start, planned_end, spread)
        ahead = traffic.normal_seconds(uncertain_from, planned_end) * self._factors(spread)
        return traffic.arrivals(leaves + (uncertain_from - planned_start), ahead)

    def _end(self, begins: Times, planned_start: int, planned_end: int, spread: float) -> Times:
        """When a drive or a pour ends. Only the part of it that lies after `now` is uncertain."""
        ahead = max(0, planned_end - max(planned_start, self.problem.now))
        return begins + (planned_end - planned_start - ahead) + ahead * self._factors(spread)

    def _factors(self, spread: float) -> Times:
        sigma = math.sqrt(math.log1p(spread**2))
        return self.random.lognormal(-(sigma**2) / 2, sigma, self.scenario.runs)

    def _fixed(self, time: int) -> Times:
        return np.full(self.scenario.runs, float(time))
