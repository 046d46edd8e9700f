from solvers.engines.registry import Engine
from solvers.features import LIVE_DAY

ENGINE = Engine(
    name="greedy",
    summary="One pass over the day, always loading for the site that needs it soonest.",
    source="Masoud and Belkasim, Algorithm 1",
    refuses=LIVE_DAY,
)
