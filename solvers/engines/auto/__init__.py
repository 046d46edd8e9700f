"""The default engine. It takes what the search takes, and adds whatever can bound the day."""

from solvers.engines import search
from solvers.engines.registry import Engine

ENGINE = Engine(
    "auto",
    "Search, CP-SAT and the bounds, with the time shared by the size of the day. "
    "It returns as soon as the plan is proven.",
    proves=True,
    takes=search.ENGINE.takes,
)
