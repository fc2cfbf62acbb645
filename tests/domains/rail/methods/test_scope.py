"""Planning only the part of a day that a disruption reaches."""

import pytest

import recovery
from domains.rail.explanation import timetable as explanation
from domains.rail.methods import scoping
from domains.rail.methods.first_plan import Start
from domains.rail.problem import scope
from domains.rail.problem.journeys import as_planned
from domains.rail.problem.traffic import Traffic
from recovery.solving.clock import Clock
from recovery.solving.planning import make_plans
from recovery.solving.run import NoPlan, Run
from recovery.solving.settings import Settings
from tests.brute_force import timetable
from tests.lines import late, metro, train

QUICK = Settings(iterations=3000, workers=1, is_quick=True)


@pytest.fixture
def narrowly(monkeypatch):
    """Every timetable is parted, and a part begins with the disturbed trains alone."""
    monkeypatch.setattr(scoping, "FEWEST_TRAINS", 0)
    monkeypatch.setattr(scope, "trains_near", lambda *_: ())


def solved(instance, method="auto", iterations=3000):
    return recovery.solve(instance, method=method, iterations=iterations, workers=1)


def test_the_part_does_not_grow_with_the_day():
    timetables = (
        recovery.read(metro(count, incidents=[late("T50", "A", "7min")])).timetable
        for count in (120, 1200)
    )

    short, long = ({own.name for own in scope.Scope(day).trains} for day in timetables)

    assert short == long
    assert "T50" in short
    assert len(short) < 20


def test_the_scope_reaches_a_quarter_of_an_hour_beyond_a_delay():
    # T50 was to leave each section after 4 minutes. Its 7, the radius and the headway make 29,
    # and T55 enters after 25. T49 leaves the section a minute before T50 enters, and T48 six.
    day = recovery.read(metro(120, incidents=[late("T50", "A", "7min")])).timetable

    assert {own.name for own in scope.Scope(day).trains} == {f"T{n}" for n in range(49, 56)}


@pytest.mark.parametrize(("name", "is_reached"), [("T50", False), ("extra", True)])
def test_only_an_added_train_reaches_those_that_it_meets_before_its_delay(name, is_reached):
    data = metro(120, now="06:00")
    data["trains"].append(train("short", "A 10:13, B 10:17"))
    flags = {"add-train": "extra@A=10:13; B=10:17-10:40; C=10:44-10:45; D=10:49"}
    day = recovery.read(data, incidents=flags).timetable
    late_from_c = {day.named[name]: scope.Delay(60, day.named[name].calls[2].start.planned)}

    assert (day.named["short"] in scope.trains_near(Traffic(day), late_from_c)) == is_reached


def test_a_day_with_no_incident_is_optimal_without_a_graph():
    instance = recovery.read(metro(120))

    result = solved(instance)

    assert (result.status, result.cost) == ("optimal", 0)
    assert "_compiled" not in vars(instance)


@pytest.mark.parametrize("method", ["auto", "search", "right-shift"])
def test_a_part_gives_the_plan_of_the_whole(method, monkeypatch):
    instance = metro(120, incidents=[late("T50", "A", "50min")], now="10:00")

    parted = solved(instance, method)
    monkeypatch.setattr(scoping, "FEWEST_TRAINS", 1000)

    assert parted.cost == solved(instance, method).cost


def test_trains_that_have_had_their_day_are_left_out_but_paid_for():
    issued = solved(metro(120, incidents=[late("T10", "A", "7min")]))
    data, flags = metro(120), {"now": "10:00", "delay": "T60@A=7min"}
    instance = recovery.read(data, incidents=flags, issued=issued.plan)

    reach, result = scope.Scope(instance.timetable), solved(instance)

    assert min(train.calls[0].end.planned for train in reach.trains) > 10 * 3600
    assert reach.sunk_cost == issued.cost
    assert issued.cost < result.lower_bound <= result.cost == result.progress[-1][1]


def test_a_quick_run_checks_only_its_last_plan(monkeypatch):
    instance, checked = recovery.read(metro(120, incidents=[late("T50", "A", "50min")])), []
    check = type(instance).check
    monkeypatch.setattr(type(instance), "check", lambda *own: checked.append(own) or check(*own))

    result = make_plans(instance, QUICK, Clock())

    assert len(checked) == 1
    assert result.cost == solved(instance).cost


def test_a_part_with_no_plan_names_the_pin_and_the_whole_is_not_searched():
    pin = {"type": "time", "train": "T50", "station": "B", "time": "10:15"}
    instance = recovery.read(metro(120, incidents=[late("T50", "A", "7min")], pins=[pin]))
    tried = []

    def method(own, run):
        tried.append(own.is_part)
        Start(own, run).make_first_plans()

    with pytest.raises(NoPlan, match=r"T50 cannot run.*pins\[0\]"):
        scoping.within_scope(method, instance, Run(instance, Settings(iterations=0), Clock()))
    assert tried == [True]


@pytest.mark.parametrize("settings", [Settings(iterations=3000, workers=1), QUICK])
def test_trains_that_are_in_conflict_as_published_join_the_part(settings):
    instance = metro(120)
    instance["trains"].append(train("extra", "A 06:01, B 06:05"))

    result = make_plans(recovery.read(instance), settings, Clock())

    assert result.plan
    assert result.cost > 0


@pytest.mark.parametrize(
    ("call", "arrival", "is_pressed"), [(3, 1, True), (3, 0, False), (1, 1, False)]
)
def test_a_connection_presses_only_if_its_own_call_is_too_late_for_it(call, arrival, is_pressed):
    link = {"from": "T50", "to": "back", "station": "D", "min_time": "10min"}
    data = metro(120, connections=[link])
    data["trains"].append(train("back", "D 20:00, C 20:04", track="2"))
    day = recovery.read(data).timetable
    visits = as_planned(moved := day.named["T50"])
    visits[call] = visits[call]._replace(arrival=20 * 3600 - 600 + arrival)

    pressing = scope.pressed_by(Traffic(day), {moved: visits})

    assert (day.named["back"] in pressing) == is_pressed


@pytest.mark.parametrize("seed", [None, *range(20)])
def test_the_trains_involved_explain_a_plan_as_all_do(seed, monkeypatch):
    long_day = metro(120, incidents=[late("T50", "A", "9min")])
    instance = recovery.read(long_day if seed is None else timetable.random_instance(seed))
    if (plan := solved(instance, iterations=200).plan) is None:
        pytest.skip("This draw has no plan.")

    explained = instance.explain(plan)
    monkeypatch.setattr(explanation, "involved", lambda _, journeys, closed: journeys)

    assert explained == instance.explain(plan)


def test_a_run_that_writes_no_files_rehearses_none(monkeypatch):
    instance = recovery.read(metro(120, incidents=[late("T50", "A", "9min")]))
    monkeypatch.setattr(type(instance), "contents", lambda *_: pytest.fail("Files were made."))
    run = Run(instance, Settings(iterations=0), Clock())
    run.clock.writes_files = False

    Start(instance, run).make_first_plans()

    assert run.checked
    assert run.clock.reserve > 0


@pytest.mark.slow
@pytest.mark.usefixtures("narrowly")
@pytest.mark.parametrize("seed", range(120))
def test_parts_reach_the_optimum_and_no_bound_exceeds_it(seed):
    data = timetable.random_instance(seed)
    optimum = timetable.optimum(data)

    result = solved(data, iterations=20_000)

    if optimum is None:
        assert result.status == "infeasible"
    else:
        assert result.cost == pytest.approx(optimum[0])
        assert all(bound <= optimum[0] + 1e-6 for _, bound in result.bounds)
