"""The one place where child processes are started, killed and reaped.

A module of ours runs in its parent's process group, and uses `child` to end with its parent.
Another program, such as Postgres, gets a bare environment and may run as another user.
"""

from __future__ import annotations

import asyncio
import os
import pwd
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

import psutil

Environment = Mapping[str, str]
Command = Sequence[str | Path]
Account = pwd.struct_passwd | None
"""The user that a program runs as. None stands for our own."""
Daemon: TypeAlias = "subprocess.Popen[bytes]"

PROGRAM_ENVIRONMENT = {"PATH": os.defpath, "LC_ALL": "C"}
"""It has neither the caller's PG* variables nor the service's keys."""


class Child:
    """A running module of ours."""

    def __init__(self, process: asyncio.subprocess.Process) -> None:
        self._process = process
        self.pid = process.pid

    @property
    def running(self) -> bool:
        return self._process.returncode is None

    def megabytes(self) -> float:
        """Its resident memory; 0 once it has gone."""
        try:
            return psutil.Process(self.pid).memory_info().rss / 2**20
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            self._process.kill()

    async def wait(self) -> int:
        return await self._process.wait()

    async def wait_at_most(self, seconds: float) -> None:
        with suppress(TimeoutError):
            await asyncio.wait_for(self.wait(), seconds)

    async def stop(self) -> int:
        """Kill it, unless it has ended, and reap it. Returns its exit status."""
        self.kill()
        return await self.wait()


class PipedChild(Child):
    def __init__(self, process: asyncio.subprocess.Process) -> None:
        super().__init__(process)
        assert process.stdin and process.stdout
        self.stdin, self.stdout = process.stdin, process.stdout


async def start_with_pipes(module: str, environment: Environment) -> PipedChild:
    process = await asyncio.create_subprocess_exec(
        *_module_command(module), stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
    )
    return PipedChild(process)


async def start_with_socket(
    module: str, environment: Environment, *, discard_stdout: bool = False
) -> tuple[Child, socket.socket]:
    """Returns our end of a socket pair. The child gets the other from `socket_to_parent`."""
    ours, theirs = socket.socketpair()
    # With our copy of the child's end closed, its death reads as the end of the stream.
    with theirs:
        process = await asyncio.create_subprocess_exec(
            *_module_command(module, str(theirs.fileno())),
            pass_fds=[theirs.fileno()],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL if discard_stdout else None,
            env=environment,
        )
    return Child(process), ours


def run_in_parallel(
    module: str, arguments: Sequence[str], environment: Environment, copies: int
) -> None:
    """Returns when every copy has ended."""
    command = _module_command(module, *arguments)
    for process in [subprocess.Popen(command, env=environment) for _ in range(copies)]:
        process.wait()


def run_program(command: Command, account: Account) -> subprocess.CompletedProcess[str]:
    """Returns when it has ended, with what it printed."""
    return subprocess.run(command, capture_output=True, text=True, **_program_options(account))


def start_daemon(command: Command, account: Account, log: IO[bytes]) -> Daemon:
    """In a session of its own, which Ctrl-C does not reach. It outlives a parent that is killed."""
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
        **_program_options(account),
    )


def start_tethered(command: Command, folder: Path, log: IO[bytes]) -> Daemon:
    """Run in `folder`, out of Ctrl-C's reach. Linux kills it when the calling thread ends."""
    return subprocess.Popen(
        _module_command("app.processes.tether", *map(str, (os.getpid(), folder, *command))),
        stdin=subprocess.DEVNULL,
        stdout=log,
        stderr=log,
        start_new_session=True,
    )


def wait_for_exit(process: Daemon, seconds: float) -> int | None:
    with suppress(subprocess.TimeoutExpired):
        return process.wait(seconds)
    return None


def stop_daemon(process: psutil.Process, signals: Iterable[signal.Signals], seconds: float) -> None:
    """Send each signal and wait `seconds` for it, until the process ends. It need not be ours."""
    with suppress(psutil.NoSuchProcess):
        for number in signals:
            process.send_signal(number)
            deadline = time.monotonic() + seconds
            while time.monotonic() < deadline:
                if process.status() == psutil.STATUS_ZOMBIE:
                    return
                time.sleep(0.02)


def describe_exit(code: int | None) -> str:
    if code is not None and code < 0:
        return f"was killed by {signal.Signals(-code).name}"
    return f"exited with status {code}"


def _module_command(module: str, *arguments: str) -> list[str]:
    """`-P` keeps a folder named `app` in the working directory from being taken for ours."""
    return [sys.executable, "-P", "-m", module, *arguments]


def _program_options(account: Account) -> dict[str, Any]:
    options: dict[str, Any] = {"cwd": "/", "env": PROGRAM_ENVIRONMENT}
    if account:
        options |= {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}
    return options
