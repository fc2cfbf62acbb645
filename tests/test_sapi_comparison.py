"""The tool that compares SAPI with a radius, and its model of trains."""

import json
import runpy
import subprocess
import sys
from itertools import compress
from pathlib import Path

import numpy as np
import pytest

import recovery
from domains.rail.model.timetable.instance import Timed
from domains.rail.problem.journeys import as_planned
from tests.lines import late, line, metro, train
from tests.programs import new_run

TOOLS = Path(__file__).parents[1] / "tools"
MODEL = runpy.run_path(str(TOOLS / "train_model.py"))


def events_of(data):
    instance = recovery.read(data)
    return instance, MODEL["Trains"](instance, new_run(instance))


def seconds(events, predictor):
    values = np.round(60 * np.sinh(events.predictors()[predictor]))
    return dict(zip((own.name for own in events.trains), values, strict=True))


def test_a_late_train_pushes_those_behind_and_only_overlaps_the_one_ahead():
    # T50 leaves a section 240 + 420 s after it was to enter, and the headway adds 180 s.
    # T51 was to enter 300 s after it, and T54 1,200 s. T49 leaves 60 s before it was to enter.
    _, events = events_of(metro(120, incidents=[late("T50", "A", "7min")]))

    push, overlap = seconds(events, "push"), seconds(events, "overlap")

    assert [push[name] for name in ("T49", "T51", "T54")] == [-MODEL["FAR"], 540, -360]
    assert [overlap[name] for name in ("T49", "T51", "T54")] == [120, 540, -360]


def test_a_train_is_placed_against_the_first_delay():
    # The first delay is at the start of T50, and the trains follow each other every 300 s.
    _, events = events_of(metro(120, incidents=[late("T50", "A", "7min")]))

    starts = seconds(events, "starts_into")

    assert [starts[name] for name in ("T49", "T50", "T51", "T54")] == [0, 0, 300, 1200]


def test_a_vehicle_hands_on_its_delay_less_the_slack_of_each_turn_round():
    # Each turn-round has 10 minutes, and needs 4.
    ways = {"out": "A 08:00, B 08:10", "back": "B 08:20, A 08:30", "again": "A 08:40, B 08:50"}
    turns = [
        {"from": a, "to": b, "min_time": "4min"} for a, b in [("out", "back"), ("back", "again")]
    ]
    trains = (train(*own) for own in ways.items())
    _, events = events_of(line(*trains, turn_rounds=turns, incidents=[late("out", "A", "10min")]))

    assert seconds(events, "vehicle_delay") == {"out": 600, "back": 240, "again": -120}


def test_trains_that_have_finished_or_run_much_later_make_no_event():
    # T47 arrives at 10:07. T50 is expected at 10:29, and T77 is the last to start within two hours.
    _, events = events_of(metro(120, incidents=[late("T50", "A", "7min")], now="10:08"))

    assert [own.name for own in events.trains] == [f"T{n}" for n in range(48, 78)]


def test_a_train_is_affected_if_it_is_changed_or_a_changed_one_comes_near():
    instance, events = events_of(metro(120, incidents=[late("T50", "A", "1min")]))
    moved = instance.timetable.named["T50"]
    visits = [
        own._replace(arrival=own.arrival + 60, departure=own.departure + 60)
        for own in as_planned(moved)
    ]
    plan = Timed(instance.timetable, instance.completed({moved: visits}))
    names = [own.name for own in events.trains]

    assert [*compress(names, events.changed(plan))] == ["T50"]
    assert [*compress(names, events.affected(plan))] == ["T49", "T50", "T51"]


@pytest.mark.slow
def test_the_tool_fits_a_model_and_compares_every_way(tmp_path):
    for name, count in ("fitted", 12), ("unseen", 100):
        (tmp_path / f"{name}.json").write_text(json.dumps(metro(count)))
    options = "unseen.json", "--fit", "fitted.json", "--samples", "1", "--time-limit", "0.5"

    done = subprocess.run(
        [sys.executable, TOOLS / "sapi-against-radius", *options],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )

    ways = [row.split(" | ")[1] for row in done.stdout.splitlines()[-4:]]
    assert ways == ["Radius, 15 min", "Radius, 5 min", "The model", "Everything"]
