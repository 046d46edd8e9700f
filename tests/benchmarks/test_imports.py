import pytest

from benchmarks import imports
from tests.app.files.sample_files import imported


@pytest.mark.parametrize("save", [imports.as_csv, imports.as_xlsx])
def test_the_sheet_with_habits_has_the_plain_ones_orders_and_its_totals_agree(save):
    plain, marked = (
        imported(save(write(50))).reading
        for write in (imports.plain_rows, imports.rows_with_habits)
    )
    assert (marked.orders, marked.withdrawn_orders, marked.total_agrees) == (47, 3, True)
    assert marked.sheet_total == plain.volume
