"""The kernel for days on which only the orders served count. It keeps sequences, not times."""

from solvers.features import Takes

TAKES = Takes("several_plants several_bays mixed_fleet shifts buffer")
"""`links.sequences_suffice` says what else must hold of the day."""
