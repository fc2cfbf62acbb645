import json
import random

import pytest

import recovery
from domains.rail.generator import generate
from domains.rail.generator_options import GENERATOR
from tests.lines import recover


def any_size(seed):
    rng = random.Random(seed)
    return {
        "stations": rng.choice([2, 3, 4, 7, 15]),
        "branches": rng.choice([0, 1, 3, 100]),
        "spacing_km": rng.choice([1, 6, 30]),
        "speed_kmh": rng.choice([60, 140, 320]),
        "double_track": rng.choice([0, 0.5, 1]),
        "two_way": rng.choice([0, 0.5, 1]),
        "trains": rng.choice([2, 3, 9, 24]),
        "hours": rng.choice([1, 4, 30]),
        "calls": rng.choice([2, 5, 20]),
        "reserve": rng.choice([0, 0.05, 0.5]),
        "connections": rng.choice([0, 1]),
        "turn_rounds": rng.choice([0, 1]),
        "incidents": rng.choice([1, 5]),
    }


def preset(name, seed, *disruptions):
    return generate(seed, *disruptions, **GENERATOR.presets[name])


def as_planned(timetable):
    def visit(call):
        kept = ("station", "arrival", "departure", "platform", "track")
        passing = dict.fromkeys(("arrival", "departure"), call["pass"]) if "pass" in call else {}
        return {key: call[key] for key in kept if key in call} | passing

    trains = [
        {"name": train["name"], "calls": list(map(visit, train["calls"]))}
        for train in timetable["trains"]
    ]
    return {"format": "recover-timetable-plan", "version": 1, "trains": trains}


def shifted(timetable):
    return recovery.solve(timetable, method="right-shift", workers=1)


@pytest.mark.parametrize("seed", range(20))
def test_without_incidents_the_original_timetable_is_valid_and_free(seed):
    timetable = generate(seed, (), **any_size(seed))
    verdict = recovery.check(timetable, as_planned(timetable))

    assert (verdict.violations, verdict.cost) == ((), 0)


@pytest.mark.parametrize("seed", range(20))
def test_the_planned_order_survives_every_kind_of_incident(seed):
    result = shifted(generate(seed, GENERATOR.disruptions, **any_size(seed)))

    assert result.cost > 0
    assert not result.notes  # A note would say that right-shift had to leave the planned order.


@pytest.mark.parametrize("kind", GENERATOR.disruptions)
def test_each_kind_alone_spoils_the_timetable_and_changes_nothing_else(kind):
    timetable = generate(1, [kind])

    assert {incident["type"] for incident in timetable["incidents"]} == {kind}
    assert timetable | {"incidents": []} == generate(1, ())
    assert not recovery.check(timetable, as_planned(timetable)).valid


@pytest.mark.parametrize(
    ("name", "trains", "stations", "events", "most_late"),
    [("france", 67, 43, 3424, 2), ("chile", 140, 49, 1378, 4)],
)
def test_a_preset_has_the_size_of_the_thesis(name, trains, stations, events, most_late):
    timetable = preset(name, 0)
    stays = sum(2 * len(train["calls"]) - 1 for train in timetable["trains"])

    assert (len(timetable["trains"]), len(timetable["stations"])) == (trains, stations)
    assert stays == pytest.approx(events, rel=0.05)
    assert {incident["type"] for incident in timetable["incidents"]} == {"late"}
    assert len(timetable["incidents"]) <= most_late
    assert timetable["connections"] and timetable["turn_rounds"]
    assert "Generated data" in timetable["note"]
    assert recovery.check(timetable | {"incidents": []}, as_planned(timetable)).cost == 0


@pytest.mark.parametrize("name", GENERATOR.presets)
def test_right_shift_is_far_dearer_than_the_search(name):
    instance = recovery.read(preset(name, 0))
    searched = recovery.solve(instance, method="search", iterations=500, workers=1)

    assert shifted(instance).cost > 1.2 * searched.cost


def test_now_is_not_before_the_first_train():
    # Here the first train is the late one. An earlier `now` drew the warning about midnight.
    assert not recovery.read(generate(49, **any_size(49))).notes


def test_another_seed_gives_another_railway():
    assert generate(3) == generate(3)
    assert generate(3)["trains"] != generate(4)["trains"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stations": 1}, "--stations: 1 is not allowed"),
        ({"min_delay": 40}, "--min-delay: 40 is more than --max-delay"),
        ({"disruptions": ["lat"]}, 'Did you mean "late"'),
    ],
)
def test_a_bad_option_is_an_input_error(options, message):
    with pytest.raises(recovery.InputError, match=message):
        generate(0, **options)


def test_the_command_writes_one_file_and_never_over_another(tmp_path):
    command = ("generate", "rail", "-o", "line.json", "--preset", "chile", "--trains", "9")

    assert recover(*command, cwd=tmp_path).returncode == 0
    refused = recover(*command, "--seed", "1", cwd=tmp_path)

    assert refused.returncode == 2
    assert "already there, with other content" in refused.stderr
    written = json.loads((tmp_path / "line.json").read_text())
    assert written == generate(0, **GENERATOR.presets["chile"] | {"trains": 9})


def test_the_same_command_may_be_repeated_on_a_compressed_file(tmp_path):
    for _ in range(2):
        assert recover("generate", "rail", "-o", "line.json.gz", cwd=tmp_path).returncode == 0
