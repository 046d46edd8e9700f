"""Where what can be made again is kept. It stands apart so that the API need not load Numba."""

from __future__ import annotations

import os
from pathlib import Path


def cache_dir() -> Path:
    """`POURPLAN_CACHE_DIR`, else the user's cache. It may not exist yet."""
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "pourplan")
    return Path(os.environ.get("POURPLAN_CACHE_DIR") or users)
