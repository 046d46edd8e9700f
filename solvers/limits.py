"""The numbers that stand for "none"."""

NO_LIMIT = 10**9
"""A time, duration or volume that never binds; negated, the time before which nothing happens."""

NO_ROAD = NO_LIMIT
"""The driving time between two places that no road joins."""
