"""The stages of a search: a first plan, packing if the day is short of trucks, and annealing."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solvers.engines.search.annealing import OPENING_SHARE, Annealing
from solvers.engines.search.chains import start_chains
from solvers.engines.search.shortage import Shortage, firm_lacks
from solvers.kernels.sequence.links import sequences_suffice
from solvers.problem import PRESETS, Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Options, Run
from solvers.stop import OPEN_ENDED_SECONDS, Stop


def run(run: Run) -> None:
    if not (run.problem.orders and run.problem.trucks):
        return
    chains = start_chains(run)
    run.incumbent.offer(chains[0].best_plan(), chains[0].best_pump_jobs())
    # A re-plan is to change little, and the sequence kernel seeks nothing but volume as it is.
    if run.problem.baseline or sequences_suffice(run.problem) or not firm_lacks(run):
        Annealing(run, chains, reported=chains[0].best_cost).cool()
        return
    opening = Annealing(_part(run, OPENING_SHARE), chains)
    opening.cool()
    run = _after(run, opening)
    if not run.is_over and (shortage := Shortage(run)):
        goal = shortage.unavoidable + 1e-6
        packing = Annealing(_part(run, shortage.share), shortage.chains(), goal)
        packing.cool(opened=True)
        run = _after(run, packing).phase(math.inf)
        chains = start_chains(run, may_drop=False)
    Annealing(run, chains).cool(opened=True)


def _part(run: Run, share: float) -> Run:
    """That share of its iterations, or else of the time that is left."""
    stop = run.stop
    if stop.iterations is not None:
        return _with_iterations(run, int(share * stop.iterations))
    seconds = OPEN_ENDED_SECONDS if math.isinf(stop.remaining) else stop.remaining
    return replace(run, stop=stop.within(share * seconds))


def _after(run: Run, stage: Annealing) -> Run:
    """With the iterations that the stage has left."""
    limit = run.stop.iterations
    return run if limit is None else _with_iterations(run, limit - max(stage.iterations))


def _with_iterations(run: Run, iterations: int) -> Run:
    return replace(run, stop=Stop(run.stop.remaining, iterations, lambda: run.stop.requested))


def _solve_one_load(objective: str) -> None:
    drive = np.full((1, 1), 600)
    problem = Problem(
        (Plant("plant"),),
        (Truck("truck", 8000, start=0),),
        (Order("order", 8000, 0),),
        Roads(drive, drive, drive * 0),
        costs=PRESETS[objective],
    )
    start_chains(Run(problem, Stop(), Incumbent(problem), options=Options(threads=1)))


def _warm_up_timetable() -> None:
    _solve_one_load("balanced")


def _warm_up_sequence() -> None:
    _solve_one_load("max_volume")


KERNELS = (_warm_up_timetable, _warm_up_sequence)
"""Each compiles one kernel, so that they can be compiled side by side."""


def warm_up() -> None:
    for compile_kernel in KERNELS:
        compile_kernel()
