import pytest

from tests.service import Service

pytest_plugins = ["tests.quick", "tests.routers", "tests.watchdog"]


@pytest.fixture(scope="session")
def service():
    """A real `pourplan serve` with one worker and its embedded Postgres, shared by all tests."""
    with Service() as running:
        yield running


@pytest.fixture(scope="session")
def base_url(service):
    return service.url


@pytest.fixture(scope="session")
def client(service):
    return service.client
