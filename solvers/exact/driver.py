"""Builds a model and runs CP-SAT on it, under a deadline of our own."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Protocol

from ortools.sat.python import cp_model

from solvers.exact import NAME, TAKES
from solvers.exact.candidates import Candidates
from solvers.exact.objective import Objective, Reader
from solvers.exact.parameters import configure, suits_slot_model
from solvers.exact.slot_model import SlotModel
from solvers.exact.trip_model.model import TripModel
from solvers.plan import Trip
from solvers.run import Run

GRACE_SECONDS = 0.3
"""How long CP-SAT has to obey a stop before it is left to end by itself, and ignored."""

POLL_SECONDS = 0.02
"""How often the stop rule is read: too short to notice, and long enough to cost nothing."""


@dataclass(frozen=True, slots=True)
class Listener:
    """Told of each solution and each bound, from any thread."""

    on_plan: Callable[[list[Trip]], object]
    on_bound: Callable[[float], object] = lambda bound: None


class Model(Protocol):
    model: cp_model.CpModel
    objective: Objective

    def build(self) -> Iterator[None]: ...
    def trips(self, value: Reader) -> list[Trip] | None: ...


def solve_model(
    candidates: Candidates,
    run: Run,
    listener: Listener,
    work: float = math.inf,
    built: Model | None = None,
) -> bool:
    """Whether the model was solved to the end. `work` limits CP-SAT's deterministic seconds.

    `built` is a model of the candidates, to be used instead of the slot or trip model.
    Raises `Declined` if the models do not take the run's day.
    """
    TAKES.require(run.problem, NAME)
    if built is None:
        built = SlotModel(candidates) if suits_slot_model(candidates) else TripModel(candidates)
    if any(run.is_over for _ in built.build()):
        return False
    solver = cp_model.CpSolver()
    configure(solver.parameters, run, candidates, work)
    callback = _Callback(built, listener, candidates.scope.cutoff)
    solver.best_bound_callback = callback.on_bound
    status = _solve_in_time(solver, built.model, callback, run)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        # The plan to beat has smaller loads than the model may plan, and no full ones are as cheap.
        listener.on_bound(candidates.scope.cutoff)
    elif status == cp_model.OPTIMAL:
        listener.on_bound(built.objective.cost_of(solver.objective_value))
    return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _solve_in_time(
    solver: cp_model.CpSolver, model: cp_model.CpModel, callback: _Callback, run: Run
) -> cp_model.CpSolverStatus:
    """CP-SAT has been seen to claim a proof when stopped, so after a stop nothing is believed."""
    thread = ThreadPoolExecutor(1, thread_name_prefix="cp-sat")
    solving = thread.submit(solver.solve, model, callback)
    thread.shutdown(wait=False)
    try:
        while not (solving.done() or run.is_over or callback.error):
            wait([solving], POLL_SECONDS)
        status = solving.result() if solving.done() else cp_model.UNKNOWN
    finally:
        callback.is_open = False
        _halt(solver, solving)
    if callback.error:
        raise callback.error
    return status


def _halt(solver: cp_model.CpSolver, solving: Future[cp_model.CpSolverStatus]) -> None:
    """A stop that is sent before the solve has begun is lost, so it is sent repeatedly."""
    for _ in range(round(GRACE_SECONDS / POLL_SECONDS)):
        solver.stop_search()
        if wait([solving], POLL_SECONDS).done:
            return


class _Callback(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    """Passes CP-SAT's plans and bounds on, in our terms."""

    def __init__(self, built: Model, listener: Listener, cutoff: float) -> None:
        super().__init__()
        self._built, self._listener, self._cutoff = built, listener, cutoff
        self.is_open = True
        self.error: Exception | None = None
        """Kept for the caller's thread: raised on one of CP-SAT's, it would end the process."""

    def on_solution_callback(self) -> None:
        if self.is_open:
            try:
                if (trips := self._built.trips(self.value)) is not None:
                    self._listener.on_plan(trips)
            except Exception as error:
                self.error, self.is_open = error, False

    def on_bound(self, scaled: float) -> None:
        """The model leaves out plans that are dearer than the cutoff, so no bound exceeds it."""
        if self.is_open and math.isfinite(scaled):
            self._listener.on_bound(min(self._built.objective.cost_of(scaled), self._cutoff))
