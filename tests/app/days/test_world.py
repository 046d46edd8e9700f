import subprocess
import sys
from statistics import fmean, stdev

import pytest

from app.days.replay import Replay
from app.days.world.conditions import AS_PLANNED, Conditions, Pace
from app.days.world.record import measure
from app.days.world.simulation import World
from app.examples import example_data
from app.presentation.plan import to_plan
from solvers.solve import solve
from solvers.stop import Stop
from tests.app.small_requests import day_of, fleet, order, plan_of, request, trip

SLAB = request(order(volume=24, max_gap_minutes=20), trucks=fleet(3))
SECOND = trip("07:55", "08:20", truck="T2")
ON_TWO_TRUCKS = trip(), SECOND, trip("08:40", "09:05")
ON_THREE_TRUCKS = trip(), SECOND, trip("08:15", "08:40", truck="T3")


def world_of(document, trips, conditions=AS_PLANNED):
    return World(day_of(document), plan_of(document, *trips), conditions)


def steadily(**pace):
    return Conditions(spread=0, slow_share=0, paces={"A": Pace(**pace)})


def times_of(status, tickets):
    return [ticket["at"][11:16] for ticket in tickets if ticket["status"] == status]


@pytest.mark.parametrize("traffic", [[], [{"start": "07:15", "end": "09:00", "factor": 1.3}]])
def test_with_nothing_varied_a_day_runs_as_planned_and_costs_as_much(traffic):
    document = example_data("day") | {"traffic": traffic}
    left_out = {"status", "plus_volume", "pump_reach"}
    document["orders"] = [
        {name: each[name] for name in each.keys() - left_out}
        for each in document["orders"]
        if each["id"] != "4112"  # It is too far to be served.
    ]
    day = day_of(document)
    plan = to_plan(day, solve(day.problem, Stop(iterations=300), engine="search"), {})
    world = World(day, plan, AS_PLANNED)
    tickets = world.advance()
    assert world.done
    assert len(tickets) == 7 * len(plan.trips) > 400
    for status, name in (("loading", "load_start"), ("pouring", "pour_start")):
        happened = {t["trip"]: t["at"] for t in tickets if t["status"] == status}
        assert happened == {each.id: getattr(each, name) for each in plan.trips}
    assert plan.summary.unserved_volume == 0
    assert measure(day, world.loads.values()).totals.cost == pytest.approx(plan.cost)


def test_slow_drives_hold_up_the_trucks_next_load_and_make_a_cold_joint():
    document = request(order(volume=24, max_gap_minutes=30))
    world = world_of(document, ON_TWO_TRUCKS, steadily(drives=1.5))
    tickets = world.advance()
    assert times_of("loading", tickets) == ["07:35", "07:55", "09:00"]
    assert times_of("pouring", tickets) == ["08:10", "08:30", "09:35"]
    outcome = measure(day_of(document), world.loads.values())
    assert (outcome.cold_joints, outcome.totals.site_wait / 60) == (1, 10 + 45)


def test_at_a_slow_site_trucks_queue_and_their_loads_grow_old():
    world = world_of(SLAB, ON_THREE_TRUCKS, steadily(pours=2))
    assert times_of("pouring", world.advance()) == ["08:00", "08:40", "09:20"]
    outcome = measure(day_of(SLAB), world.loads.values())
    assert (outcome.totals.truck_wait / 60, outcome.totals.site_wait) == (20 + 40, 0)
    assert (outcome.over_age, outcome.left_short) == (1, 0)


def test_a_pour_that_is_not_finished_is_counted():
    world = world_of(SLAB, ON_THREE_TRUCKS)
    world.advance(day_of(SLAB).clock.seconds("09:00"))
    outcome = measure(day_of(SLAB), world.loads.values())
    assert (outcome.left_short, outcome.totals.served_volume) == (1, 16_000)


def test_two_plans_meet_the_same_drives_and_pours():
    def lengths(trips, seed):
        world = world_of(SLAB, trips, Conditions(seed))
        world.advance()
        times = (load.times for load in world.loads.values())
        return [(t[2] - t[1], t[4] - t[3], t[6] - t[5]) for t in times]

    later = [
        trip("07:45", "08:10", truck="T3"),
        trip("08:05", "08:30"),
        trip("08:25", "08:50", truck="T2"),
    ]
    assert lengths(ON_THREE_TRUCKS, 1) == lengths(later, 1) != lengths(later, 2)


