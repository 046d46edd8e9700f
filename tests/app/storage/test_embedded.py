"""The embedded Postgres and its data directory."""

import os
import stat

import pytest

from app.startup import CannotStart
from app.storage.embedded import EmbeddedPostgres, running_database
from tests.jobs import sql
from tests.service import open_folder


@pytest.fixture(scope="module")
def path():
    """Too long for a socket, and with the signs that a URL or a shell would trip over."""
    with open_folder() as folder:
        path = folder / """Zoë's "plans", 100% & more""" / ("long " * 20) / "data"
        with running_database(path):
            pass
        yield path


def test_it_listens_on_a_private_socket_alone(path):
    sockets = EmbeddedPostgres(path).data.sockets
    with running_database(path) as url:
        assert sql(url, "SHOW listen_addresses") == [("",)]
        assert stat.S_IMODE(sockets.stat().st_mode) == 0o700
        with pytest.raises(CannotStart, match="Another pourplan"):
            EmbeddedPostgres(path).claim()
    assert not sockets.exists()


def test_a_process_id_left_by_a_power_cut_is_not_taken_for_a_server(path):
    (path / "postgres/postmaster.pid").write_text(f"{os.getpid()}\n")
    with running_database(path) as url:
        assert sql(url, "SELECT 1") == [(1,)]


def test_the_files_of_another_postgres_are_refused(path):
    version = path / "postgres/PG_VERSION"
    ours = version.read_text()
    version.write_text("16\n")
    try:
        with pytest.raises(CannotStart, match="Postgres 16"), running_database(path):
            pass
    finally:
        version.write_text(ours)


@pytest.mark.skipif(os.geteuid() != 0, reason="Only root runs Postgres as another user.")
def test_root_opens_up_no_folder_that_is_not_ours():
    with open_folder() as folder:
        folder.chmod(0o700)
        with pytest.raises(CannotStart, match=f"cannot enter {folder}.*--data-dir"):
            EmbeddedPostgres(folder / "data").claim()
        assert (stat.S_IMODE(folder.stat().st_mode), [*folder.iterdir()]) == (0o700, [])
