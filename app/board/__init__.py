"""The dispatch board: static files that use the public API."""
