"""A live day in one process, with no database: for replays, simulations and tests."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

from app.conversion.day import to_day
from app.days.batch import batch_of, without_repeats
from app.days.full_intake import FullIntake
from app.days.intake import Intake, is_light
from app.days.opening import opened
from app.days.planning import plan_day
from app.days.search import Task
from app.parsing.validation import validate
from app.schemas.days import Alert, DayPlan, NewDay
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.day_records import DayHead, DayState, NewEvent
from app.storage.results import WrittenPlan
from solvers.solve import Result


class Replay:
    """It is on the `events` clock, and has a plan from the start."""

    plan: DayPlan
    alerts: list[Alert]
    searched: bool
    """Whether an engine ran for the last plan."""

    def __init__(self, request: dict[str, Any], plan: str | None = None, **settings: Any) -> None:
        """`settings` are those of `NewDay`. `plan` is the JSON of a job's, to begin with."""
        new = validate(NewDay, settings | {"clock": "events"})
        day = opened(new, to_day(validate(PlanRequest, request)), "", plan)
        self.state: DayState = day.state
        now = day.state.now
        self._opening = () if now is None else ((0, now),)
        self.head = DayHead(day.timezone, day.date, new.clock, now, 0, day.ids, "{}", self._opening)
        self._events, self._undone = list[NewEvent](), set[int]()
        self.searched = False
        self._keep(day.first_plan or plan_day(self.state, self._run))

    @property
    def problem(self) -> dict[str, Any]:
        problem: dict[str, Any] = json.loads(self.state.problem or "")
        return problem

    def post(self, events: list[dict[str, Any]]) -> None:
        """Stores the events, all or none, and plans. Raises `InvalidInput` and `IdInUse`."""
        limits = Limits(call_events=Limits().day_events)
        known = {event.sender_id: event.fingerprint for event in self._events if event.sender_id}
        batch = without_repeats(batch_of({"events": events}, limits), known)
        intake = (
            Intake(self.head, limits)
            if is_light(batch)
            else FullIntake(self.head, self.state, limits)
        )
        settled = intake.settle(batch)
        self._events += settled.events
        self._undone = self._undone if settled.undone is None else settled.undone
        log = list(enumerate(self._events, start=1))
        times = (*self._opening, *((version, e.at) for version, e in log if e.on_clock))
        now = max((at for version, at in times if version not in self._undone), default=None)
        text = ",".join(f"[{version},{event.effects}]" for version, event in log)
        self.state = replace(self.state, now=now, version=len(log), log=f"[{text}]")
        ids = settled.ids or self.head.ids
        self.head = replace(self.head, now=now, version=len(log), ids=ids, times=times)
        self.searched = False
        self._keep(plan_day(self.state, self._run))

    def _run(self, task: Task) -> Result:
        self.searched = True
        return task.run()

    def _keep(self, written: WrittenPlan) -> None:
        day = written.day
        assert day
        self.state = self.state.after(day)
        self.head = replace(self.head, trip_ids=day.trip_ids)
        self.plan = DayPlan.model_validate_json(day.plan)
        self.alerts = [Alert(**alert) for alert in day.alerts]
