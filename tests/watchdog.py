"""A pytest plugin that ends a test which pytest-timeout's signal could not.

The signal fails a test in the ordinary way, so its services are stopped and the run goes on. But
Python handles no signal while compiled code runs, and the timer is off in the teardown after a
failure. The library's other method, a thread that exits, would leave the services running and under
xdist show no stack. So this thread comes second, and does both before it exits.
"""

import faulthandler
import os
import threading
from contextlib import suppress

import psutil
import pytest
from pytest_timeout import is_debugging

PATIENCE = 1.25
"""Times the test's timeout. The excess is for an orderly teardown after the signal."""

STDERR = pytest.StashKey[int]()
TIMER = pytest.StashKey[threading.Timer]()


def pytest_configure(config):
    # While a test runs, descriptor 2 is captured.
    config.stash[STDERR] = os.dup(2)


def pytest_timeout_set_timer(item, settings):
    """It returns None, so that the library sets its own timer too."""
    timer = item.stash[TIMER] = threading.Timer(PATIENCE * settings.timeout, _abort, [item])
    timer.daemon = True
    timer.start()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    try:
        return (yield)
    finally:
        if TIMER in item.stash:
            item.stash[TIMER].cancel()


def _abort(item):
    if is_debugging():
        return
    try:
        stderr = item.config.stash[STDERR]
        os.write(stderr, f"\nTimeout: {item.nodeid} hangs, so its process is ended.\n".encode())
        faulthandler.dump_traceback(stderr)
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                process.kill()
    finally:
        os._exit(1)
