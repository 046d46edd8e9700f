"""Request and response types, and their conversion to and from those of `solvers`."""
