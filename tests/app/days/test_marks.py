from app.days.marks import Marks
from app.days.memory import Mark
from app.days.standing import Standing
from app.schemas.request import PlanRequest
from tests.app.days.live_days import request


def window(start, end):
    return {"start": start, "end": end}


def test_a_break_that_is_fixed_anew_replaces_the_earlier_one_and_no_other_downtime():
    repair, drive = window("15:00", "16:00"), window("09:50", "10:10")
    past, old_break = window("08:00", "08:10"), window("12:00", "12:30")
    stated = request(trucks=[{"id": "T1", "capacity": 8, "downtime": [repair]}])
    standing = Standing(PlanRequest.model_validate(stated), [], None)
    now = standing.clock.seconds("10:00")
    mark = Mark("trucks", "T1", "downtime", None, [past, drive, old_break], now - 600, 1)
    marks, truck = (
        Marks(standing.draft, standing.clock, [mark], now),
        standing.draft.items["trucks"]["T1"],
    )
    assert truck["downtime"] == [repair, drive, old_break]

    marks.replace_breaks([("T1", window("12:20", "12:50"))])

    assert truck["downtime"] == [repair, drive]
