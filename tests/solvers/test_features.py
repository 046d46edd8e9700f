"""No field of the problem can be ignored in silence."""

import importlib
import inspect
import pkgutil
from dataclasses import dataclass, replace

import pytest

import app.live
import solvers
from solvers import features
from solvers.allocation.solve import allocations
from solvers.bounds.quick import quick_bound
from solvers.derived.fields import fields_set, record_types
from solvers.engines.registry import Engine, UnsupportedProblem, engines
from solvers.engines.search.salvage import salvage
from solvers.features import CORE, FEATURES, Declined, Feature, Takes, features_of
from solvers.kernels import timetable
from solvers.kernels.timetable.chain import TimetableChain
from solvers.late_loading import load_late
from solvers.live.quote import quote
from solvers.live.risk import Scenario, simulate
from solvers.obstacles import nothing_to_decide, obstacle
from solvers.plan import Lock, Trip
from solvers.problem import Heading, Order, Plant, Truck, Window
from solvers.run import Options
from solvers.solve import solve
from solvers.stop import Stop
from tests.random_problems import HOUR
from tests.solvers.engines.search.days import first_chain, volume_day
from tests.solvers.live.days import TEN, day

ORDER = Order("A", 8000, TEN)
EARLY = Trip(0, 0, 0, 8000, TEN - HOUR, TEN)
"""It is loaded 35 minutes sooner than it need be."""


def every_list():
    """By module, each `TAKES` that the product has."""
    names = [
        found.name
        for package in (solvers, app.live)
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
    ]
    modules = map(importlib.import_module, names)
    lists = {module.__name__: module.TAKES for module in modules if hasattr(module, "TAKES")}
    return lists | {name: engine.takes for name, engine in engines().items()}


def test_every_field_of_the_problem_is_in_the_core_or_in_one_feature():
    fields = [
        f"{record.__name__}.{name}"
        for record in record_types()
        for name in inspect.signature(record).parameters
    ]
    core = [f"{record}.{name}" for record, names in CORE.items() for name in names.split()]
    named = [path for feature in FEATURES.values() for path in feature.fields.split()]
    assert sorted(fields) == sorted(core + named), "Give each new field a feature of its own."


def test_the_core_has_not_grown():
    """Everything takes the core without being asked, so a field put there would be ignored."""
    assert sum(len(names.split()) for names in CORE.values()) == 67


def test_every_list_names_only_features():
    lists = every_list()
    assert {"solvers.late_loading", "solvers.kernels.sequence", "solvers.bounds.quick"} <= {*lists}
    for owner, takes in lists.items():
        assert set(takes.names.split()) <= FEATURES.keys(), owner


def test_the_timetable_kernel_takes_every_feature():
    assert set(timetable.TAKES.names.split()) == FEATURES.keys()


def test_a_plain_day_uses_no_feature():
    assert features_of(day([ORDER])) == set()


@pytest.mark.parametrize(
    ("feature", "change"),
    [
        ("several_bays", {"plants": (Plant("P", bays=2),)}),
        ("plant_downtime", {"plants": (Plant("P", downtime=(Window(0, 60),)),)}),
        ("mixed_fleet", {"trucks": (Truck("T", 8000), Truck("U", 6000))}),
        ("shifts", {"trucks": (Truck("T", 8000, available_until=0),)}),
        ("truck_downtime", {"trucks": (Truck("T", 8000, downtime=(Window(0, 60),)),)}),
        ("partial_orders", {"orders": (replace(ORDER, allow_partial=True),)}),
        ("promised_orders", {"orders": (replace(ORDER, promised=True),)}),
        ("buffer", {"buffer": 60}),
        ("now", {"now": 0}),
        ("now", {"trucks": (Truck("T", 8000, heading=Heading(0, 0, 60)),)}),
        ("locked_trips", {"locks": (Lock("A-1", EARLY, 0, 0, 0, 0),)}),
    ],
)
def test_a_field_that_is_set_shows_its_feature_and_no_other(feature, change):
    assert features_of(replace(day([ORDER]), **change)) == {feature}


