"""The engines, found as the packages here and in `papers` that define `ENGINE`.

Listing them imports neither Numba nor OR-Tools, so that the API process stays small.
"""

from __future__ import annotations

import importlib
import pkgutil
from dataclasses import dataclass, field
from functools import cache
from types import ModuleType

import solvers.engines
import solvers.engines.papers
from solvers.features import FEATURES, Declined, Takes
from solvers.problem import Problem
from solvers.run import Run


@dataclass(frozen=True, slots=True)
class Engine:
    """Its package's `engine` module has `run(run: Run)`, and `warm_up()` if it compiles code."""

    name: str
    summary: str
    source: str | None = None
    proves: bool = False
    """Whether it can bound the cost, and so prove a plan optimal."""
    takes: Takes = field(kw_only=True)

    @property
    def supports(self) -> list[str]:
        return [feature for feature in FEATURES if feature in self.takes]

    @property
    def refuses(self) -> list[str]:
        return sorted(feature for feature in FEATURES if feature not in self.takes)

    def refusals(self, problem: Problem) -> list[str]:
        return self.takes.declined(problem)

    def warm_up(self) -> None:
        """Import and compile, so that no time limit pays for either."""
        _warm_up(self.name)

    def run(self, run: Run) -> None:
        _code(self.name).run(run)


class UnsupportedProblem(Declined):
    def __init__(self, engine: Engine, problem: Problem) -> None:
        features = engine.refusals(problem)
        self.able = [name for name, other in engines().items() if not other.refusals(problem)]
        others = f"These do: {', '.join(self.able)}." if self.able else "No engine does."
        message = f"Engine {engine.name} does not take {', '.join(features)}. {others}"
        super().__init__(message, features)


@cache
def _packages() -> dict[str, ModuleType]:
    """By the name of the engine."""
    packages = (
        importlib.import_module(found.name)
        for folder in (solvers.engines, solvers.engines.papers)
        for found in pkgutil.iter_modules(folder.__path__, f"{folder.__name__}.")
        if found.ispkg
    )
    return {package.ENGINE.name: package for package in packages if hasattr(package, "ENGINE")}


def _code(name: str) -> ModuleType:
    return importlib.import_module(f"{_packages()[name].__name__}.engine")


@cache
def _warm_up(name: str) -> None:
    if hasattr(_code(name), "warm_up"):
        _code(name).warm_up()


@cache
def engines() -> dict[str, Engine]:
    return {name: package.ENGINE for name, package in sorted(_packages().items())}


def engine_for(name: str, problem: Problem) -> Engine:
    """The engine of that name, provided that it takes this problem."""
    if name not in engines():
        raise ValueError(f"There is no engine {name!r}. Choose from {', '.join(engines())}.")
    engine = engines()[name]
    if engine.refusals(problem):
        raise UnsupportedProblem(engine, problem)
    return engine
