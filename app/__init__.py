"""The Pourplan service."""