def test_a_field_is_found_however_deep_its_record_lies():
    lock = Lock("A-1", EARLY, 0, 0, 0, 0)
    asked = ["Lock.return_to", "Trip.volume", "Window.start"]
    assert fields_set(day([ORDER], locks=(lock,)), asked) == {"Trip.volume"}
    returned = day([ORDER], locks=(lock, replace(lock, return_to=0)))
    assert fields_set(returned, asked) == {"Lock.return_to", "Trip.volume"}


@dataclass(frozen=True, slots=True)
class TolledOrder(Order):
    toll: int = 0


UNTOLLED = TolledOrder("A", 8000, TEN)


class TestANewRule:
    """Orders get a field, which gets a feature. Nothing else is edited."""

    @pytest.fixture
    def problem(self, monkeypatch):
        monkeypatch.setitem(features.FEATURES, "tolls", Feature("Order.toll"))
        # The engines warm up on orders that lack the field.
        monkeypatch.setattr(Engine, "warm_up", lambda _: None)
        return day([TolledOrder("A", 8000, TEN, toll=5)])

    @pytest.fixture
    def taught(self, problem):
        """The timetable kernel's list has it too."""
        names = timetable.TAKES.names
        object.__setattr__(timetable.TAKES, "names", f"{names} tolls")
        yield problem
        object.__setattr__(timetable.TAKES, "names", names)

    def test_a_day_that_leaves_it_at_its_default_is_taken_as_before(self, problem):
        assert solve(day([UNTOLLED]), Stop(iterations=100)).optimal

    def test_every_list_declines_it(self, problem):
        for owner, takes in every_list().items():
            assert takes.declined(problem) == ["tolls"], owner

    @pytest.mark.parametrize("engine", sorted(engines()))
    def test_every_engine_refuses_it_by_name(self, problem, engine):
        with pytest.raises(UnsupportedProblem, match=r"tolls\. No engine does"):
            solve(problem, Stop(iterations=100), engine=engine)

    def test_what_answers_a_caller_refuses_it_by_name(self, problem):
        for ask in (
            lambda: quote(problem, [], 0),
            lambda: simulate(problem, [EARLY], Scenario()),
            lambda: allocations(problem, Stop()),
        ):
            with pytest.raises(Declined, match="does not take tolls"):
                ask()

    def test_no_pass_touches_the_plan(self, problem):
        plain = day([UNTOLLED])
        assert load_late(plain, [EARLY]) != [EARLY] == load_late(problem, [EARLY])
        assert (salvage(plain, [EARLY]), salvage(problem, [EARLY])) == ([EARLY], [])

    def test_nothing_is_proved(self, problem):
        assert quick_bound(problem) == 0 < quick_bound(day([UNTOLLED]))
        for toll, proved in ((0, True), (5, False)):
            too_far = day([TolledOrder("A", 8000, TEN, max_age=60, toll=toll)])
            assert bool(obstacle(too_far, 0)) == nothing_to_decide(too_far) == proved

    def test_once_the_kernel_takes_it_auto_plans_the_day_and_proves_nothing(self, taught):
        assert [name for name, e in engines().items() if not e.refusals(taught)] == [
            "auto",
            "search",
        ]
        for stop in (Stop(iterations=100), Stop(0.2)):
            result = solve(taught, stop, options=Options(threads=1))
            assert (len(result.trips), result.rejected) == (1, ())
            assert (result.optimal, result.lower_bound) == (False, 0)
        assert quote(taught, [], 0).offers

    def test_the_sequence_kernel_leaves_the_day_to_the_timetable_kernel(self, taught):
        plain = volume_day(1)
        orders = (TolledOrder(f"O{i}", 8000, TEN, toll=5) for i in range(len(plain.orders)))
        assert isinstance(first_chain(replace(plain, orders=tuple(orders))), TimetableChain)

    def test_a_relaxation_ignores_it_if_it_only_restricts(self, problem):
        features.FEATURES["tolls"] = Feature("Order.toll", only_restricts=True)
        # The step to which bounds are rounded up does not relax, so a margin of 1e-6 stays.
        assert quick_bound(problem) == pytest.approx(quick_bound(day([UNTOLLED])), abs=1e-5)
        assert quick_bound(problem) > 0
        assert Takes("").declined(problem) == ["tolls"]
        assert all(engine.refusals(problem) == ["tolls"] for engine in engines().values())
