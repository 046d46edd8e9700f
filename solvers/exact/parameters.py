"""Which model CP-SAT gets, and the parameters and subsolvers that it searches with."""

from __future__ import annotations

from ortools.sat.python.cp_model import SatParameters

from solvers.exact.candidates import Candidates
from solvers.exact.slot_model import has_slot_form
from solvers.run import Run

LP_FIRST = ["max_lp", "core", "no_lp"]
"""For a model whose linear relaxation is its strength."""


def suits_slot_model(candidates: Candidates) -> bool:
    """The slot model's strength is its bound on site wait. Without that, it is only larger."""
    return candidates.problem.costs.site_wait > 0 and has_slot_form(candidates)


def configure(parameters: SatParameters, run: Run, candidates: Candidates, work: float) -> None:
    # One worker is repeatable; several race each other.
    parameters.num_workers = run.options.threads if run.stop.iterations is None else 1
    parameters.max_deterministic_time = work
    parameters.random_seed = run.seed % 2**31
    parameters.catch_sigint_signal = False
    # Expanding a reservoir into a literal for each pair of its events grows with their square.
    parameters.expand_reservoir_constraints = False
    # A full presolve takes longer than most of these models take to solve.
    parameters.max_presolve_iterations = 1
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
    subsolvers = _subsolvers(candidates)
    if parameters.num_workers > 1:
        parameters.subsolvers.extend(subsolvers)
    else:
        parameters.linearization_level = 2 if subsolvers[0] == "max_lp" else 0
        parameters.add_lp_constraints_lazily = False
        parameters.optimize_with_core = subsolvers[0] == "core"


def _subsolvers(candidates: Candidates) -> list[str]:
    """CP-SAT's names for its subsolvers, the likeliest to finish first."""
    if suits_slot_model(candidates):
        return LP_FIRST
    if not candidates.problem.costs.travel:
        # What fits is a matter of sequence, of which a linear relaxation sees next to nothing.
        return ["no_lp", "core", "max_lp"]
    if len(candidates.plants) == len(candidates.pools) == 1:
        # The driving is settled, and what is left to prove is counts of trucks and waits.
        return ["core", "no_lp", "max_lp"]
    return LP_FIRST
