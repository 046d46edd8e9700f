"""One package an engine. `solvers.engines.registry` lists them."""
