"""Ruin and recreate under simulated annealing. `docs/search.md` explains it."""

from solvers.engines.registry import Engine
from solvers.kernels import timetable

ENGINE = Engine(
    name="search",
    summary="Ruin and recreate under simulated annealing, compiled, on a thread a core.",
    takes=timetable.TAKES,
)
