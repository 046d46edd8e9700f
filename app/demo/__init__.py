"""`pourplan serve --demo`: a client of the service that plans an example and plays a live day."""
