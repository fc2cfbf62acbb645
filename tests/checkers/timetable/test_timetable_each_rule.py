"""For each rule, a plan that breaks only that one: on the first plan, and in planning again."""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import recovery
from checkers import timetable as checker
from checkers.timetable.rules.durations import _CAUSES
from tests.checkers.timetable.test_timetable_service_rules import BROKEN
from tests.checkers.timetables import FORMAT_PAGE, call, express, line, plan_for, stopper, train

LATER = "-08:05 08:15-08:17 08:27-"
DETOUR = {"from": "A", "cost": 9, "calls": [{"station": "B", "min_run": "12min", "track": "2"}]}


class Case(NamedTuple):
    timetable: dict
    broken: dict
    """The changes to the timetable that break the rule, as `plan_for` takes them."""
    sound: dict | None = None
    """Those of a valid plan, if the timetable itself is none."""
    edit: object = None
    """What is then done to the broken plan's trains."""


def hop(name, way, leaves, arrives, platform="1", track="1"):
    start = call(way[0], f"-{leaves}", platform=platform)
    return train(name, start, call(way[1], f"{arrives}-", platform=platform, track=track))


def incident(kind, **keys):
    return {"incidents": [{"type": kind, **keys}]}


def changed(timetable, key, number, **keys):
    timetable[key][number] |= keys
    return timetable


def with_onward(**links):
    return line(stopper(), hop("U", "CB", "08:30", "08:40"), **links)


def with_waiting(**links):
    return line(stopper(), hop("U", "BA", "08:13", "08:23", "2", "2"), **links)


def event(name, kind):
    return {"train": name, "station": "B", "event": kind}


FOLLOWING = stopper(), hop("U", "AB", "08:15", "08:25", "2")
ONE_WAY = [{"name": "1", "direction": "forward"}, {"name": "2", "direction": "backward"}]
CASES = {
    "trains": Case(line(stopper()), {}, edit=lambda trains: trains.pop(0)),
    "detour": Case(line(stopper()), {}, edit=lambda trains: trains[0].update(detours=[1])),
    "calls": Case(line(stopper()), {}, edit=lambda trains: trains[0]["calls"].pop()),
    "cancellation": Case(line(stopper()), {"T": "cancelled"}),
    "past": Case(line(stopper()), {"Early": "-07:00 07:10-/2"}),
    "early": Case(line(stopper()), {"T": "-07:59 . ."}),
    "max_late": Case(line(stopper(max_late="4min")), {"T": LATER}),
    "late_train": Case(
        line(stopper(), **incident("late", train="T", station="A", delay="5min")), {}, {"T": LATER}
    ),
    "min_run": Case(line(stopper()), {"T": "-08:01 . ."}),
    "max_run": Case(line(stopper(at_b={"max_run": "11min"})), {"T": ". 08:15-08:17 08:27-"}),
    "min_dwell": Case(line(stopper()), {"T": ". 08:11-08:12 ."}),
    "max_dwell": Case(line(stopper(at_b={"max_dwell": "3min"})), {"T": ". 08:10-08:17 08:27-"}),
    "braking": Case(line(express(braking="1min")), {"T": ". 08:10-08:11 08:21-"}),
    "breakdown": Case(
        line(stopper(), **incident("breakdown", train="T", station="B", duration="5min")),
        {},
        {"T": ". 08:10-08:17 08:27-"},
    ),
    "speed_restriction": Case(
        line(stopper(), **incident("speed_restriction", between=["B", "C"], min_run="15min")),
        {},
        {"T": ". . 08:27-"},
    ),
    "platform": Case(line(stopper(at_b={"allowed_platforms": ["1"]})), {"T": ". ./2 ."}),
    "track": Case(line(stopper(at_b={"allowed_tracks": ["1"]})), {"T": ". .//2 ."}),
    "direction": Case(changed(line(stopper()), "sections", 0, tracks=ONE_WAY), {"T": ". .//2 ."}),
    "route": Case(
        changed(line(stopper()), "sections", 1, tracks=[{"name": "1", "platforms": {"C": ["1"]}}]),
        {"T": ". . ./2"},
    ),
    "closed": Case(
        line(stopper(), **incident("closed_track", between=["B", "C"], until="08:17")),
        {},
        {"T": LATER},
    ),
    "separation": Case(line(*FOLLOWING), {"T": LATER}),
    "headway": Case(changed(line(*FOLLOWING), "sections", 0, headway="12min"), {"T": LATER}),
    "capacity": Case(
        changed(with_waiting(), "stations", 1, capacity=1), {"T": ". 08:10-08:17 08:27-"}
    ),
    "connection": Case(
        with_waiting(connections=[{"from": "T", "to": "U", "station": "B"}]), {"T": LATER}
    ),
    "dependency": Case(
        with_waiting(
            dependencies=[{"from": event("T", "departure"), "to": event("U", "departure")}]
        ),
        {"T": LATER},
    ),
    "coupling": Case(
        line(
            stopper(),
            hop("U", "CB", "08:30", "08:40", track="2"),
            hop("V", "CB", "08:45", "08:55"),
            couplings=[{"from": ["T"], "to": ["U", "V"], "min_time": "5min"}],
        ),
        {"T": LATER},
    ),
    "turn_round": Case(
        with_onward(turn_rounds=[{"from": "T", "to": "U", "min_time": "5min"}]), {"T": LATER}
    ),
    "pin": Case(
        line(stopper(), pins=[{"type": "platform", "train": "T", "station": "B", "platform": "1"}]),
        {"T": ". ./2 ."},
    ),
}
DELAYED = {"T": LATER}
ONLY_AGAIN = [
    # The rule, the timetable, the issued plan, the news, the broken plan, and a sound one.
    ("issued", line(stopper(cancel_cost=9)), {"T": "cancelled"}, {"now": "08:01"}, DELAYED, None),
    (
        "notice",
        line(stopper()),
        DELAYED,
        {"now": "08:02"},
        {"T": "-08:02:59 08:15-08:17 08:27-"},
        {"T": "-08:03 08:15-08:17 08:27-"},
    ),
    ("past", line(stopper()), DELAYED, {"now": "08:06"}, {"T": "-08:06 08:16-08:18 08:28-"}, None),
    ("past", line(stopper()), {"T": ". .//2 ."}, {"now": "08:01"}, {}, None),
    (
        "past",
        line(stopper()),
        {},
        {"now": "08:06", "actual": "T@A=08:05"},
        {"T": "-08:00 08:15-08:17 08:27-"},
        DELAYED,
    ),
    ("cancellation", line(stopper()), {}, {"now": "07:00", "cancel": "T"}, {}, {"T": "cancelled"}),
]


