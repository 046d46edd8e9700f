import pytest

from app.schemas.times import check_time


@pytest.mark.parametrize(
    "text", ["", "8", "8am", "25:00", "08:60", "2026-03-02", "2026-02-30T08:00", "08:00\n", 480]
)
def test_a_value_in_none_of_the_forms_is_not_a_time(text):
    with pytest.raises(ValueError, match="time"):
        check_time(text)
