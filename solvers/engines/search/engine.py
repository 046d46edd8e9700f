"""Chooses the kernel that suits the problem, and runs it."""

from __future__ import annotations

import numpy as np

from solvers.engines.search.annealing import Annealing
from solvers.engines.search.timetable.build import Layout
from solvers.engines.search.timetable.chain import TimetableChain
from solvers.engines.search.timetable.salvage import salvage
from solvers.problem import Order, Plant, Problem, Roads, Truck
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop


def run(run: Run) -> None:
    if run.problem.orders and run.problem.trucks:
        Annealing(run, _timetable_chains(run)).cool()


def _timetable_chains(run: Run) -> list[TimetableChain]:
    layout = Layout(run.problem)
    chains = [TimetableChain(layout, run.seed, thread) for thread in range(run.options.threads)]
    start = run.start or run.problem.baseline
    chains[0].begin(salvage(run.problem, start) if start else (), run.stop)
    for chain in chains[1:]:
        chain.follow(chains[0])
    return chains


def warm_up() -> None:
    drive = np.full((1, 1), 600)
    problem = Problem(
        (Plant("plant"),),
        (Truck("truck", 8000),),
        (Order("order", 8000, 0),),
        Roads(drive, drive, drive * 0),
    )
    run(Run(problem, Stop(iterations=1), Incumbent(problem), options=Options(threads=1)))
