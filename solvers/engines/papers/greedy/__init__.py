from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="greedy",
    summary="One pass over the day, always loading for the site that needs it soonest.",
    source="Masoud and Belkasim, Algorithm 1",
    takes=TAKES,
)
