"""The genetic search for pour times at which orders overlap least (section 4.3).

The paper does not give its operators. These are binary tournaments, uniform crossover, Gaussian
mutation clipped to the window, and keeping the best.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.int64]

POPULATION = 24
GENERATIONS = 16
MINUTE = 60


def overlap(starts: Times, ends: Times) -> Times:
    """Eq. 24 for each row: the time that two spans share, summed over all pairs of spans."""
    moments = np.concatenate([starts, ends], axis=1)
    sequence = moments.argsort(axis=1)
    running = np.where(sequence < starts.shape[1], 1, -1).cumsum(axis=1)[:, :-1]
    lasting = np.diff(np.take_along_axis(moments, sequence, axis=1))
    shared: Times = (lasting * (running * (running - 1) // 2)).sum(axis=1)
    return shared


def least_overlap(starts: Times, ends: Times, leeway: Times, draw: np.random.Generator) -> Times:
    """How long to put off each span: whole minutes, up to its `leeway`."""
    most = leeway // MINUTE
    if len(most) < 2 or not most.any():
        return np.zeros_like(most)
    population = draw.integers(0, most + 1, (POPULATION, len(most)))
    for _ in range(GENERATIONS):
        delays = population * MINUTE
        ranking = overlap(starts + delays, ends + delays).argsort(kind="stable")
        best: Times = delays[ranking[0]]
        population = _breed(population[ranking], most, draw)
    return best


def _breed(ranked: Times, most: Times, draw: np.random.Generator) -> Times:
    mothers, fathers = ranked[draw.integers(0, POPULATION, (2, 2, POPULATION)).min(axis=0)]
    children = np.where(draw.random(ranked.shape) < 0.5, mothers, fathers)
    mutated = draw.random(ranked.shape) < 1 / len(most)
    jumps = np.rint(draw.standard_normal(ranked.shape) * most * mutated).astype(np.int64)
    mutants: Times = np.clip(children + jumps, 0, most)
    mutants[0] = ranked[0]
    return mutants
