"""From a CSV file or a workbook to a draft, with a bad one refused early."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from app.files.budget import Budget
from app.files.choices import Choices
from app.files.draft import Document, Draft, Refusal
from app.files.sheets.assemble import assemble
from app.files.sheets.csv_file import read_csv
from app.files.sheets.extent import Extent
from app.files.sheets.grid import Sheet
from app.files.sheets.kinds import Sorter
from app.files.sheets.places import Places
from app.files.sheets.workbooks.reading import read_workbook
from app.schemas.limits import Limits

FIRST_TRAVEL_ROWS = 10_000
"""A longer travel table takes seconds, so the file is first tried with about this many of them."""


def read_sheets(
    content: bytes | str,
    name: str,
    base: Document,
    limits: Limits,
    draft: Draft,
    judge: Callable[[Draft], object],
    choices: Choices,
) -> None:
    """`content` is a workbook or a CSV file's text. `judge` raises for a draft with a fault."""
    sorter = Sorter(choices, Places(base))
    sheets, seconds = _sheets(content, name, limits, min(FIRST_TRAVEL_ROWS, limits.travel), sorter)
    long = [sheet.is_cut and sorter.kind_of(sheet) == "travel" for sheet in sheets]
    if any(long) and limits.travel > FIRST_TRAVEL_ROWS:
        trial = Draft(is_whole=False)
        tops = [replace(s, is_cut=False) if cut else s for s, cut in zip(sheets, long, strict=True)]
        with Budget(seconds):
            assemble(tops, base, limits, trial, sorter, choices)
        judge(trial)
        sheets, seconds = _sheets(content, name, limits, limits.travel, sorter)
    with Budget(seconds):
        assemble(sheets, base, limits, draft, sorter, choices)
    if any(long) and draft.faults:
        # The rest has passed its trial.
        raise Refusal(draft)


def _sheets(
    content: bytes | str, name: str, limits: Limits, most_travel: int, sorter: Sorter
) -> tuple[list[Sheet], float]:
    """Also the time that they may take to assemble."""
    with Budget(limits.import_seconds) as budget:
        extent = Extent(limits, most_travel, budget, sorter)
        if isinstance(content, bytes):
            sheets = read_workbook(content, limits.unpacked_bytes, extent)
        else:
            sheets = [read_csv(content, name, extent)]
    return sheets, limits.import_seconds + extent.seconds
