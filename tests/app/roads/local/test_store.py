"""Preparing a map once, with the real OSRM, and what is kept on disk."""

import logging
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from app.roads.local import preparing
from app.roads.local.map_file import read_map_file
from app.roads.local.osrm import Osrm, find_osrm
from app.roads.local.store import UNUSED_DAYS, prepared_map
from app.startup import CannotStart
from tests import routers
from tests.tiny_map import write_tiny_map


@pytest.fixture(scope="module")
def programs():
    routers.require("osrm")
    return find_osrm()


class Store:
    def __init__(self, folder, programs, caplog):
        self.root, self.programs, self._log = folder / "prepared maps", programs, caplog
        self.file = write_tiny_map(folder / "my region.osm.pbf")
        caplog.set_level(logging.INFO, "app")

    def holding(self, file=None, programs=None):
        return prepared_map(programs or self.programs, read_map_file(file or self.file), self.root)

    def use(self, file=None, programs=None):
        with self.holding(file, programs) as prepared:
            assert prepared.is_whole()
            return prepared

    @property
    def preparations(self):
        return sum("step 1 of 3" in message for message in self._log.messages)

    @property
    def folders(self):
        return set(self.root.iterdir())


@pytest.fixture
def store(tmp_path, programs, caplog):
    return Store(tmp_path, programs, caplog)


def with_steps(programs, *scripts):
    """The real programs, followed by these shell scripts as further steps."""

    class Longer(Osrm):
        def preparation(self):
            more = {f"doing {n}": ["/bin/sh", "-c", script] for n, script in enumerate(scripts)}
            return super().preparation() | more

    return Longer(programs.package, programs.version)


def test_a_map_is_prepared_again_only_if_its_content_or_the_router_changes(store):
    with ThreadPoolExecutor(3) as pool:
        (first,) = set(pool.map(lambda _: store.use().folder, range(3)))
    store.file.touch()
    renamed = shutil.copy(store.file, store.file.with_name("no suffix"))
    assert store.use().folder == store.use(renamed).folder == first
    assert store.preparations == 1

    write_tiny_map(store.file, kilometres_per_hour=30)
    second = store.use().folder
    assert (store.preparations, store.folders) == (2, {second})
    third = store.use(programs=replace(store.programs, version="v99")).folder
    assert (store.preparations, store.folders) == (3, {third})
    assert len({first, second, third}) == 3


def test_a_prepared_map_that_has_lost_part_of_a_file_is_prepared_again(store):
    os.truncate(store.use().graph / "map.osrm.geometry", 100)
    assert (store.use().graph / "map.osrm.geometry").stat().st_size > 100
    assert store.preparations == 2


def test_another_map_is_removed_only_once_nobody_has_used_it_for_long(store):
    other = write_tiny_map(store.file.with_name("other.osm.pbf"), kilometres_per_hour=30)
    long_ago = (time.time() - (UNUSED_DAYS + 1) * 86_400,) * 2
    with store.holding(other) as held:
        (foreign := store.root / "osrm-notes").mkdir()
        os.utime(held.folder / "done.json", long_ago)
        ours = store.use().folder
        assert held.is_whole()
    store.use()
    assert store.folders == {ours, held.folder, foreign}
    os.utime(held.folder / "done.json", long_ago)
    store.use()
    assert store.folders == {ours, foreign}


def test_a_download_that_was_cut_short_is_refused_and_the_map_before_it_is_kept(store):
    good, content = store.use(), store.file.read_bytes()
    store.file.write_bytes(content[:-200])
    with pytest.raises(CannotStart, match=r"my region.osm.pbf could not be .* cut short"):
        store.use()
    assert list(store.root.glob("*/graph")) == [good.graph]
    store.file.write_bytes(content)
    store.use()
    assert (store.preparations, store.folders) == (2, {good.folder})


@pytest.mark.parametrize(
    ("last_step", "cause"),
    [
        ("echo It went wrong; exit 3", "While doing 0, OSRM exited with status 3:\nIt went wrong"),
        ("kill -9 $$", "killed by SIGKILL, perhaps for want of memory"),
        ("echo more >> source.osm.pbf", "changed while it was prepared"),
    ],
)
def test_a_preparation_that_fails_at_its_end_says_why_and_leaves_nothing(store, last_step, cause):
    with pytest.raises(CannotStart, match=cause):
        store.use(programs=with_steps(store.programs, last_step))
    assert [path.name for path in store.root.glob("*/*")] == ["lock"]


def test_a_long_step_reports_what_the_program_last_said(store, caplog, monkeypatch):
    monkeypatch.setattr(preparing, "LOG_SECONDS", 0)
    said = "echo '[2026-03-02T06:00:00] [info] Sorting [/nodes]'; echo .; sleep 1.2"
    store.use(programs=with_steps(store.programs, said))
    progress = [line for line in caplog.messages if "step 4 of 4: doing 0. " in line]
    assert progress[-1].endswith(" s: Sorting [/nodes]")


def test_a_folder_that_cannot_be_written_is_named_with_its_setting(store):
    store.root.write_text("A file is in the way.")
    with pytest.raises(CannotStart, match=r"cannot be kept in .*prepared maps.*POURPLAN_ROADS_DIR"):
        store.use()