def test_it_makes_no_difference_how_often_the_world_is_stopped_and_told_the_same_plan():
    plan, day = plan_of(SLAB, *ON_THREE_TRUCKS), day_of(SLAB)
    at_once, in_steps = (World(day, plan, Conditions(3)) for _ in range(2))
    tickets = []
    for now in range(day.clock.seconds("07:00"), day.clock.seconds("12:00"), 60):
        tickets += in_steps.advance(now)
        in_steps.follow(plan)
    assert tickets == at_once.advance()


def test_a_load_that_has_not_begun_follows_the_new_plan():
    world = world_of(SLAB, ON_THREE_TRUCKS)
    world.advance(day_of(SLAB).clock.seconds("07:40"))
    world.follow(
        plan_of(SLAB, trip(), SECOND | {"truck": "T3"}, trip("08:20", "08:45", truck="T2"))
    )
    loadings = [(t["truck"], t["at"][11:16]) for t in world.advance() if t["status"] == "loading"]
    assert loadings == [("T3", "07:55"), ("T2", "08:20")]


class Live:
    """A world and a live day, each told of the other every five minutes."""

    def __init__(self):
        plan = plan_of(SLAB, *ON_THREE_TRUCKS).model_dump_json()
        self.day = Replay(SLAB, plan, tracking="tickets", replan_seconds=0.01)
        self.world = World(day_of(SLAB), self.day.plan, AS_PLANNED)
        self.now = self.world.places.clock.seconds("07:30")

    def post(self, *events):
        self.day.post(list(events))
        self.world.follow(self.day.plan, day_of(self.day.problem))

    def run_until(self, time):
        clock, tickets = self.world.places.clock, []
        while self.now < clock.seconds(time) and not self.world.done:
            self.now += 300
            new = self.world.advance(self.now)
            self.post(*new, {"type": "tick", "at": clock.iso(self.now)})
            tickets += new
        return tickets

    def statuses(self):
        return sorted(each.status for each in self.day.plan.trips)


def test_it_goes_on_from_a_ticket_that_someone_else_sent():
    live = Live()
    live.run_until("07:50")
    live.post({"type": "ticket", "trip": "A-2", "status": "to_job"})
    own = [ticket for ticket in live.run_until("12:00") if ticket["trip"] == "A-2"]
    assert (own[0]["status"], own[0]["at"][11:16]) == ("on_job", "08:10")
    assert live.statuses() == ["at_plant"] * 3


def test_a_lost_load_gets_no_more_tickets_and_its_volume_is_brought_again():
    live = Live()
    live.run_until("07:50")
    live.post({"type": "truck_down", "truck": "T1"})
    assert "T1" not in {ticket["truck"] for ticket in live.run_until("12:00")}
    assert live.statuses() == ["at_plant"] * 3 + ["lost"]


@pytest.mark.parametrize("slip", [{"type": "load_lost"}, {"type": "ticket", "status": "at_plant"}])
def test_a_load_that_was_ended_by_mistake_drives_on_after_an_undo(slip):
    live = Live()
    live.run_until("07:50")
    live.post(slip | {"trip": "A-1"})
    live.post({"type": "undo", "event": live.day.plan.version})
    assert times_of("pouring", live.run_until("12:00"))[0] == "08:00"
    assert live.statuses() == ["at_plant"] * 3


def test_an_order_that_comes_in_later_is_driven_to():
    live = Live()
    live.run_until("07:50")
    live.post({"type": "order", "order": order("B", start="10:00", travel_minutes=35)})
    own = [ticket for ticket in live.run_until("12:00") if ticket["trip"] == "B-1"]
    assert times_of("to_job", own) + times_of("on_job", own) == ["09:25", "10:00"]


def test_a_will_call_is_not_made():
    assert world_of(request(order(status="will_call")), [trip()]).advance() == []


def test_the_draws_have_the_mean_the_spread_and_the_share_of_slow_sites_that_are_stated():
    conditions = Conditions(spread=0.2, slow_share=0.25)
    drives = [conditions.vary(1000, "A", load, "to_job") for load in range(4000)]
    assert (fmean(drives), stdev(drives)) == pytest.approx((1000, 200), abs=10)
    slow = [conditions.pace(str(site)) != Pace() for site in range(4000)]
    assert fmean(slow) == pytest.approx(0.25, abs=0.02)


def test_the_world_and_the_demo_that_the_api_runs_load_no_compiler():
    script = "import sys, app.demo.main; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
