"""The exact engine, on OR-Tools' CP-SAT."""

from solvers.engines.registry import Engine
from solvers.features import Takes

ENGINE = Engine(
    "cp_sat",
    "A constraint model that proves small days optimal and improves large ones a window at a time.",
    source="Kinable, Wauters and Vanden Berghe 2014",
    proves=True,
    takes=Takes(
        "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
        "partial_orders buffer now"
    ),
)
