from solvers.engines.registry import Engine
from solvers.features import LIVE_DAY

ENGINE = Engine(
    name="best_fit",
    summary="Gives each order in turn the best trucks, and improves the turns by steepest descent.",
    source="Kinable, Wauters and Vanden Berghe (2014), Algorithm 2",
    refuses=LIVE_DAY,
)
