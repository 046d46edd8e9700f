from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="hybrid_ga",
    summary="Times the pours so that orders overlap least, then chains the loads onto few trucks.",
    source="Zhang and Zeng (2014), section 4",
    takes=TAKES,
)
