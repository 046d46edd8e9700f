"""Allocations are answered at once and not queued, each by a process of its own."""
