"""The papers' integer linear programmes, solved by OR-Tools."""

from solvers.engines.papers import TAKES
from solvers.engines.registry import Engine

ENGINE = Engine(
    name="mip",
    summary="An arc-flow or time-slot integer programme that proves small days optimal.",
    source="Kinable, Wauters and Vanden Berghe (2014), CDP2; Zhang and Zeng (2014); "
    "Masoud and Belkasim",
    proves=True,
    takes=TAKES,
)
