"""Prepared maps on disk: a folder for each file's content and version of OSRM.

Any number of processes may share them. Each holds a shared lock on the folder that it uses, which
keeps others from removing it, and which ends with the process however that ends.
"""

from __future__ import annotations

import fcntl
import hashlib
import json
import logging
import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.roads.local.map_file import MapFile
from app.roads.local.osrm import Osrm
from app.roads.local.preparing import prepare
from app.settings import PREFIX
from app.startup import CannotStart

log = logging.getLogger(__name__)

UNUSED_DAYS = 30
"""A prepared map of another file is kept for so long after its last use."""
_NAME = re.compile(r"osrm-[0-9a-f]{16}")


class PreparedMap:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.name = folder.name
        self.graph = folder / "graph"
        self._record = folder / "done.json"
        """Written last: the source's path, and the size of each file of the graph."""

    def is_whole(self) -> bool:
        try:
            return bool(json.loads(self._record.read_bytes())["sizes"] == self._sizes())
        except (OSError, ValueError, LookupError, TypeError):
            return False

    def make_whole(self, osrm: Osrm, file: MapFile) -> None:
        """Of several processes that come at once, one prepares it and the others wait."""
        with (self.folder / "lock").open("ab") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                log.info("Waiting for another pourplan, which prepares the same map")
                fcntl.flock(lock, fcntl.LOCK_EX)
            if not self.is_whole():
                self._prepare(osrm, file)

    def mark_used(self) -> None:
        with suppress(OSError):
            os.utime(self._record)

    def is_obsolete(self, current: MapFile) -> bool:
        if not self.is_whole():
            return True
        replaced = json.loads(self._record.read_bytes()).get("source") == str(current.path)
        return replaced or time.time() - self._record.stat().st_mtime > UNUSED_DAYS * 86_400

    def _prepare(self, osrm: Osrm, file: MapFile) -> None:
        self._record.unlink(missing_ok=True)
        shutil.rmtree(self.graph, ignore_errors=True)
        self.graph.mkdir()
        try:
            prepare(osrm, file, self.graph)
            # Or a power cut could leave the record on the disk without the files' content.
            for name in self._sizes():
                with (self.graph / name).open("rb") as written:
                    os.fsync(written.fileno())
            self._record.write_text(json.dumps({"source": str(file.path), "sizes": self._sizes()}))
        except BaseException:
            shutil.rmtree(self.graph, ignore_errors=True)
            raise

    def _sizes(self) -> dict[str, int]:
        files = (path for path in self.graph.iterdir() if not path.is_symlink())
        return {path.name: path.stat().st_size for path in files}


@contextmanager
def prepared_map(osrm: Osrm, file: MapFile, root: Path) -> Iterator[PreparedMap]:
    """The map of `file`, prepared now unless it was before. It is kept while the block lasts."""
    digest = hashlib.sha256(repr((file.digest, osrm.version)).encode()).hexdigest()
    prepared = PreparedMap(root.expanduser().absolute() / f"osrm-{digest[:16]}")
    with _explaining(root):
        held = _hold(prepared.folder)
    try:
        with _explaining(root):
            prepared.make_whole(osrm, file)
        # Only now, so that a bad download does not cost the map that worked.
        _remove_obsolete(prepared.folder.parent, file)
        prepared.mark_used()
        yield prepared
    finally:
        prepared.mark_used()
        os.close(held)


def _hold(folder: Path) -> int:
    while True:
        # Another process may remove the folder before we have its lock. Then it is made again.
        folder.mkdir(parents=True, exist_ok=True)
        with suppress(FileNotFoundError):
            held = os.open(folder, os.O_RDONLY)
            fcntl.flock(held, fcntl.LOCK_SH)
            if folder.exists() and os.path.samestat(os.fstat(held), folder.stat()):
                return held
            os.close(held)


def _remove_obsolete(root: Path, current: MapFile) -> None:
    for folder in root.glob("osrm-*"):
        if _NAME.fullmatch(folder.name):
            # The lock is refused for one that is in use, as our own is.
            with suppress(OSError):
                held = os.open(folder, os.O_RDONLY)
                try:
                    fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    if PreparedMap(folder).is_obsolete(current):
                        shutil.rmtree(folder)
                        log.info("Removed the old prepared map %s", folder)
                finally:
                    os.close(held)


@contextmanager
def _explaining(root: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CannotStart(
            f"A prepared map cannot be kept in {root}: {error.strerror}. "
            f"Choose another folder with {PREFIX}ROADS_DIR."
        ) from error
