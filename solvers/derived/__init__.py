"""Facts that follow from a problem, each worked out here and nowhere else.

The rules themselves are methods of `solvers.problem`. The checker reads only those, so that a
mistake here cannot hide itself.
"""
