"""Run by Alembic, inside the transaction that `app.storage.migrate` has opened."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
