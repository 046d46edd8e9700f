"""Lower bounds on the cost of any valid plan of full loads. Begin at `tighten.lower_bound`."""
