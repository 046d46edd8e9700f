"""Plans ready-mixed concrete deliveries. Begin at `solvers.solve.solve`."""
