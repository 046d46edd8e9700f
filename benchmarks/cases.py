"""The cases in a folder, and the reference figures that lie beside them."""

from __future__ import annotations

import csv
import random
import re
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import Any

from app.conversion.day import Day, to_day
from app.files.load import load_request
from app.parsing.documents import read_json
from app.parsing.validation import validate
from app.schemas.request import PlanRequest

_PUBLISHED = ["kinable_cp", "best_published", "trial_1s", "trial_10s", "best_published_bound"]


@dataclass(frozen=True, slots=True)
class Case:
    path: Path

    @property
    def by_volume(self) -> bool:
        """CDPLib's results are stated as volume served, and all others as cost."""
        return self.path.suffix == ".rmc"

    @property
    def group(self) -> str:
        folder = self.path.parent.name
        return f"{folder}-{self.path.stem.split('_')[0]}" if self.by_volume else folder

    def document(self) -> Any:
        """The request of a case that is JSON."""
        document = read_json(self.path.read_bytes())
        return document.get("request", document)

    def day(self, **fields: Any) -> Day:
        """`fields` replace those of a request that is JSON."""
        if self.by_volume:
            return to_day(load_request(self.path), solving=False)
        return to_day(validate(PlanRequest, self.document() | fields), solving=False)

    def row_of(self, name: str) -> dict[str, str]:
        """In the table of that name, which lies beside the case's folder."""
        folder = self.path.parent
        return _table(folder.parent / name).get(f"{folder.name}/{self.path.stem}", {})

    def references(self) -> dict[str, float]:
        """Volumes for CDPLib; otherwise costs, and the volume that the baseline serves."""
        folder, stem = self.path.parent, self.path.stem
        if self.by_volume:
            published = _table(folder / "published.csv").get(stem, {})
            found = {name: published.get(name) for name in _PUBLISHED}
        else:
            first_come, trial = map(self.row_of, ("first-come.csv", "trial.csv"))
            found = {
                "first_come": first_come.get("cost"),
                "trial": trial.get("cost"),
                "first_come_volume": first_come.get("served_volume"),
            }
        return {name: float(figure) for name, figure in found.items() if figure}


@cache
def _table(path: Path) -> dict[str, dict[str, str]]:
    """Rows by their first cell; none if there is no such file."""
    if not path.is_file():
        return {}
    with path.open(newline="", encoding="utf-8-sig") as file:
        return {next(iter(row.values())): row for row in csv.DictReader(file)}


def find_cases(folders: list[Path], match: str = "*", sample: int | None = None) -> list[Case]:
    """`match` is glob patterns, with commas between. A sample is the same on every run."""
    paths = [path for f in folders for path in (f.resolve().rglob("*") if f.is_dir() else [f])]
    cases = [
        Case(path)
        for path in sorted(paths, key=_in_counting_order)
        if path.suffix in (".json", ".rmc")
        and any(fnmatch(path.stem, pattern) for pattern in match.split(","))
    ]
    if sample is None:
        return cases
    chosen = set()
    for group in {case.group for case in cases}:
        members = [case for case in cases if case.group == group]
        chosen |= set(random.Random(0).sample(members, min(sample, len(members))))
    return [case for case in cases if case in chosen]


def _in_counting_order(path: Path) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(10), str(path))
