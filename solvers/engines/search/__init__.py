"""Ruin and recreate under simulated annealing. `docs/search.md` explains it."""

from solvers.engines.registry import Engine

ENGINE = Engine(
    name="search",
    summary="Ruin and recreate under simulated annealing, compiled, on a thread a core.",
)
