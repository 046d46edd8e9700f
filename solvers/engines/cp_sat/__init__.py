"""The exact engine, on OR-Tools' CP-SAT."""

from solvers.engines.registry import Engine
from solvers.exact import TAKES

ENGINE = Engine(
    "cp_sat",
    "A constraint model that proves small days optimal and improves large ones a window at a time.",
    source="Kinable, Wauters and Vanden Berghe 2014",
    proves=True,
    takes=TAKES,
)
