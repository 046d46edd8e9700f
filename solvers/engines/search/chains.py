"""Chooses the kernel that suits a day, and gives each thread a chain with a first plan."""

from __future__ import annotations

from collections.abc import Sequence

from solvers.engines.search.annealing import Chain
from solvers.engines.search.salvage import pump_jobs_to_keep, salvage, whole_orders
from solvers.kernels.sequence import build as sequence
from solvers.kernels.sequence.chain import SequenceChain
from solvers.kernels.sequence.links import sequences_suffice
from solvers.kernels.timetable.build import Layout
from solvers.kernels.timetable.chain import TimetableChain
from solvers.plan import Trip
from solvers.run import Run


def start_chains(run: Run, may_drop: bool = True) -> Sequence[Chain]:
    """Without `may_drop`, no move of a timetable gives up volume in the hope of a later gain."""
    if sequences_suffice(run.problem):
        layout, start = sequence.Layout(run.problem), whole_orders(run.problem, _salvaged(run))
        return [SequenceChain(layout, run.seed, n, start) for n in range(run.options.threads)]
    tables = Layout(run.problem)
    if not may_drop:
        tables.day["order_scale"] = 0.0
    return begun(run, [TimetableChain(tables, run.seed, n) for n in range(run.options.threads)])


def begun(run: Run, chains: Sequence[TimetableChain]) -> Sequence[Chain]:
    """The chains, each with the same first plan."""
    chains[0].begin(_salvaged(run), pump_jobs_to_keep(run.problem, run.start_pump_jobs), run.stop)
    for chain in chains[1:]:
        chain.follow(chains[0])
    return chains


def _salvaged(run: Run) -> list[Trip]:
    earlier = run.start or run.problem.baseline
    return salvage(run.problem, earlier, run.start_pump_jobs) if earlier else []
