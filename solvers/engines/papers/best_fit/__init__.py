from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="best_fit",
    summary="Gives one order after another the best trucks, and reorders them by steepest descent.",
    source="Kinable, Wauters and Vanden Berghe (2014), Algorithm 2",
    takes=TAKES,
)
