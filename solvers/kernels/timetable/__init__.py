"""The timetable kernel: it gives every load a truck, a plant, a bay and its times.

It is the product's one placer. The search, quotes and explanations all use it, so a new rule is
taught here and named in `TAKES`.
"""

from solvers.features import Takes

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders traffic"
)
