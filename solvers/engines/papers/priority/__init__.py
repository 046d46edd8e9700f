from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="priority",
    summary="Gives the loading slots to one order after another, and seeks the best ordering.",
    source="Masoud and Belkasim, Algorithm 2",
    takes=TAKES,
)
