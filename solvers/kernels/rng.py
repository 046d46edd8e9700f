"""A small random generator (SplitMix64) whose state is a row, so that each thread has its own."""

from __future__ import annotations

import math
import random

import numpy as np

from solvers.jit import inlined
from solvers.kernels.records import Row, record, row

RNG = record(state=np.uint64)
_STEP = np.uint64(0x9E3779B97F4A7C15)
_SCRAMBLE = np.uint64(0xBF58476D1CE4E5B9)
_FINISH = np.uint64(0x94D049BB133111EB)


def new_rng(seed: int, thread: int) -> Row:
    return row(RNG, state=random.Random(f"{seed}/{thread}").getrandbits(64))


@inlined
def _bits(rng: Row) -> int:
    """32 random bits."""
    rng.state += _STEP
    mixed = (rng.state ^ (rng.state >> np.uint64(30))) * _SCRAMBLE
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _FINISH
    return np.int64(mixed >> np.uint64(32))  # type: ignore[return-value]


@inlined
def below(rng: Row, count: int) -> int:
    return (_bits(rng) * count) >> 32


@inlined
def fraction(rng: Row) -> float:
    """Uniform, strictly between 0 and 1."""
    return (_bits(rng) + 0.5) * 2.0**-32


@inlined
def chance(rng: Row, probability: float) -> bool:
    return fraction(rng) < probability


@inlined
def metropolis(rng: Row) -> float:
    """How much worse a plan may be and still be accepted, in units of the temperature."""
    return -math.log(fraction(rng))
