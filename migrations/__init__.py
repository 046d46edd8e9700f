"""Alembic revisions. `app.storage.migrate` runs them."""

from pathlib import Path

FOLDER = Path(__file__).parent
VERSION_TABLE = "pourplan_version"

HEAD = "0004"
"""The last revision. A test holds it to what `versions` has."""
