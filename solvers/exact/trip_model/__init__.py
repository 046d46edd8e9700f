"""The CP model with an optional interval for each load. Begin at `model.TripModel`."""
