"""Runs the search."""

from __future__ import annotations

from solvers.engines.registry import engines
from solvers.run import Run


def warm_up() -> None:
    engines()["search"].warm_up()


def run(run: Run) -> None:
    engines()["search"].run(run)
