"""Real `pourplan` processes for tests, and ways to wait for what they do."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import pytest

from app.storage.data_dir import DataDir

START_SECONDS = 600
"""Enough to compile every engine on a busy machine."""


def eventually(condition, seconds=30.0, pause=0.02):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"It did not happen within {seconds} s."
        time.sleep(pause)
    return value


@contextmanager
def open_folder():
    """A temporary folder that Postgres's user can reach when the tests run as root."""
    folder = Path(tempfile.mkdtemp(prefix="pourplan test "))
    folder.chmod(0o711)
    try:
        yield folder
    finally:
        shutil.rmtree(folder)


def environment(**settings):
    """The caller's own POURPLAN_* settings are left out, so that no test meets their database."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("POURPLAN_") or name == "POURPLAN_CACHE_DIR"
    }
    return kept | {f"POURPLAN_{name.upper()}": str(value) for name, value in settings.items()}


def not_installed(tool):
    """Skips the test, but fails it in CI, which installs every tool."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not installed.")


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Command:
    """A `pourplan` command in a process group of its own. Keywords are settings."""

    def __init__(self, *arguments, env=None, python=sys.executable, popen=None, **settings):
        self._output = tempfile.NamedTemporaryFile(prefix="pourplan-output-")  # noqa: SIM115
        self.popen = subprocess.Popen(
            [python, "-P", "-m", "app", *map(str, arguments)],
            env=environment(**settings) | (env or {}),
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            start_new_session=True,
            **popen or {},
        )
        self.process = psutil.Process(self.popen.pid)

    @property
    def output(self):
        return Path(self._output.name).read_text()

    def logged(self, message):
        """The log lines whose message starts so."""
        lines = (line for line in self.output.splitlines(True) if line.endswith("}\n"))
        events = (json.loads(line) for line in lines if line.startswith("{"))
        return [event for event in events if event["message"].startswith(message)]

    def await_log(self, message, seconds=START_SECONDS):
        def found():
            running = self.popen.poll() is None
            events = self.logged(message)
            assert events or running, self.output
            return events

        return eventually(found, seconds)[0]

    def descendants(self, word=""):
        """The processes below it that have `word` in their command line."""
        found = []
        with suppress(psutil.NoSuchProcess):
            for process in self.process.children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    if word in " ".join(process.cmdline()):
                        found.append(process)
        return found

    def finished(self):
        """Its exit status, once it has ended by itself."""
        return self.popen.wait(START_SECONDS)

    def stop(self):
        family = self.descendants()
        self.popen.terminate()
        try:
            self.popen.wait(30)
        finally:
            self.popen.kill()
            for process in family:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()
        # Shown by pytest if the test has failed.
        print(self.output[-20_000:])
        self._output.close()


class Service(Command):
    """`pourplan serve` on a free port, with a database of its own unless it is given one."""

    def __init__(self, *arguments, **settings):
        self._folder = open_folder()
        defaults = {"port": 0, "data_dir": self._folder.__enter__() / "data"}
        settings = defaults | settings
        self.database_url = settings.get("database_url") or DataDir(Path(settings["data_dir"])).url
        super().__init__("serve", *arguments, **settings)

    def __enter__(self):
        try:
            self.url = self.await_log("Listening")["url"]
            self.await_log("Ready")
        except BaseException:
            self.__exit__()
            raise
        self.client = httpx.Client(base_url=self.url, timeout=90, trust_env=False)
        return self

    def __exit__(self, *error):
        if hasattr(self, "client"):
            self.client.close()
        super().__exit__()
        self._folder.__exit__(None, None, None)


def submit(client, request, **keywords):
    answer = client.post("/v1/jobs", json=request, **keywords)
    assert answer.status_code == 202, answer.text
    return answer.json()


def ended(client, job):
    job = client.get(f"/v1/jobs/{job['id']}", params={"wait": 80}).json()
    assert job["finished_at"], job
    return job


def solved(client, request):
    """Submit the request, and return its job once it has succeeded."""
    job = ended(client, submit(client, request))
    assert job["status"] == "succeeded", job
    return job
