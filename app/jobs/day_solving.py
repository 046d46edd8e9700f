"""A live day's job inside the solver process. It stores one plan, when it has ended."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from app.days.planning import plan_day
from app.days.search import Task
from app.jobs.messages import Finished, Started, Stopped
from app.storage.day_records import DayState
from app.storage.results import Progress
from solvers.engines.registry import engines
from solvers.solve import Result


def solve_day(state: DayState, halted: threading.Event, send: Callable[[object], None]) -> Finished:
    """One that is halted has no plan: a search that is cut short may lack most of its trips."""

    def run(task: Task) -> Result:
        engines()[task.engine].warm_up()
        send(Started(task.seconds))
        result = task.run(halted.is_set)
        send(Stopped())
        return result

    began = time.monotonic()
    plan = plan_day(state, run)
    if halted.is_set():
        return Finished()
    send(Progress(time.monotonic() - began, plan.cost, None))
    return Finished(plan)
