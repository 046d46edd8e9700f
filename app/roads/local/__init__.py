"""`--roads FILE`: a map prepared for OSRM, and an OSRM server of our own on loopback."""
