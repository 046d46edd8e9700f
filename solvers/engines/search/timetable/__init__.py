"""The kernel for the whole model: every trip has fixed times, and each move is priced exactly."""