def broken_rules(instance, plan):
    return {violation.rule for violation in instance.check(plan).violations}


@pytest.mark.parametrize("is_again", [False, True], ids=["first", "again"])
@pytest.mark.parametrize("rule", CASES)
def test_a_plan_that_breaks_one_rule_is_caught_by_that_rule(rule, is_again):
    case = CASES[rule]
    trains = [*case.timetable["trains"], hop("Early", "AB", "07:00", "07:10")]
    data = case.timetable | {"trains": trains}
    sound, broken = plan_for(data, **case.sound or {}), plan_for(data, **case.broken)
    if case.edit:
        case.edit(broken["trains"])

    instance = recovery.read(data, incidents={"now": "07:30"}, issued=sound if is_again else None)

    assert (instance.issued is not None) == is_again
    assert broken_rules(instance, sound) == set()
    assert broken_rules(instance, broken) == {rule}


@pytest.mark.parametrize(("rule", "data", "issued", "news", "broken", "sound"), ONLY_AGAIN)
def test_a_plan_that_breaks_one_rule_of_planning_again(rule, data, issued, news, broken, sound):
    instance = recovery.read(data, incidents=news, issued=plan_for(data, **issued))

    assert broken_rules(instance, plan_for(data, **sound or issued)) == set()
    assert broken_rules(instance, plan_for(data, **broken)) == {rule}


def test_a_detour_that_has_begun_cannot_be_taken_back():
    data = line(stopper(detours=[DETOUR]))
    issued = plan_for(data, T=". 08:12-08:14//2 08:24-")
    issued["trains"][0]["detours"] = [1]
    instance = recovery.read(data, incidents={"now": "08:01"}, issued=issued)

    assert broken_rules(instance, issued) == set()
    assert broken_rules(instance, plan_for(data, T=". 08:12-08:14 08:24-")) == {"past"}


def rules_in_source():
    """The texts that the checker gives as a violation's or a link's rule."""
    for path in Path(checker.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            match node:
                case (
                    ast.Call(
                        func=ast.Name(
                            "Violation" | "at_event" | "at_visit" | "on_leg" | "at_start" | "at_end"
                        ),
                        args=[ast.Constant(rule), *_],
                    )
                    | ast.AnnAssign(target=ast.Name("rule"), value=ast.Constant(rule))
                ):
                    yield rule
                case ast.Call(func=ast.Name("Connection"), args=[*_, ast.Constant(rule), _]) if (
                    rule
                ):
                    yield rule


def rules_on_page(page):
    table = page.read_text(encoding="utf-8").partition("## Rules")[2].partition("\n## ")[0]
    firsts = (row.split("|")[0] for row in table.split("\n|"))
    return {rule for cell in firsts for rule in re.findall(r"`(\w+)`", cell)}


def test_every_rule_of_the_checker_has_a_case_and_is_in_the_manual():
    listed = rules_on_page(FORMAT_PAGE)
    usual = {*CASES, *(case[0] for case in ONLY_AGAIN)}
    of_service = {case.rule for case in BROKEN.values()}

    assert {*rules_in_source(), *_CAUSES} == listed
    assert usual | of_service == listed
