"""Driving times and routes from a router."""
