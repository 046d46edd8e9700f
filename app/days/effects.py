"""What events mean, with dates and defaults settled. The log stores these, so they never change.

Times are Unix times, and volumes thousandths. A stage is an index into `STAGES`, and also that of
the time in `TIME_NAMES` at which it begins.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, TypeVar

from pydantic import Field, TypeAdapter

LOADING, TO_JOB, ON_JOB, POURING, WASHING, TO_PLANT, AT_PLANT = range(7)

Resource = Literal["trucks", "plants"]


@dataclass(slots=True)
class _Effect:
    at: int
    version: int = field(default=0, kw_only=True)
    """Of its event. It is filled in when the log is read."""


@dataclass(slots=True)
class Amendment(_Effect):
    changes: dict[str, Any]
    """The lists and settings of a re-plan."""
    kind: Literal["amendment"] = "amendment"


@dataclass(slots=True)
class Ticket(_Effect):
    stage: int
    trip: str | None = None
    truck: str | None = None
    order: str | None = None
    plant: str | None = None
    volume: int | None = None
    kind: Literal["ticket"] = "ticket"

    @property
    def is_whole_load(self) -> bool:
        """Whether it says enough to record a load that the plan does not have."""
        return self.stage == LOADING and all((self.order, self.truck, self.plant, self.volume))


@dataclass(slots=True)
class Loss(_Effect):
    trip: str
    reason: str | None = None
    kind: Literal["loss"] = "loss"


@dataclass(slots=True)
class Down(_Effect):
    resource: Resource
    id: str
    until: int | None = None
    keeps_load: bool = False
    kind: Literal["down"] = "down"


@dataclass(slots=True)
class Up(_Effect):
    resource: Resource
    id: str
    kind: Literal["up"] = "up"


@dataclass(slots=True)
class Assignment(_Effect):
    trip: str
    order: str
    truck: str
    plant: str
    volume: int
    load_start: int
    pour_start: int
    force: bool = False
    kind: Literal["assignment"] = "assignment"


@dataclass(slots=True)
class Release(_Effect):
    trip: str
    kind: Literal["release"] = "release"


@dataclass(slots=True)
class Delay(_Effect):
    trip: str
    stage: int
    not_before: int
    kind: Literal["delay"] = "delay"


@dataclass(slots=True)
class Undo(_Effect):
    event: int
    kind: Literal["undo"] = "undo"


Effect = Amendment | Ticket | Loss | Down | Up | Assignment | Release | Delay | Undo
Kind = TypeVar("Kind", bound=Effect)

_Effects = list[Annotated[Effect, Field(discriminator="kind")]]
_EFFECTS: TypeAdapter[list[Effect]] = TypeAdapter(_Effects)
_LOG: TypeAdapter[list[tuple[int, list[Effect]]]] = TypeAdapter(list[tuple[int, _Effects]])


def write_effects(effects: list[Effect]) -> str:
    return _EFFECTS.dump_json(effects, exclude={"__all__": {"version"}}).decode()


def read_log(log: str) -> list[Effect]:
    """From the JSON of `[version, effects]` for each event."""
    found = []
    for version, effects in _LOG.validate_json(log):
        for effect in effects:
            effect.version = version
        found += effects
    return found


def undone(effects: Iterable[Effect]) -> set[int]:
    """The versions that no longer count. An undo may itself be undone."""
    versions: set[int] = set()
    for undo in sorted(only(Undo, effects), key=lambda undo: -undo.version):
        if undo.version not in versions:
            versions.add(undo.event)
    return versions


def counting(effects: list[Effect]) -> list[Effect]:
    """Those that are not undone, in the order in which they happened."""
    void = undone(effects)
    kept = [effect for effect in effects if effect.version not in void]
    return sorted(kept, key=lambda effect: (effect.at, effect.version))


def only(kind: type[Kind], effects: Iterable[Effect]) -> list[Kind]:
    return [effect for effect in effects if isinstance(effect, kind)]
