"""The variables of the trip model: an optional load for every candidate of every order."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from ortools.sat.python.cp_model import CpModel, Domain, LinearExpr

from solvers.derived.windows import CandidateLoad
from solvers.exact.candidates import Candidates, Site
from solvers.exact.objective import Expr
from solvers.exact.pools import Pool
from solvers.exact.scope import Entry
from solvers.problem import NO_ROAD

Key = TypeVar("Key", bound=Hashable)
Part = TypeVar("Part", bound=Hashable)


class Source(NamedTuple):
    pool: Pool
    plant: int


class Return(NamedTuple):
    pool: Pool
    depot: int
    is_last: bool
    """The truck's day ends there."""


@dataclass(frozen=True, slots=True)
class Load:
    """Times are in grid steps, and mean nothing unless the load is present.

    Of each table of literals, exactly one is true if it is present, and none if it is not.
    """

    site: Site
    candidate: CandidateLoad
    present: Expr
    sources: dict[Source, Expr]
    pools: dict[Pool, Expr]
    plants: dict[int, Expr]
    returns: dict[Return, Expr]
    volume: Expr
    loading: Expr
    pouring: Expr
    wait: Expr
    late: Expr
    """How long after it is due the pour begins."""
    load_start: Expr
    pour_start: Expr
    back: Expr


class Variables:
    def __init__(self, model: CpModel, candidates: Candidates) -> None:
        self._model, self._candidates, self._grid = model, candidates, candidates.grid
        self.loads: list[Load] = []
        self.departures = {pool: self._departures(pool) for pool in candidates.pools}
        """How many of each entry's trucks go to each plant for their first load."""
        self.used = {pool: model.new_int_var(0, pool.size, "") for pool in candidates.pools}

    def add_loads(self, site: Site) -> list[Load]:
        loads: list[Load] = []
        for position, candidate in enumerate(site.loads):
            is_needed = 0 < position < site.fewest_loads and not site.order.allow_partial
            present = loads[0].present if is_needed else self._model.new_bool_var("")
            loads.append(self._load(site, candidate, present))
        self.loads += loads
        return loads

    def one_of(self, values: Iterable[int]) -> Expr:
        """A variable that takes one of these values, or the value itself if there is one."""
        distinct = sorted(set(values))
        if len(distinct) == 1:
            return distinct[0]
        return self._model.new_int_var_from_domain(Domain.from_values(distinct), "")

    def _departures(self, pool: Pool) -> dict[tuple[Entry, int], Expr]:
        return {
            (entry, plant): self._model.new_int_var(0, len(periods), "")
            for entry, periods in pool.entries.items()
            for plant in self._candidates.plants
            if entry.drives[plant] < NO_ROAD
        }

    def _load(self, site: Site, candidate: CandidateLoad, present: Expr) -> Load:
        grid, order, plants = self._grid, site.order, self._candidates.problem.plants
        sources = self._choice([Source(k, p) for k in site.sizes for p in site.drives], present)
        pools = self._grouped(sources, lambda source: source.pool, present)
        returns: dict[Return, Expr] = {}
        for pool, chosen in pools.items():
            returns |= self._choice(self._ways_back(site, pool), chosen)

        loadings = {
            plants[p].load_time(volume) for p in site.drives for volume in candidate.volumes
        }
        shortest_lead = min(loadings) + min(site.drives.values()) + order.setup
        longest_lead = max(loadings) + max(site.drives.values()) + order.setup
        oldest = min(order.max_age - candidate.pour_times[0], longest_lead + site.longest_wait)
        first_load = max(candidate.earliest - oldest, self._candidates.first_loading)
        from_site = self._candidates.problem.roads.from_site[site.index]
        drives_back = [int(from_site[way.depot]) for way in returns] or [0]
        return Load(
            site,
            candidate,
            present,
            sources,
            pools,
            self._grouped(sources, lambda source: source.plant, present),
            returns,
            volume=self.one_of(candidate.volumes),
            loading=self.one_of(map(grid.steps, loadings)),
            pouring=self.one_of(map(grid.steps, candidate.pour_times)),
            wait=self._duration(
                min(site.longest_wait, oldest - shortest_lead, candidate.latest - first_load)
            ),
            late=self._duration(candidate.latest - candidate.earliest),
            load_start=self._time(first_load, candidate.latest - shortest_lead),
            pour_start=self._time(candidate.earliest, candidate.latest),
            back=self._time(
                candidate.earliest + candidate.pour_times[0] + order.wash + min(drives_back),
                candidate.latest + candidate.pour_times[-1] + order.wash + max(drives_back),
            ),
        )

    def _ways_back(self, site: Site, pool: Pool) -> list[Return]:
        ways = [Return(pool, plant, False) for plant in self._candidates.plants]
        if not pool.ends_at_plant:
            homes = site.drives if pool.truck.end is None else [pool.truck.end]
            ways += (Return(pool, home, True) for home in homes)
        from_site = self._candidates.problem.roads.from_site[site.index]
        return [way for way in ways if from_site[way.depot] < NO_ROAD]

    def _time(self, earliest: int, latest: int) -> Expr:
        step_at = self._grid.step_at
        return self._model.new_int_var(step_at(earliest), step_at(max(earliest, latest)), "")

    def _duration(self, longest: int) -> Expr:
        return self._model.new_int_var(0, self._grid.steps(max(0, longest)), "")

    def _choice(self, options: list[Key], made: Expr) -> dict[Key, Expr]:
        if len(options) == 1:
            return {options[0]: made}
        literals = {option: self._model.new_bool_var("") for option in options}
        self._model.add_exactly_one(~made, *literals.values())
        return literals

    def _grouped(
        self, literals: dict[Source, Expr], part_of: Callable[[Source], Part], present: Expr
    ) -> dict[Part, Expr]:
        members: dict[Part, list[Expr]] = {}
        for source, literal in literals.items():
            members.setdefault(part_of(source), []).append(literal)
        if all(len(group) == 1 for group in members.values()):
            return {part: group[0] for part, group in members.items()}
        groups = self._choice(list(members), present)
        for part, group in members.items():
            self._model.add_exactly_one(~groups[part], *group)
        return groups


def chosen_value(literals: dict[Key, Expr], value_of: Callable[[Key], int]) -> Expr:
    """The value of the option whose literal is true, and 0 if none is."""
    return LinearExpr.weighted_sum(list(literals.values()), [value_of(key) for key in literals])


def least(variable: Expr) -> int:
    return variable if isinstance(variable, int) else int(variable.domain.min())


def most(variable: Expr) -> int:
    return variable if isinstance(variable, int) else int(variable.domain.max())
