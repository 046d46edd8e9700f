"""The suite's own plugins, each tried on a small test file in a pytest of its own."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.service import eventually, is_alive

CHECKOUT = Path(__file__).parents[1]

NEEDS = """
import pytest
from playwright.sync_api import sync_playwright
from tests.jobs import postgres
from tests.service import Command, Service

@pytest.fixture(scope="module")
def database():
    with postgres() as server:
        yield server

def test_nothing(): pass
def test_a_fixture(database): assert False
def test_the_same_fixture(database): assert False
def test_a_service():
    with Service(): assert False
def test_a_command():
    with Command("--help"): assert False
def test_a_browser():
    with sync_playwright(): assert False
"""

HANGS = """
import ctypes, pathlib, subprocess, threading
import pytest

child = subprocess.Popen(["sleep", "600"], start_new_session=True)
pathlib.Path("pid").write_text(str(child.pid))

pytestmark = pytest.mark.timeout(0.5, func_only=True)

@pytest.fixture
def hanging_teardown():
    yield
    threading.Event().wait()

def test_teardown_after_a_failure(hanging_teardown):
    assert False

def test_compiled_code(hanging_teardown):
    # A deadlock in C, with the GIL released.
    mutex = ctypes.create_string_buffer(64)
    for _ in range(2):
        ctypes.CDLL(None).pthread_mutex_lock(mutex)
"""


def run_pytest(folder, source, *arguments):
    (folder / "test_sample.py").write_text(source)
    command = [
        *(sys.executable, "-m", "pytest", "--disable-plugin-autoload", "-p", "pytest_timeout"),
        *("-o", f"pythonpath='{CHECKOUT}'", *arguments),
    ]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_quick_skips_whatever_starts_a_service_postgres_or_a_browser(tmp_path):
    done = run_pytest(tmp_path, NEEDS, "-p", "tests.quick", "--quick")
    assert "1 passed, 5 skipped in" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("test", "arguments"),
    [
        ("test_compiled_code", ["-p", "xdist.plugin", "-n", "1", "--max-worker-restart=0"]),
        ("test_teardown_after_a_failure", []),
    ],
)
def test_a_hang_that_no_signal_ends_is_shown_and_leaves_no_process(tmp_path, test, arguments):
    done = run_pytest(tmp_path, HANGS, "-p", "tests.watchdog", "-k", test, *arguments)
    assert done.returncode == 1
    assert f"{test} hangs" in done.stderr
    assert "most recent call first" in done.stderr
    with suppress(psutil.NoSuchProcess):
        child = psutil.Process(int((tmp_path / "pid").read_text()))
        eventually(lambda: not is_alive(child))
