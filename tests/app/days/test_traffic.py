"""A live day with a rush hour."""

from tests.app.days.live_days import LiveDay, event, hm, request, tick, ticket

RUSH = [{"start": "07:00", "end": "10:00", "factor": 2}]


def test_a_day_that_runs_as_planned_keeps_its_plan():
    day = LiveDay(request(traffic=RUSH))
    before = day.decisions
    for at in ("07:30", "08:50", "09:45", "12:00"):
        assert day.send(tick(at)).decisions == before
        assert not day.searched


def test_a_late_load_is_forecast_through_the_traffic_that_it_now_meets():
    day = LiveDay(request(traffic=[RUSH[0] | {"start": "08:00"}]), tracking="tickets")
    day.send(ticket("loading", "07:45", "slab-1"))
    assert (hm(day["slab-1"].arrive), hm(day["slab-1"].return_at)) == ("08:20", "09:20")


def test_a_ticket_on_site_dates_the_loading_back_through_the_traffic():
    day = LiveDay(request(traffic=RUSH), tracking="tickets")
    day.send(ticket("on_job", "08:10", "slab-1"))
    assert hm(day["slab-1"].load_start) == "07:25"


def test_traffic_that_was_stated_is_not_learned_again_as_a_slow_site():
    def alerts_after_two_drives_of_40_minutes(**fields):
        day = LiveDay(request(**fields), tracking="tickets")
        day.send(
            *(ticket("to_job", "07:20", "slab-1"), ticket("to_job", "07:40", "slab-2")),
            *(ticket("on_job", "08:00", "slab-1"), ticket("on_job", "08:20", "slab-2")),
        )
        return day.codes

    assert "pace" in alerts_after_two_drives_of_40_minutes()
    assert "pace" not in alerts_after_two_drives_of_40_minutes(traffic=RUSH)


def test_a_jam_can_be_reported_and_taken_back():
    day = LiveDay()
    jam = [{"start": "12:00", "end": "14:00", "factor": 3}]
    assert hm(day.send(event("change", "06:00", traffic=jam))["wall-1"].load_start) == "12:10"
    assert hm(day.send(event("undo", event=day.state.version))["wall-1"].load_start) == "12:40"


def test_a_jam_that_is_reported_after_midnight_is_that_nights():
    night = request(orders=[request()["orders"][0] | {"start": "23:30"}])
    jam = [{"start": "00:30", "end": "02:00", "factor": 2}]
    day = LiveDay(night).send(event("change", "2026-03-03T00:10", traffic=jam))
    assert day.send(tick("2026-03-03T00:15")).problem["traffic"][0]["start"][:16] == (
        "2026-03-03T00:30"
    )
