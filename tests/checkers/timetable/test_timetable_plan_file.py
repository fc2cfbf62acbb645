"""A malformed plan is refused with its place and its fix."""

import contextlib
import copy
import json

import pytest

from checkers.timetable import check, read_timetable
from recovery.text.document import Document
from recovery.text.errors import InputError
from tests.checkers import services
from tests.checkers.timetables import judge, line, plan_for, stopper

INSTANCE = line(stopper())
TRAIN = ("trains", 0)
CALL = (*TRAIN, "calls", 1)


def plan_with(place, value):
    plan = parent = plan_for(INSTANCE)
    for step in place[:-1]:
        parent = parent[step]
    parent[place[-1]] = copy.deepcopy(value)
    return plan


def refusal(plan):
    with pytest.raises(InputError) as caught:
        judge(INSTANCE, plan)
    return caught.value


def places_in(value, place=()):
    if isinstance(value, dict | list):
        for step in value if isinstance(value, dict) else range(len(value)):
            yield (*place, step)
            yield from places_in(value[step], (*place, step))


@pytest.mark.parametrize(
    ("place", "value", "field", "fix"),
    [
        (("format",), "plan", "format", 'Write "format": "recover-timetable-plan".'),
        (("version",), 3, "version", 'Write "version": 2.'),
        (("version",), True, "version", 'Write "version": 2.'),
        (("trains",), {}, "trains", "square brackets"),
        (("train",), [], "train", 'Did you mean "trains"?'),
        (TRAIN, "T", "trains[0]", 'Write one with "name".'),
        ((*TRAIN, "name"), None, "trains[0]", '"name" is missing. Add it.'),
        ((*TRAIN, "name"), 1.5, "trains[0].name", "double quotes"),
        ((*TRAIN, "calls"), None, "trains[0]", 'or write "cancelled": true.'),
        ((*TRAIN, "cancelled"), "yes", "trains[0].cancelled", "without quotes"),
        ((*TRAIN, "cancelled"), True, "trains[0].calls", 'Remove "calls" or "cancelled".'),
        ((*TRAIN, "shunted"), True, "trains[0].shunted", 'Add "formed_by"'),
        ((*TRAIN, "own_vehicle"), "yes", "trains[0].own_vehicle", "without quotes"),
        ((*TRAIN, "like"), [], "trains[0].like", "double quotes"),
        (TRAIN, {"name": "U", "like": "T", "part_of": "T"}, "trains[0].like", "Remove one"),
        (TRAIN, {"name": "T", "vehicle": 1, "formed_by": 2}, "trains[0].vehicle", "Remove one"),
        (TRAIN, {"name": "U", "like": "T", "cancelled": True}, "trains[0].like", "Remove that"),
        ((*CALL, "skipped"), 1, "trains[0].calls[1].skipped", "without quotes"),
        ((*CALL, "platfrom"), "1", "trains[0].calls[1].platfrom", 'Did you mean "platform"?'),
        ((*CALL, "pass"), "08:10", "trains[0].calls[1].pass", 'both "arrival" and "departure"'),
        ((*CALL, "track"), True, "trains[0].calls[1].track", "double quotes"),
        ((*CALL, "arrival"), "08:61", "trains[0].calls[1].arrival", 'Write "08:05"'),
        ((*CALL, "arrival"), 29_400, "trains[0].calls[1].arrival", 'Write "08:05"'),
        ((*CALL, "arrival"), "10000:00", "trains[0].calls[1].arrival", "9999 hours"),
    ],
)
def test_a_fault_names_its_field_and_its_fix(place, value, field, fix):
    error = refusal(plan_with(place, value))

    assert error.where == f"plan.json, {field}"
    assert fix in error.problem


def test_other_files_are_not_taken_for_plans():
    assert "this is a timetable, not a plan" in refusal(INSTANCE).problem
    assert '"format" is missing' in refusal({"events": []}).problem
    assert "not an object" in refusal([]).problem


def test_a_repeated_key_is_refused_with_its_line():
    text = json.dumps(plan_for(INSTANCE), indent=1).replace('"T",', '"T", "name": "T",')

    with pytest.raises(InputError, match=r'line 6, trains\[0\].name: "name" is given twice'):
        check(read_timetable(Document("line", INSTANCE)), Document("plan", json.loads(text), text))


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (("cost",), "anything"),
        (("breakdown",), {"delay": 5}),
        (("changes",), [{"kind": "delay"}]),
        (("note",), "checked"),
        ((*TRAIN, "cancelled"), False),
        ((*TRAIN, "calls", 0, "arrival"), None),
        ((*TRAIN, "own_vehicle"), False),
        ((*TRAIN, "formed_by"), None),
        ((*CALL, "skipped"), False),
        ((*CALL, "note"), "busy"),
        ((*CALL, "platform"), 1),
        ((*CALL, "arrival"), "8:10:00"),
    ],
)
def test_what_the_format_allows_is_accepted(place, value):
    assert judge(INSTANCE, plan_with(place, value)).cost == 0


@pytest.mark.parametrize("value", [None, True, -1, 2.5, "", "00:00", [], [[]], {}, {"name": {}}])
def test_no_wrong_value_anywhere_gives_a_traceback(value):
    for place in places_in(plan_for(INSTANCE)):
        with contextlib.suppress(InputError):
            assert not judge(INSTANCE, plan_with(place, value)).valid


@pytest.mark.parametrize("value", [None, "", "Up", "Up 2", "B", "00:00"])
def test_no_wrong_value_in_a_changed_service_gives_a_traceback(value):
    """Also in the issued plan, of which only the platforms and tracks must have been checked."""
    timetable = services.railway(now="08:40", spares=[{"name": "Spare", "station": "D"}])
    empty = services.entry("Empty", "D -08:39, E 08:49-", like="Up", vehicle="Spare")
    sound = services.plan(timetable, [empty, *services.TURNED])
    judged = 0
    for place in places_in(sound):
        plan = parent = copy.deepcopy(sound)
        for step in place[:-1]:
            parent = parent[step]
        parent[place[-1]] = value
        with contextlib.suppress(InputError):
            for issued in sound, sound if place[-1] in ("platform", "track") else plan:
                rules = read_timetable(Document("line", timetable), {"issued": issued})
                judged += not check(rules, Document("plan", plan)).valid

    assert judged
