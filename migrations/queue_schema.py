"""Procrastinate's own SQL. It has no version table, so our revisions say how much they apply."""

from importlib import resources

from alembic import op


def queue_scripts() -> list[str]:
    """The names of the installed library's migration scripts, oldest first."""
    folder = resources.files("procrastinate.sql.migrations")
    return sorted(file.name for file in folder.iterdir() if file.name.endswith(".sql"))


def apply_queue_scripts(first: str, last: str) -> None:
    """Apply a range of them, so that a revision does the same under any later library."""
    folder = resources.files("procrastinate.sql.migrations")
    for name in queue_scripts():
        if first <= name <= last:
            run_script((folder / name).read_text(encoding="utf-8"))


def run_script(sql: str) -> None:
    op.get_bind().exec_driver_sql(sql.replace("%", "%%"))
