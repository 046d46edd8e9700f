"""Run by Alembic, inside the transaction that `app.storage.migrate` has opened."""

from alembic import context

from migrations import VERSION_TABLE

context.configure(connection=context.config.attributes["connection"], version_table=VERSION_TABLE)
context.run_migrations()
