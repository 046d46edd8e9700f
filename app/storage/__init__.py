"""Postgres: the tables, the queries, and the embedded server."""
