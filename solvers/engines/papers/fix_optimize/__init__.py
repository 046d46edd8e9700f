"""Fix and optimize: the `mip` engine's arc-flow model on a few orders at a time."""

from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="fix_optimize",
    summary="Solves an integer programme for the orders that overlap one, with the rest fixed.",
    source="Kinable, Wauters and Vanden Berghe (2014), Algorithm 3",
    takes=TAKES,
)
