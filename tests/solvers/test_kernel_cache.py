"""Each run is a process of its own, since Numba reads a kernel from its cache only once."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import solvers
from tests.service import environment

KERNEL = """
from solvers.jit import entry
from solvers.problem import NO_ROAD


@entry
def beyond(seconds):
    return NO_ROAD + seconds
"""
RUN = "from solvers.sample import beyond as f; print(f(1), sum(f.stats.cache_hits.values()))"


@pytest.fixture
def checkout(tmp_path):
    """A copy of the package, with one small kernel more."""
    shutil.copytree(Path(solvers.__file__).parent, tmp_path / "solvers")
    (tmp_path / "solvers/sample.py").write_text(KERNEL)
    return tmp_path


def run(checkout, boundscheck=False):
    """The kernel's answer, and whether it came from the cache."""
    env = environment(cache_dir=checkout / "cache") | {"NUMBA_BOUNDSCHECK": str(int(boundscheck))}
    answer, hits = subprocess.check_output(
        [sys.executable, "-c", RUN], cwd=checkout, env=env
    ).split()
    return int(answer), hits == b"1"


def flip_a_byte(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


def test_a_damaged_kernel_is_compiled_again_and_kept(checkout):
    answer, _ = run(checkout)
    for pattern, damage in [("*.nbi", lambda content: content[:40]), ("*.nbc", flip_a_byte)]:
        (file,) = (checkout / "cache").rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run(checkout) == (answer, False)
    assert run(checkout) == (answer, True)


def test_a_changed_constant_of_the_problem_is_compiled_in(checkout):
    run(checkout)
    with (checkout / "solvers/problem.py").open("a") as source:
        source.write("NO_ROAD = 41\n")
    assert run(checkout) == (42, False)


def test_kernels_with_and_without_index_checks_are_kept_apart(checkout):
    from_cache = [run(checkout, boundscheck)[1] for boundscheck in (False, True, False, True)]
    assert from_cache == [False, False, True, True]
