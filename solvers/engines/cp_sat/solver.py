"""Builds a model and runs CP-SAT on it, under a deadline of our own."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Protocol

from ortools.sat.python import cp_model

from solvers.engines.cp_sat.objective import Objective
from solvers.engines.cp_sat.outline import Outline
from solvers.engines.cp_sat.slot_model import SlotModel
from solvers.engines.cp_sat.tactics import configure, counts_slots
from solvers.engines.cp_sat.trip_model import Reader, TripModel
from solvers.plan import Trip
from solvers.run import Run

GRACE_SECONDS = 0.3
"""How long CP-SAT has to obey a stop before it is left to end by itself, unheard."""

POLL_SECONDS = 0.02


@dataclass(frozen=True, slots=True)
class Listener:
    on_plan: Callable[[list[Trip]], object]
    on_bound: Callable[[float], object] = lambda bound: None


class Model(Protocol):
    model: cp_model.CpModel
    objective: Objective

    def build(self) -> Iterator[None]: ...
    def trips(self, value: Reader) -> list[Trip] | None: ...


def solve_outline(
    outline: Outline,
    run: Run,
    listener: Listener,
    work: float = math.inf,
    built: Model | None = None,
) -> bool:
    """Whether the model was solved to the end. `work` limits CP-SAT's deterministic seconds.

    `built` is a model of the outline, to be used instead of this engine's own.
    """
    built = built or (SlotModel(outline) if counts_slots(outline) else TripModel(outline))
    if any(is_over(run) for _ in built.build()):
        return False
    solver = cp_model.CpSolver()
    configure(solver.parameters, run, outline, work)
    relay = _Relay(built, listener, outline.scope.ceiling)
    solver.best_bound_callback = relay.on_bound
    status = _solve_in_time(solver, built.model, relay, run)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        # The plan to beat has smaller loads than the model may plan, and none of those beats it.
        listener.on_bound(outline.scope.ceiling)
    elif status == cp_model.OPTIMAL:
        listener.on_bound(built.objective.cost_of(solver.objective_value))
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def is_over(run: Run) -> bool:
    return run.stop.remaining <= 0 or run.incumbent.proven


def _solve_in_time(
    solver: cp_model.CpSolver, model: cp_model.CpModel, relay: _Relay, run: Run
) -> cp_model.CpSolverStatus:
    """CP-SAT has been seen to claim a proof when stopped, so after a stop nothing is believed."""
    thread = ThreadPoolExecutor(1, thread_name_prefix="cp-sat")
    solving = thread.submit(solver.solve, model, relay)
    thread.shutdown(wait=False)
    try:
        while not (solving.done() or is_over(run) or relay.error):
            wait([solving], POLL_SECONDS)
        status = solving.result() if solving.done() else cp_model.UNKNOWN
    finally:
        relay.is_heard = False
        _halt(solver, solving)
    if relay.error:
        raise relay.error
    return status


def _halt(solver: cp_model.CpSolver, solving: Future[cp_model.CpSolverStatus]) -> None:
    """A stop that is sent before the solve has begun is lost, so it is sent repeatedly."""
    for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
        solver.stop_search()
        if wait([solving], POLL_SECONDS).done:
            return


class _Relay(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Passes CP-SAT's plans and bounds on, in our terms."""

    def __init__(self, built: Model, listener: Listener, ceiling: float) -> None:
        super().__init__()
        self._built, self._listener, self._ceiling = built, listener, ceiling
        self.is_heard = True
        self.error: Exception | None = None
        """Kept for the caller's thread: raised on one of CP-SAT's, it would end the process."""

    def on_solution_callback(self) -> None:
        if self.is_heard:
            try:
                if (trips := self._built.trips(self.value)) is not None:
                    self._listener.on_plan(trips)
            except Exception as error:
                self.error, self.is_heard = error, False

    def on_bound(self, scaled: float) -> None:
        """The model leaves out plans that are dearer than the ceiling, so no bound exceeds it."""
        if self.is_heard and math.isfinite(scaled):
            self._listener.on_bound(min(self._built.objective.cost_of(scaled), self._ceiling))
