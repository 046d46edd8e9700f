"""A router's server, which keeps its port from one start to the next."""

from __future__ import annotations

import logging
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

from app.processes.launcher import Command, describe_exit
from app.roads.local.program import Program
from app.startup import CannotStart

log = logging.getLogger(__name__)

LOOPBACK = "127.0.0.1"
RETRY_SECONDS = 2.0


class Server:
    """`command` gives the command line for a host and a port. Port 0 takes a free one."""

    def __init__(
        self,
        command: Callable[[str, int], Command],
        folder: Path,
        host: str = LOOPBACK,
        port: int = 0,
    ) -> None:
        self._command, self.folder, self._host = command, folder, host
        self._reserved = _reserve(host, port)
        self.port: int = self._reserved.getsockname()[1]
        self._address = LOOPBACK if host == "0.0.0.0" else host
        self.url = f"http://{self._address}:{self.port}"
        self._program: Program | None = None
        self._closing = threading.Event()
        if sys.platform != "linux":
            self._reserved.close()

    def start(self) -> None:
        """Returns once it takes connections."""
        self.stop()
        self._program = program = Program(self._command(self._host, self.port), self.folder)
        while (code := program.wait(0.02)) is None:
            if self._closing.is_set() or self._is_listening():
                return
        raise CannotStart(f"The router {describe_exit(code)}:\n{program.last_words(5)}")

    def stop(self) -> None:
        if self._program:
            self._program.stop()
            self._program = None

    @contextmanager
    def kept_running(self) -> Iterator[None]:
        """While the block lasts, a thread starts it again whenever it dies."""
        watcher = threading.Thread(target=self._watch, name="router", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            self._closing.set()
            watcher.join()

    def _watch(self) -> None:
        while not self._closing.wait(0.1):
            if self._program and (code := self._program.wait(0)) is not None:
                said = {"output": self._program.last_words(5) or None}
                log.warning("The router %s. Starting it again", describe_exit(code), extra=said)
                self._start_again()

    def _start_again(self) -> None:
        while not self._closing.is_set():
            try:
                self.start()
            except (CannotStart, OSError) as error:
                log.error("%s", error)
                self._closing.wait(RETRY_SECONDS)
            else:
                log.info("The router is back")
                return

    def _is_listening(self) -> bool:
        with socket.socket() as probe:
            probe.settimeout(1)
            return probe.connect_ex((self._address, self.port)) == 0

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()
        self._reserved.close()


def _reserve(host: str, port: int) -> socket.socket:
    """Bound but not listening. Linux then lets the server listen there, and gives the port to no
    program that asks for a free one while the server is down.
    """
    reserved = socket.socket()
    reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        reserved.bind((host, port))
    except OSError as error:
        reserved.close()
        raise CannotStart(
            f"The router cannot listen on {host} port {port}: {error.strerror}."
        ) from error
    return reserved
