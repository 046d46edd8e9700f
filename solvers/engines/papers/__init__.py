"""The papers' engines, as baselines, and the placer that their heuristics share.

They plan the model of the papers and a little more, and need learn no new rule.
"""

from solvers.features import Takes

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer"
)
