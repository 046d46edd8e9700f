"""A seeded simulation of trucks, plants and sites, for the demo and the benchmarks."""
