"""Pins, against answers worked out by hand and against brute force."""

import json
import random

import pytest

import recovery
from tests.brute_force import timetable
from tests.lines import example, late, line, recover, train

# The optimum of the example is 3,600: the local waits at Alder until the express has come.
MEET = "single-track"


def solve(data, start_from=None, **flags):
    instance = recovery.read(data, incidents=flags)
    return recovery.solve(instance, iterations=2000, workers=1, start_from=start_from)


def call(result, name, number):
    return next(own for own in result.plan["trains"] if own["name"] == name)["calls"][number]


@pytest.fixture(scope="module")
def best():
    return solve(example(MEET)).plan


def test_a_pinned_time_costs_its_delay(best):
    result = solve(example(MEET), best, pin="Local@Alder=24:10")
    assert call(result, "Local", 0)["departure"] == "24:10"
    # 210 s later at Alder, Brook and, twice, Cedar.
    assert (result.cost_without_pins, result.pin_cost) == (3600, 4 * 210)


def test_a_pinned_order_makes_the_other_train_wait():
    result = solve(example(MEET), pin="Local@Alder..Brook,before=Express")
    # The local runs from 24:05 to 24:13: 900 + 900 + 2 * 720. The express leaves Brook 810 s late,
    # which its last stop counts twice, at priority 2. It runs slowly, and need not stop.
    assert result.cost == 3240 + 4 * 810
    assert result.pin_cost == result.cost - 3600


def test_a_pinned_platform_or_track_costs_its_change(best):
    assert solve(example(MEET), best, pin="Local@Cedar,platform=2").pin_cost == 30
    double = line(
        train("T", "A 08:00, B 08:05, C 08:10"), stations="ABC", section={"tracks": [1, 2]}
    )
    result = solve(double, pin="T@A..C,track=2")
    assert [call(result, "T", n)["track"] for n in (1, 2)] == ["2", "2"]
    assert result.cost == 60


def test_a_cancellation_takes_the_vehicles_later_trains_and_can_be_forbidden():
    data = line(
        train("Out", "A 08:00, B 08:10", cancel_cost=100),
        train("Back", "B 08:20, A 08:30", cancel_cost=50),
        turn_rounds=[{"from": "Out", "to": "Back", "min_time": "5min"}],
    )
    assert solve(data, pin="Out,cancelled").cost == 150
    assert solve(data, pin="Back,cancelled").cost == 50
    data["incidents"] = [late("Out", "A", "4min")]
    assert solve(data).cost == 150
    assert solve(data, pin="Back,runs").cost == 3 * 240


def test_a_protected_connection_holds_the_onward_train():
    data = line(
        train("In", "A 08:00, B 08:10"),
        train("On", "B 08:15, C 08:25", platform="2"),
        stations="ABC",
        connections=[
            {"from": "In", "to": "On", "station": "B", "min_time": "3min", "break_cost": 9}
        ],
        incidents=[late("In", "A", "10min")],
    )
    assert solve(data, protect="In>On@B").pin_cost == 3 * 480 - 9
    assert solve(data | {"connections": []}, protect="In>On@B").pin_cost == 3 * 420


@pytest.mark.parametrize(
    "flags",
    [
        {"pin": "Local@Alder=24:07"},
        {"pin": "Local@Brook=24:20,event=arrival"},
        {"pin": "Local@Brook,platform=2"},
        {"pin": "Local@Alder..Brook,before=Express"},
        {"pin": "Local@Brook,before=Express"},
        {"pin": "Express,cancelled"},
    ],
)
def test_the_checker_names_a_pin_that_a_plan_breaks(best, flags):
    instance = recovery.read(example(MEET), incidents=flags)
    assert [violation.rule for violation in recovery.check(instance, best).violations] == ["pin"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"pin": ["Local@Alder=24:10", "Local@Alder=24:11"]}, 'with --pin "Local@Alder=24:10"'),
        ({"pin": ["Local,cancelled", "Local@Brook,platform=2"]}, 'with --pin "Local,cancelled"'),
        ({"pin": "Local@Alder=24:00"}, "cannot be before 24:05, by its delay"),
        ({"pin": "Express@Cedar=24:00", "now": "23:58"}, "has happened, at 23:54"),
        ({"pin": "Express,cancelled", "now": "23:58"}, "started at 23:54"),
        ({"pin": "Local@Brook,platform=3"}, 'may not use a platform "3"'),
        ({"pin": "Locl@Brook,platform=2"}, 'Did you mean "Local"'),
        ({"pin": "Local,runs", "cancel": "local"}, "an incident cancels Local"),
        ({"pin": "Local@Alder,platform=2,before=Express"}, "more than one decision"),
        ({"pin": 5}, "Write it like"),
        ({"pin": "Local@Brook"}, "Write it like"),
        ({"protect": "Local>Express@Brook"}, "Express has no departure at Brook"),
    ],
)
def test_a_pin_that_cannot_hold_is_refused_with_its_cause(flags, words):
    with pytest.raises(recovery.InputError, match=words):
        recovery.read(example(MEET), incidents=flags)


def test_pins_that_clash_through_the_line_are_named_and_no_others():
    pins = ["Local@Alder=24:05", "Express@Alder=24:06", "Local@Cedar,platform=2"]
    result = solve(example(MEET), pin=pins)
    assert result.status == "infeasible"
    assert [pin in result.reason for pin in pins] == [True, True, False]


def test_pins_are_kept_in_every_form_and_by_the_command(tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example(MEET)))
    pins = "--pin", "Local@Alder=24:10", "--pin", "Express@Brook,before=Local"
    assert recover("convert", "line.json", "tables", *pins, cwd=tmp_path).returncode == 0
    answer = recover("rail", "tables", "--iterations", 500, "--json", cwd=tmp_path)
    assert json.loads(answer.stdout)["pin_cost"] == 840


def pins_kept_by(plan, rng):
    for own in plan["trains"]:
        calls = [c for c in own.get("calls", ()) if "platform" in c and not own.get("detours")]
        if own.get("cancelled"):
            yield {"type": "cancelled", "train": own["name"]}
        elif calls:
            chosen = rng.choice(calls)
            visit = [c for c in calls if c["station"] == chosen["station"]].index(chosen) + 1
            place = {"train": own["name"], "station": chosen["station"], "visit": visit}
            yield {"type": "platform", **place, "platform": chosen["platform"]}
            yield {"type": "time", **place, "time": chosen.get("departure") or chosen["arrival"]}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(60))
def test_pins_that_an_optimum_keeps_cost_nothing(seed):
    data = timetable.random_instance(seed)
    if (optimum := timetable.optimum(data)) is None:
        assert solve(data).plan is None
        return
    cost, plan = optimum
    pinned = data | {"pins": list(pins_kept_by(plan, random.Random(seed)))}
    assert recovery.check(pinned, plan).valid
    result = solve(pinned)
    assert result.cost == pytest.approx(cost)
    assert not [note for note in result.notes if "checker" in note]


def test_a_cancellation_that_only_a_pin_allows_shows_what_it_saves(best):
    result = solve(example(MEET), best, pin="Local,cancelled")
    assert (result.cost, result.cost_without_pins, result.pin_cost) == (0, 3600, -3600)
