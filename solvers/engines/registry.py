"""The engines, found as the packages beside this module that define `ENGINE`.

Listing them imports neither Numba nor OR-Tools, so that the API process stays small.
"""

from __future__ import annotations

import importlib
import pkgutil
from dataclasses import dataclass
from functools import cache

import solvers.engines
from solvers.features import FEATURES, features_of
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
    refuses: frozenset[str] = frozenset()
    """Keys of `FEATURES`."""

    @property
    def supports(self) -> list[str]:
        return [feature for feature in FEATURES if feature not in self.refuses]

    def refusals(self, problem: Problem) -> list[str]:
        return sorted(self.refuses & features_of(problem))

    def warm_up(self) -> None:
        """Import and compile, so that no time limit pays for either."""
        _warm_up(self.name)

    def run(self, run: Run) -> None:
        importlib.import_module(f"solvers.engines.{self.name}.engine").run(run)


class UnsupportedProblem(ValueError):
    def __init__(self, engine: Engine, problem: Problem) -> None:
        self.features = engine.refusals(problem)
        self.able = [name for name, other in engines().items() if not other.refusals(problem)]
        super().__init__(
            f"Engine {engine.name} does not take {', '.join(self.features)}. "
            f"These do: {', '.join(self.able)}."
        )


@cache
def _warm_up(name: str) -> None:
    module = importlib.import_module(f"solvers.engines.{name}.engine")
    if hasattr(module, "warm_up"):
        module.warm_up()


@cache
def engines() -> dict[str, Engine]:
    packages = (
        importlib.import_module(f"solvers.engines.{found.name}")
        for found in pkgutil.iter_modules(solvers.engines.__path__)
        if found.ispkg
    )
    return {p.ENGINE.name: p.ENGINE for p in packages if hasattr(p, "ENGINE")}


def engine_for(name: str, problem: Problem) -> Engine:
    """The engine of that name, provided that it takes this problem."""
    if name not in engines():
        raise ValueError(f"There is no engine {name!r}. Choose from {', '.join(engines())}.")
    engine = engines()[name]
    if engine.refusals(problem):
        raise UnsupportedProblem(engine, problem)
    return engine
