"""How much of the time limit goes to proving, and so is taken from the search."""

from __future__ import annotations

import math
from dataclasses import dataclass

from solvers.exact.candidates import Candidates
from solvers.stop import OPEN_ENDED_SECONDS

SHORT_RUN_SECONDS = 10.0
SHORT_RUN_SHARE, LONG_RUN_SHARE = 0.04, 0.7
"""Proving's share of a run's first seconds, when the search gains fastest, and of the rest."""

SATURATED_LOADS = 70
"""Beyond a day of this size the search gains more from a long run, and gives up less of it."""

MOST_BESIDE, LEAST_BESIDE = 0.9, 0.3
"""The share of a run for which the bounds may have a thread: on a small day, and at least."""

LEAST_SECONDS_PER_LOAD = 0.002
"""With less time than this, the bounds would hardly have been set up."""

OPENING_SECONDS_PER_LOAD, MOST_OPENING_SHARE = 0.005, 0.02
"""The first search is brief: a proof needs only a fair plan to compare with."""

HEAD_START_SHARE = 0.08
"""Bounds beside the search wait for such a plan, whose cost sets the length of their steps."""

LIKELY_PROOF_SHARE = 0.6
"""A proof ends the run, so it is worth most of the time. The rest is for a proof that fails."""
EFFORT_PER_SECOND = 900
"""Loads × choices of a model that CP-SAT is likely to finish in a second."""
OVERBOOKED_EFFORT = 10
"""Proving that no more orders fit is so many times harder than proving a plan that has all."""


@dataclass(frozen=True, slots=True)
class Shares:
    """All in seconds. A stage with 0 is left out."""

    limit: float
    opening: float
    """A first search, for a plan to prove."""
    proving: float
    """With the search at rest: the bounds and CP-SAT together, unless a proof is likely."""
    head_start: float
    beside: float
    """The bounds on one thread, once the search has had its head start, while it has the others."""

    def for_likely_proof(self, candidates: Candidates, is_overbooked: bool) -> float:
        """What CP-SAT gets if it should finish in that time, and otherwise 0."""
        effort = candidates.choices * sum(len(site.loads) for site in candidates.sites)
        expected = effort * (OVERBOOKED_EFFORT if is_overbooked else 1) / EFFORT_PER_SECOND
        seconds = LIKELY_PROOF_SHARE * self.limit
        return seconds if expected <= seconds else 0.0


def share_out(limit: float, loads: int) -> Shares:
    limit = OPEN_ENDED_SECONDS if math.isinf(limit) else limit
    smallness = min(1.0, SATURATED_LOADS / max(1, loads))
    long_run = LONG_RUN_SHARE * smallness**2 * max(0.0, limit - SHORT_RUN_SECONDS)
    proving, beside = (
        SHORT_RUN_SHARE * limit + long_run,
        max(LEAST_BESIDE, MOST_BESIDE * smallness**0.5) * limit,
    )
    least = LEAST_SECONDS_PER_LOAD * loads
    return Shares(
        limit,
        opening=min(OPENING_SECONDS_PER_LOAD * loads, MOST_OPENING_SHARE * limit),
        proving=proving if proving >= least else 0.0,
        head_start=min(4 * OPENING_SECONDS_PER_LOAD * loads, HEAD_START_SHARE * limit),
        beside=beside if beside >= least else 0.0,
    )
