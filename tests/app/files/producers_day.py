"""A day with a driver's break, a pump, a will-call and withdrawn orders, and a plan of it."""

from tests.app.small_requests import day_of, fleet, order, plan_of, request, trip

SITE = {"address": "Kaai 12", "contact": "Jan", "phone": "09 555", "reference": "007"}
DAY = request(
    order(pump_reach=24, notes="=Gate B", plant_costs={"P": 2}, **SITE),
    order("B", start="12:00", status="will_call", customer="Maes"),
    order("C", start=None, status="hold"),
    order("D", status="cancelled"),
    trucks=fleet(1, driver="An"),
    pumps=[{"id": "B1", "reach": 36, "start": "P"}],
    work_rules={"overtime_after_minutes": 275, "break_minutes": 30, "break_after_minutes": 180},
    safety_minutes=50,
)
TRIPS = [trip(), trip("11:35", "12:00", order="B")]
PUMP_JOBS = [{"pump": "B1", "order": "A"}]


def producers_plan():
    """The request and the plan."""
    return day_of(DAY).request, plan_of(DAY, *TRIPS, pump_jobs=PUMP_JOBS)
