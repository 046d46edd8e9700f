"""Where compiled kernels are kept, and how a stale or damaged one is known.

This leans on Numba's internals, as `solvers.linking` does.
"""

from __future__ import annotations

import ast
import hashlib
import io
import logging
import pickle
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from numba import config
from numba.core.caching import IndexDataCacheFile

from solvers.cache_dir import cache_dir

log = logging.getLogger(__name__)

_SOLVERS = Path(__file__).parent
_DIGEST_BYTES = hashlib.sha256().digest_size


@cache
def cache_root() -> Path:
    """`cache_dir`, or if that cannot be written, a folder that lasts for this process."""
    root = cache_dir()
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="pourplan-kernels-"))
    return root


def cache_folder(source: Path) -> Path:
    """Numba notices no change to a callee or a constant in another file.

    So the folder is named for the source and for every module of ours that it imports, at any
    remove. Nor does Numba notice `NUMBA_BOUNDSCHECK`, so kernels that check their indices have a
    folder of their own.
    """
    found, waiting = {source}, [source]
    while waiting:
        new = _imports_of(waiting.pop()) - found
        found |= new
        waiting += new
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(found)))
    suffix = "-boundscheck" if config.BOUNDSCHECK else ""
    return cache_root() / f"{source.parent.name}-{digest.hexdigest()[:16]}{suffix}"


@cache
def _imports_of(source: Path) -> frozenset[Path]:
    names: list[str] = []
    for node in ast.parse(source.read_bytes()).body:
        if isinstance(node, ast.Import):
            names += (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    stems = [_SOLVERS.joinpath(*n.split(".")[1:]) for n in names if n.startswith("solvers.")]
    paths = (path for stem in stems for path in (stem.with_suffix(".py"), stem / "__init__.py"))
    return frozenset(path for path in paths if path.is_file())


class CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A kernel's index and machine code, each ending in a checksum.

    Numba would raise on a file that is cut short, and run the code in one with a changed byte. Here
    such a file counts as missing, so the kernel is compiled again and the file replaced.
    """

    def __init__(self, unchecked: IndexDataCacheFile) -> None:
        self.__dict__.update(vars(unchecked))

    def _load_index(self) -> Any:
        return super()._load_index() if _intact(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        content = _intact(self._data_path(name))
        return pickle.loads(content) if content else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        try:
            with super()._open_for_write(path) as file:
                file.write(content.getvalue() + hashlib.sha256(content.getvalue()).digest())
        except OSError as error:
            log.warning("A compiled kernel cannot be kept, and will be compiled again: %s", error)


def _intact(path: str) -> bytes | None:
    try:
        stored = Path(path).read_bytes()
    except OSError:
        return None
    content, digest = stored[:-_DIGEST_BYTES], stored[-_DIGEST_BYTES:]
    if hashlib.sha256(content).digest() == digest:
        return content
    _report_damage(path)
    return None


@cache
def _report_damage(path: str) -> None:
    log.warning("The compiled kernel %s is damaged, and is compiled again", path)
