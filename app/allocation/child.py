"""The process that solves one allocation.

It reads a problem and writes a quick answer. It goes on to the MILP once it reads one more byte.
"""

from __future__ import annotations

import os
import pickle
import signal
import sys
import time

from app.jobs.messages import pack
from app.processes import die_with_parent
from solvers.allocation.solve import allocations
from solvers.stop import Stop

NICENESS = 5
"""Requests to the API go before the MILP."""


def main() -> None:
    die_with_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Whatever the solver prints must not land among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    problem, deadline = pickle.load(sys.stdin.buffer)
    for allocation in allocations(problem, Stop(deadline - time.time())):
        answers.write(pack(allocation))
        answers.flush()
        if not sys.stdin.buffer.read(1):
            break
        os.nice(NICENESS)
    answers.close()


if __name__ == "__main__":
    main()
