"""The migrations against the tables, the queue library's schema, and jobs of the first format."""

import json
import subprocess
from concurrent.futures import ProcessPoolExecutor
from importlib import resources
from multiprocessing import get_context
from pathlib import Path
from uuid import uuid4

import psycopg
import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import migrations
from app.startup import CannotStart
from app.storage.migrate import blocking_engine, migrate, migrate_embedded
from app.storage.tables import metadata
from migrations.queue_schema import queue_scripts
from tests.jobs import BRISK, checked_plan, latest, postgres, sql
from tests.service import Command, Service, ended, open_folder

FIRST_FORMAT = json.loads(Path(__file__).with_name("first_format.json").read_bytes())
"""Rows as revision 0001 held them. Users have such rows, so this file is never changed."""

REVISIONS = ScriptDirectory(str(migrations.FOLDER))


@pytest.fixture(scope="module")
def server():
    with postgres() as running:
        yield running


def new_database(server, options=""):
    name = f"test_{uuid4().hex}"
    sql(server.data.url, f"CREATE DATABASE {name} {options}")
    return server.data.url.replace("/postgres?", f"/{name}?")


@pytest.fixture
def url(server):
    return new_database(server)


def test_the_head_is_the_last_revision():
    assert REVISIONS.get_heads() == [migrations.HEAD]


def test_the_migrations_make_the_tables(url):
    def ours(name, kind, parents):
        return kind != "table" or not name.startswith("procrastinate_")

    migrate(url)
    options = {
        "include_name": ours,
        "compare_server_default": True,
        "version_table": migrations.VERSION_TABLE,
    }
    with blocking_engine(url).connect() as connection:
        assert (
            compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
        )


def test_every_script_of_the_queue_library_is_applied_by_a_revision():
    ranges = [getattr(r.module, "QUEUE_SCRIPTS", ("", "")) for r in REVISIONS.walk_revisions()]
    for script in queue_scripts():
        assert sum(first <= script <= last for first, last in ranges) == 1, script


QUEUE_SHAPE = """
SELECT table_name || '.' || column_name || ' ' || udt_name || ' ' || is_nullable
FROM information_schema.columns WHERE table_name LIKE 'procrastinate%'
UNION SELECT indexdef FROM pg_indexes WHERE tablename LIKE 'procrastinate%'
UNION SELECT regexp_replace(pg_get_functiondef(oid), '\\s+', '', 'g')
FROM pg_proc WHERE proname LIKE 'procrastinate%'
UNION SELECT pg_get_triggerdef(oid) FROM pg_trigger WHERE tgname LIKE 'procrastinate%'
"""


def test_the_migrations_make_the_schema_that_the_queue_library_expects(server, url):
    expected = new_database(server)
    sql(expected, resources.files("procrastinate.sql").joinpath("schema.sql").read_text())
    migrate(url)
    assert set(sql(url, QUEUE_SHAPE)) == set(sql(expected, QUEUE_SHAPE))


def test_several_processes_may_migrate_at_once(url):
    with open_folder() as folder, ProcessPoolExecutor(3, get_context("spawn")) as pool:
        list(pool.map(migrate_embedded, [folder / "data"] * 3))
        assert not (folder / "data/postgres/postmaster.pid").exists()
        list(pool.map(migrate, [url] * 3))
    with Command("migrate", "--database-url", url) as again:
        assert again.finished() == 0
    assert sql(url, f"TABLE {migrations.VERSION_TABLE}") == [(migrations.HEAD,)]


def test_a_database_that_is_not_ours_is_refused_and_left_alone(server, url):
    sql(url, "CREATE TABLE jobs (theirs text)")
    with pytest.raises(CannotStart, match='"jobs" already exists'):
        migrate(url)
    assert sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'") == [("jobs",)]
    with pytest.raises(CannotStart, match="UTF8"):
        migrate(new_database(server, "ENCODING 'LATIN1' TEMPLATE template0"))


def test_a_database_of_a_later_version_is_refused(url):
    migrate(url)
    sql(url, f"UPDATE {migrations.VERSION_TABLE} SET version_num = '9999'")
    with pytest.raises(CannotStart, match="later Pourplan"):
        migrate(url)


def store_first_format(url):
    migrate(url, "0001")
    for table in ("procrastinate_jobs", "jobs"):
        rows = json.dumps(FIRST_FORMAT[table])
        sql(
            url,
            f"INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, %s)",
            rows,
        )
    sql(url, "SELECT setval('procrastinate_jobs_id_seq', max(id)) FROM procrastinate_jobs")


def rows_of(url, table):
    return sql(url, f"SELECT to_jsonb(each) FROM {table} each ORDER BY to_jsonb(each)::text")


def test_the_later_revisions_keep_every_row_and_value_of_the_first(url):
    store_first_format(url)
    sql(url, "UPDATE tallies SET total = 7, seconds = 2.5")
    ours = "SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename <> %s"
    before = {name: rows_of(url, name) for (name,) in sql(url, ours, migrations.VERSION_TABLE)}
    assert all(before[name] for name in ("jobs", "tallies", "procrastinate_jobs"))
    migrate(url)

    before["jobs"] = [(job | {"day": None},) for (job,) in before["jobs"]]
    assert {name: rows_of(url, name) for name in before} == before
    assert rows_of(url, "outbox") == rows_of(url, "days") == []


def test_jobs_of_the_first_format_are_served_solved_and_replanned(url):
    store_first_format(url)
    done, waiting = FIRST_FORMAT["jobs"]
    with Service(database_url=url, **BRISK) as service:
        client, address = service.client, f"/v1/jobs/{done['id']}"
        assert checked_plan(client, latest(client, done)) == json.loads(done["plan"])
        for part in ("plan.csv", "plan.xlsx", "risk"):
            assert client.get(f"{address}/{part}").status_code == 200
        headers = {"Idempotency-Key": done["idempotency_key"]}
        assert (
            client.post("/v1/jobs", content=done["request"], headers=headers).json()["id"]
            == done["id"]
        )
        child = client.post(f"{address}/replan", json={"now": "09:00"}).raise_for_status().json()
        for job in (waiting, child):
            assert ended(client, job)["status"] == "succeeded"


def test_the_table_refuses_to_end_a_job_twice(url):
    store_first_format(url)
    with pytest.raises(psycopg.Error, match="already ended"):
        sql(url, "UPDATE jobs SET status = 'failed' WHERE status = 'succeeded'")


def test_a_dump_restores_into_a_new_database(server, url):
    store_first_format(url)
    programs, restored = server.data.programs(), new_database(server)
    dump = subprocess.check_output([programs / "pg_dump", "--format=custom", url])
    subprocess.run([programs / "pg_restore", "--no-owner", "-d", restored], input=dump, check=True)
    migrate(restored)
    migrate(url)
    assert sql(restored, "TABLE jobs ORDER BY id") == sql(url, "TABLE jobs ORDER BY id")
