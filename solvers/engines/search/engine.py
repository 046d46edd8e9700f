"""Chooses the kernel that suits the problem, and runs it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solvers.engines.search.annealing import Annealing, Chain
from solvers.engines.search.salvage import pump_jobs_to_keep, salvage, whole_orders
from solvers.kernels.sequence import build as sequence
from solvers.kernels.sequence.chain import SequenceChain
from solvers.kernels.sequence.links import sequences_suffice
from solvers.kernels.timetable import build as timetable
from solvers.kernels.timetable.chain import TimetableChain
from solvers.plan import Trip
from solvers.problem import PRESETS, Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop


def run(run: Run) -> None:
    if run.problem.orders and run.problem.trucks:
        Annealing(run, start_chains(run)).cool()


def start_chains(run: Run) -> Sequence[Chain]:
    """A chain for each thread, holding a first plan."""
    earlier = run.start or run.problem.baseline
    start = salvage(run.problem, earlier, run.start_pump_jobs) if earlier else []
    if sequences_suffice(run.problem):
        return _sequence_chains(run, whole_orders(run.problem, start))
    return _timetable_chains(run, start)


def _sequence_chains(run: Run, start: list[Trip]) -> list[SequenceChain]:
    layout = sequence.Layout(run.problem)
    return [SequenceChain(layout, run.seed, thread, start) for thread in range(run.options.threads)]


def _timetable_chains(run: Run, start: list[Trip]) -> list[TimetableChain]:
    layout = timetable.Layout(run.problem)
    chains = [TimetableChain(layout, run.seed, thread) for thread in range(run.options.threads)]
    chains[0].begin(start, pump_jobs_to_keep(run.problem, run.start_pump_jobs), run.stop)
    for chain in chains[1:]:
        chain.follow(chains[0])
    return chains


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
