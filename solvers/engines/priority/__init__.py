from solvers.engines.registry import Engine
from solvers.features import LIVE_DAY

ENGINE = Engine(
    name="priority",
    summary="Gives the loading slots to one order after another, and seeks the best turns.",
    source="Masoud and Belkasim, Algorithm 2",
    refuses=LIVE_DAY,
)
