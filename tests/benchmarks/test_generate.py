from benchmarks.generate import generate
from tests.app.small_requests import day_of


def test_the_seed_decides_the_day():
    assert generate(0.2, 1) == generate(0.2, 1)
    assert generate(0.2, 1)["orders"] != generate(0.2, 2)["orders"]


def test_ten_times_the_scale_is_ten_times_the_work_on_five_times_the_plants():
    days = generate(1), generate(10)
    sizes = [[len(day[name]) for name in ("orders", "trucks", "plants")] for day in days]
    assert sizes == [[120, 150, 8], [1200, 1500, 40]]
    small, large = (sum(order["volume"] for order in day["orders"]) for day in days)
    assert 9.5 < large / small < 10.5


def test_it_is_a_request_in_which_every_plant_reaches_every_site():
    day = day_of(generate(1, 3))
    assert day.warnings == ()
    assert {len(plants) for plants in day.problem.suppliers} == {8}
