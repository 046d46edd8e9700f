from solvers.engines.registry import Engine
from solvers.features import LIVE_DAY

ENGINE = Engine(
    name="hybrid_ga",
    summary="Times the pours so that orders overlap least, then chains the loads onto few trucks.",
    source="Zhang and Zeng (2014), section 4",
    refuses=LIVE_DAY,
)
