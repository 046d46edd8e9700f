"""The OpenStreetMap file that the operator names."""

from __future__ import annotations

import hashlib
import stat
from dataclasses import dataclass
from pathlib import Path

from app.startup import CannotStart

_FIRST_BLOCK = b"\x0a\x09OSMHeader"
"""The type of a PBF file's first block. It follows the four bytes of that block's length."""
_WANTED = "--roads takes an OpenStreetMap extract in PBF form, such as region.osm.pbf."


@dataclass(frozen=True)
class MapFile:
    path: Path
    digest: str
    """Of its content."""
    stamp: tuple[int, ...]

    def has_changed(self) -> bool:
        """Since its digest was taken."""
        try:
            return _stamp(self.path) != self.stamp
        except OSError:
            return True


def read_map_file(path: Path) -> MapFile:
    path = path.expanduser().absolute()
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise CannotStart(f"{path} is not a file. {_WANTED}")
        stamp = _stamp(path)
        with path.open("rb") as file:
            start = file.read(64)
            if not start.startswith(_FIRST_BLOCK, 4):
                raise CannotStart(f"{path} {_what_it_is(start)}. {_WANTED}")
            file.seek(0)
            return MapFile(path, hashlib.file_digest(file, "sha256").hexdigest(), stamp)
    except OSError as error:
        raise CannotStart(f"{path} cannot be read: {error.strerror}. {_WANTED}") from error


def _stamp(path: Path) -> tuple[int, ...]:
    found = path.stat()
    return found.st_ino, found.st_size, found.st_mtime_ns


def _what_it_is(start: bytes) -> str:
    if not start:
        return "is empty"
    if start.lstrip().lower().startswith((b"<!doctype html", b"<html")):
        return "is a web page, so its download may have failed"
    if start.lstrip().startswith((b"<?xml", b"<osm")):
        return "is XML, which `osmium cat FILE -o region.osm.pbf` converts"
    return "is no PBF file"
