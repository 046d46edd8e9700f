"""From a submitted request to a stored plan: the worker, its solver, and recovery."""
