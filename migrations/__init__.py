"""Alembic revisions. `app.storage.migrate` runs them."""
