"""The process that solves one allocation.

It reads a problem and writes a quick answer. It goes on to the MILP once it reads one more byte.
"""

from __future__ import annotations

import os
import signal
import sys
import time

from app.processes.child import bind_to_parent, pipe_to_parent
from app.processes.framing import pack, unpack_blocking
from solvers.allocation.solve import allocations
from solvers.stop import Stop

NICENESS = 5
"""Requests to the API go before the MILP."""


def main() -> None:
    bind_to_parent(ignore=[signal.SIGINT])
    answers = pipe_to_parent()
    problem, deadline = unpack_blocking(sys.stdin.buffer)
    for allocation in allocations(problem, Stop(deadline - time.time())):
        answers.write(pack(allocation))
        answers.flush()
        if not sys.stdin.buffer.read(1):
            break
        os.nice(NICENESS)
    answers.close()


if __name__ == "__main__":
    main()
