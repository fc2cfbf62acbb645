"""Bad timetables get an error with the place and the fix, and good ones match the schema."""

import copy
import json
import re
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import recovery
from domains.rail.formats.timetable.schema import json_schema
from tests.brute_force.timetable import random_instance
from tests.lines import example, late, line, train

REMOVED = object()
VALLEY = example("valley-line")


def edited(place, value):
    data = parent = copy.deepcopy(VALLEY)
    for step in place[:-1]:
        parent = parent[step]
    if value is REMOVED:
        del parent[place[-1]]
    else:
        parent[place[-1]] = value
    return data


FAULTS = [
    ("version", 3, "Upgrade recover"),
    ("trians", [], 'Did you mean "trains"?'),
    ("costs", "cheap", '"stability"'),
    ("defaults.separation", 0, 'Write "1s" or more'),
    ("stations[1].name", "Northgate", "used twice"),
    ("stations[0].platforms", 10**9, "Write 1 to 1000"),
    ("sections[0].to", "Milford", 'Did you mean "Millford"?'),
    ("sections[0].headway", 120, "with its unit"),
    ("trains[0].priority", -1, "Write 0"),
    ("trains[0].calls[1].station", "Cedar Falls", "no section joins"),
    ("trains[0].calls[1].arival", "22:57", 'Did you mean "arrival"?'),
    ("trains[0].calls[1].arrival", "22:61", "not a clock time"),
    ("trains[0].calls[1].arrival", "99999:00", "too large"),
    ("trains[0].calls[1].departure", "00:03", 'write "24:03"'),
    ("trains[0].calls[1].platform", "through", 'Use one of "1", "2"'),
    ("trains[0].calls[1].max_run", "1min", "less than the least run"),
    ("trains[0].calls[2].track", "up", 'Use one of "down"'),
    ("trains[0].calls[0].min_run", "1min", "Remove it"),
    ("connections[0].to", "S21", 'Did you mean "S 21"?'),
    ("incidents[0].type", "brakedown", 'Did you mean "breakdown"?'),
    ("incidents[2].until", "00:05", 'write "24:05"'),
    ("incidents[3].platforms[0]", "9", "no platform"),
]


@pytest.mark.parametrize(("field", "value", "fix"), FAULTS)
def test_an_error_names_the_file_the_line_the_field_and_the_fix(tmp_path, field, value, fix):
    place = [int(step) if step.isdigit() else step for step in re.findall(r"\w+", field)]
    path = tmp_path / "line.json"
    path.write_text(json.dumps(edited(place, value), indent=1))

    with pytest.raises(recovery.InputError) as raised:
        recovery.read(path)

    source, where, named = raised.value.where.split(", ")
    assert (source, named) == (str(path), field)
    assert json.dumps(value) in path.read_text().splitlines()[int(where.split()[1]) - 1]
    assert fix in raised.value.problem


def test_a_cycle_of_turn_rounds_is_refused():
    back = {"from": "R 104", "to": "R 101", "min_time": "1min", "shunted": True}

    with pytest.raises(recovery.InputError, match=r"turn_rounds\[3\].*cycle"):
        recovery.read(VALLEY | {"turn_rounds": [*VALLEY["turn_rounds"], back]})


def places(value, place=()):
    members = value.items() if isinstance(value, dict) else enumerate(value)
    for step, member in members:
        yield (*place, step)
        if isinstance(member, dict | list):
            yield from places(member, (*place, step))


ODD_VALUES = [REMOVED, None, True, 0, 2, -1, 1e300, 10**400, "", "1", "Brook", "R 101", "\ud800"]
ODD_VALUES += ["00:00", "9999:59", "9999h", [], [[]], ["1", "1"], {}, {"name": "1"}]


@pytest.mark.slow
@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(places(VALLEY))), st.sampled_from(ODD_VALUES))
def test_any_one_edit_gives_an_input_error_or_a_true_answer(place, value):
    data = edited(place, value)
    try:
        result = recovery.solve(data, iterations=50, workers=1)
    except recovery.InputError as error:
        assert error.problem.endswith((".", "?"))
    else:
        assert result.status == "infeasible" or recovery.check(data, result.plan).valid


def test_the_shipped_schema_is_current():
    assert example("timetable.schema") == json_schema()


def test_the_schema_takes_good_timetables_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json_schema())

    for data in [VALLEY, example("single-track"), *map(random_instance, range(40))]:
        validator.validate(data)
    assert not validator.is_valid(edited(("trains", 0, "calls", 1, "arival"), "22:57"))


def test_the_manual_shows_the_shipped_example_and_a_valid_plan_for_it():
    manual = (Path(__file__).parents[4] / "docs" / "timetable-format.md").read_text()
    instance, *_, plan = map(json.loads, re.findall(r"```json\n(.*?)```", manual, re.DOTALL))

    assert instance == example("single-track")
    assert recovery.check(instance, plan).cost == 3600


def test_a_turn_round_that_leaves_before_it_arrives_is_refused():
    trains = train("1", "A 23:40, B 23:52"), train("2", "B 00:05, A 00:17")

    with pytest.raises(recovery.InputError, match=r'time runs backwards.*"24:05"'):
        recovery.read(line(*trains, turn_rounds=[{"from": "1", "to": "2", "min_time": 0}]))


@pytest.mark.parametrize(("now", "doubts"), [("00:10", 1), ("22:00", 0)])
def test_a_time_that_seems_meant_for_after_midnight_gets_a_note(now, doubts):
    notes = recovery.solve(example("single-track") | {"now": now}, iterations=0).notes

    assert sum('write "24:10"' in note for note in notes) == len(notes) == doubts


def test_an_overflow_is_blamed_on_the_instance():
    with pytest.raises(recovery.InputError, match=r"incidents\[0\].delay"):
        recovery.read(line(train("1", "A 08:00, B 08:10"), incidents=[late("1", "A", "9999h")]))
    closed = {"type": "closed_track", "between": ["A", "B"], "until": "9999:59"}
    with pytest.raises(recovery.InputError, match="instance: its times overflow"):
        recovery.solve(line(train("1", "A 08:00, B 08:10"), incidents=[closed]))


def test_an_accent_matches_in_both_its_forms(tmp_path):
    written = json.dumps(example("single-track")).replace("Brook", "To\u0308lz", 1)
    (tmp_path / "line.json").write_text(written.replace("Brook", "T\u00f6lz"), encoding="utf-8")

    assert recovery.solve(tmp_path / "line.json", iterations=500).cost == 3600
