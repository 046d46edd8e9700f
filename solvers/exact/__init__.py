"""The exact models on OR-Tools' CP-SAT, and what the engines that use them share.

A `Scope` says what is to be decided: the whole day, or a `Subproblem` of it. Its `Candidates` are
the loads that a model may plan, with their time windows. A model is built on those, and the driver
solves it. Begin at `solvers.exact.solve`. Importing this package loads no solver.
"""

from solvers.features import Takes

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now"
)
"""It does not relax: a model's solutions are offered as plans, and their costs taken as true."""

NAME = "The exact model"
"""How a refusal begins."""
