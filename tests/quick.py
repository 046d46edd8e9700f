"""A pytest plugin whose `--quick` leaves out the tests that need a server or a browser.

No test is marked or listed. It is skipped when it, or a fixture of its, goes to start one.
"""

import pytest

from app.storage.embedded import EmbeddedPostgres
from tests.service import Command, Service


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Skip what needs a server or a browser.")


def pytest_configure(config):
    if config.getoption("quick"):
        patch = pytest.MonkeyPatch()
        config.add_cleanup(patch.undo)
        patch.setattr(Command, "__init__", _skip)
        patch.setattr(Service, "__init__", _skip)
        patch.setattr("tests.routers.require", _skip)
        patch.setattr(EmbeddedPostgres, "start", _skip)
        patch.setattr("playwright.sync_api.PlaywrightContextManager.__enter__", _skip)


def _skip(*_arguments, **_keywords):
    pytest.skip("It needs a service, Postgres, a router or a browser.")
