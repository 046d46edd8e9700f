from datetime import date
from zoneinfo import ZoneInfo

import pytest

from app.conversion.clock import Clock
from app.schemas.times import check_time

BRUSSELS = ZoneInfo("Europe/Brussels")


@pytest.mark.parametrize(
    ("text", "iso"),
    [
        ("08:00", "2026-03-02T08:00:00+01:00"),
        ("8:00", "2026-03-02T08:00:00+01:00"),
        ("08:00:30", "2026-03-02T08:00:30+01:00"),
        ("24:00", "2026-03-03T00:00:00+01:00"),
        ("2026-07-01T08:00", "2026-07-01T08:00:00+02:00"),
        ("2026-03-02T07:00:00.000Z", "2026-03-02T08:00:00+01:00"),
        ("2026-03-02T02:00:00-05:00", "2026-03-02T08:00:00+01:00"),
        ("2026-10-25T02:30:00+01:00", "2026-10-25T02:30:00+01:00"),
    ],
)
def test_a_time_comes_back_with_the_offset_of_the_zone(text, iso):
    clock = Clock(BRUSSELS, date(2026, 3, 2))
    assert clock.iso(clock.seconds(check_time(text))) == iso


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-03-29T02:30", "02:30 on 2026-03-29 does not exist in Europe/Brussels"),
        ("2026-10-25T02:30", r"happens twice .* 2026-10-25T02:30:00\+02:00 or "),
    ],
)
def test_a_local_time_that_daylight_saving_skips_or_repeats_is_refused_by_name(text, cause):
    with pytest.raises(ValueError, match=cause):
        Clock(BRUSSELS).seconds(text)


def test_durations_are_real_across_a_change_of_the_clocks():
    clock = Clock(BRUSSELS, date(2026, 10, 25))
    assert clock.seconds("04:00") - clock.seconds("01:00") == 4 * 3600
