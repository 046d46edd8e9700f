"""The Postgres that is started when no other is given. It listens on a private socket alone."""

from __future__ import annotations

import fcntl
import logging
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import psutil

from app.processes.launcher import (
    Command,
    Daemon,
    describe_exit,
    run_program,
    start_daemon,
    stop_daemon,
)
from app.startup import CannotStart
from app.storage.data_dir import DataDir

log = logging.getLogger(__name__)

VERSION = "18"


class InUse(CannotStart):
    pass


class EmbeddedPostgres:
    def __init__(self, path: Path) -> None:
        self.data = DataDir(path)
        self._lock: IO[bytes] | None = None
        self._server: Daemon | None = None
        self._busy = threading.Lock()
        """A stop that is asked for during a start waits for it, and so finds what to stop."""

    def claim(self) -> None:
        """Take the data directory for this process. The claim ends with it, however it ends."""
        self.data.create()
        lock = self.data.lock.open("rb")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            lock.close()
            raise InUse(
                f"Another pourplan is using {self.data.path}. "
                "Stop it, or choose another --data-dir."
            ) from None
        self._lock = lock

    def start(self) -> None:
        """Returns once it takes connections."""
        with self._busy:
            if self._lock:
                self._start()

    def _start(self) -> None:
        self._stop_leftover()
        programs = self.data.programs()
        if not self.data.cluster.exists():
            self._create_cluster(programs)
        self._check_version()
        self.data.make_private(self.data.cluster)
        self.data.make_private(self.data.sockets)
        sockets = str(self.data.sockets).replace('"', '""')
        options = ["-D", str(self.data.cluster), "-k", f'"{sockets}"', "-h", "", "-p", "5432"]
        with self.data.log.open("ab", buffering=0) as output:
            self.data.log.chmod(0o600)
            command: Command = [programs / "postgres", *options, "-c", "log_checkpoints=off"]
            # As a daemon, so that Ctrl-C leaves it up while jobs are handed back.
            self._server = start_daemon(command, self.data.account(), output)
        self._await_ready(self._server)

    @property
    def running(self) -> bool:
        return self._server is not None and self._server.poll() is None

    def stop(self) -> None:
        if self._server and self.running:
            _shut_down(psutil.Process(self._server.pid))
            self._server.wait()
        with suppress(OSError):
            self.data.sockets.rmdir()

    def release(self) -> None:
        with self._busy:
            if self._lock:
                self.stop()
                self._lock.close()
                self._lock = None

    def _create_cluster(self, programs: Path) -> None:
        """Under another name until it is whole, so that an interrupted first start does no harm."""
        log.info("Creating a database in %s", self.data.path)
        draft = self.data.path / "postgres-new"
        shutil.rmtree(draft, ignore_errors=True)
        self.data.make_private(draft)
        options = ["--username=pourplan", "--auth=trust", "--encoding=UTF8", "--locale=C"]
        done = run_program([programs / "initdb", "-D", draft, *options], self.data.account())
        if done.returncode:
            raise CannotStart(f"The database could not be created: {done.stderr.strip()}")
        draft.rename(self.data.cluster)

    def _check_version(self) -> None:
        try:
            found = (self.data.cluster / "PG_VERSION").read_text().strip()
        except OSError as error:
            raise CannotStart(
                f"{self.data.cluster} is no database that this user can open: {error.strerror}."
            ) from error
        if found != VERSION:
            raise CannotStart(
                f"{self.data.cluster} was written by Postgres {found}, and this is {VERSION}. "
                "Dump it with that version and restore it into a new data directory."
            )

    def _stop_leftover(self) -> None:
        """Postgres outlives a service that was killed. We hold the lock, so it serves nobody."""
        with suppress(psutil.Error, IndexError, ValueError):
            process = psutil.Process(int(self._pid_file()[0]))
            if process.status() != psutil.STATUS_ZOMBIE and process.name() == "postgres":
                if str(self.data.cluster) in " ".join(process.cmdline()):
                    log.info("Stopping the Postgres that an earlier run left behind")
                    _shut_down(process)
                return
            # Its id is now another program's, which Postgres would take for a running server.
            (self.data.cluster / "postmaster.pid").unlink()
            (self.data.sockets / ".s.PGSQL.5432.lock").unlink(missing_ok=True)

    def _pid_file(self) -> list[bytes]:
        """Its first word is the server's process id and its last the server's state."""
        try:
            return (self.data.cluster / "postmaster.pid").read_bytes().split()
        except OSError:
            return []

    def _await_ready(self, server: Daemon) -> None:
        while server.poll() is None:
            words = self._pid_file()
            if words and (words[0], words[-1]) == (b"%d" % server.pid, b"ready"):
                return
            time.sleep(0.02)
        last_words = "\n".join(self.data.log.read_text(errors="replace").splitlines()[-5:])
        raise CannotStart(f"Postgres {describe_exit(server.returncode)}:\n{last_words}")


@contextmanager
def running_database(path: Path) -> Iterator[str]:
    """The URL of a data directory's database: its service's, or else one started for the block."""
    postgres = EmbeddedPostgres(path)
    try:
        with suppress(InUse):
            postgres.claim()
            postgres.start()
        yield postgres.data.url
    finally:
        postgres.release()


def _shut_down(process: psutil.Process) -> None:
    """A fast shutdown, then an immediate one, then force. None of them loses a commit."""
    stop_daemon(process, (signal.SIGINT, signal.SIGQUIT, signal.SIGKILL), seconds=10)
