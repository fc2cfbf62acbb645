import subprocess
import sys
from random import Random

import pytest

import recovery
from tests.checkers.elizabeth import test_elizabeth_rules as rules
from tests.checkers.elizabeth.test_elizabeth_entrant import COSTS
from tests.little_line import NOW, WAY, planned, write
from tests.shared_data import shared


def solved(folder, iterations=2000, **options):
    return recovery.solve(folder, iterations=iterations, workers=1, **options)


def recover(*words):
    done = subprocess.run(
        [sys.executable, "-m", "recovery", *map(str, words)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_no_incident_no_change(tmp_path):
    result = solved(write(tmp_path))

    assert (result.cost, result.lower_bound) == (0, None)
    made = {name: list(map(list, calls)) for name, calls in result.plan["courses"].items()}
    assert made == planned()["courses"]


def test_the_train_in_front_is_held_to_close_a_gap(tmp_path):
    # E2 leaves 200 s late and gains 30 s on each run: 110 s late at WCHAPXR, and 80 s at EAST.
    # That is a gap of 410 s behind E1, unless E1 is held by 110 s.
    result = solved(write(tmp_path, LATE_DEPARTURE=("E2", 200)))

    assert result.cost == 0
    assert result.plan["courses"]["E1"][3].arrival == NOW + 420 + 110


def test_a_hold_stops_short_of_a_delay_that_is_paid(tmp_path):
    # E2 is 480 s late at EAST, and reaches WCHAPXR at 1230. E1 can be there at 629 and still be
    # only 179 s late at EAST: a gap of 601 s. W2 leaves 270 s late, at 1770, and is at PADTLL at
    # 2100, so W1 is held until 1800. W2 is 150 s late at WEST.
    result = solved(write(tmp_path, LATE_DEPARTURE=("E2", 600)))

    assert result.breakdown == {"skipped_stop": 0, "delay": 1000, "frequency": 301 * 2.5}


def test_a_slow_stop_is_skipped_where_that_is_cheaper(tmp_path):
    # Each of the four courses would be 30 min late or more, and skipping MID costs 35 x 10.
    result = solved(write(tmp_path, STATION_EXTENDED_DWELL=("MID", NOW, NOW + 9000, 2000)))

    assert result.cost == 4 * 350
    assert result.counts["trains"]["skipping_stops"] == 4


def test_a_slow_link_is_waited_out(tmp_path):
    # E2 enters at 300, and not at 500: it is at PADTLL at 590, 170 s late, and not at 1300.
    result = solved(
        write(tmp_path, EXTENDED_RUN_TIME=("WEST", "PADTLL", NOW + 95, NOW + 500, 1000))
    )

    assert result.cost == 0
    assert result.plan["courses"]["E2"][1].arrival == NOW + 590


def _random_incident(rng):
    """E1 has come some way, at any pace, and each kind of forecast may be in force."""
    realized, time, events = [], NOW + rng.randrange(300), rng.randrange(1, 9)
    for place, node in enumerate(WAY):
        times = []
        for is_made in (place > 0, place < 4):
            times.append(time if is_made and events > 0 else "")
            time, events = time + rng.randrange(200) * is_made, events - is_made
        realized.append(("E1", place + 1, node, *times, ""))
    start, link = NOW + rng.randrange(-200, 1500), rng.randrange(4)
    period = start, start + rng.randrange(1, 1500), rng.randrange(900)
    forecasts = {
        "LATE_DEPARTURE": (rng.choice(["E2", "W1", "X1"]), rng.randrange(900)),
        "TRAIN_EXTENDED_DWELL": (
            rng.choice(["E1", "W2"]),
            rng.choice(WAY[1:4]),
            rng.randrange(900),
        ),
        "STATION_EXTENDED_DWELL": (rng.choice(WAY), *period),
        "EXTENDED_RUN_TIME": (*WAY[link : link + 2][:: rng.choice([1, -1])], *period),
    }
    return {"realized": realized} | {k: v for k, v in forecasts.items() if rng.random() < 0.6}


@pytest.mark.parametrize("seed", range(12))
def test_the_search_prices_a_plan_as_the_checker_does(seed, tmp_path):
    result = solved(write(tmp_path, **_random_incident(Random(seed))), 500)

    assert result.cost == pytest.approx(result.progress[-1][1], abs=0.02)
    assert result.cost <= result.first_plan_cost


@pytest.mark.parametrize("edit", [edit for edit, incident in rules.JUST_VALID if not incident])
def test_anyone_s_plan_is_explained_and_can_be_started_from(edit, tmp_path):
    edit(*(plan := planned()).values())
    instance = recovery.read(folder := write(tmp_path))

    assessment = instance.assess(plan)

    assert sum(change.cost for change in assessment.changes) == assessment.verdict.cost
    explanation = instance.explain(plan)
    assert {*explanation.causes, *explanation.on_time} >= planned()["courses"].keys()
    assert solved(folder, 100, start_from=plan).cost == 0


def test_the_commands(tmp_path):
    folder, plan = write(tmp_path, LATE_DEPARTURE=("E2", 600)), tmp_path / "a_SCHEDULE.csv"
    quick = "--iterations", 500, "--workers", 1

    recover("rail", folder, "-o", plan, *quick)
    recover("score", folder.parent, "-o", tmp_path / "scores", *quick)
    recover("report", folder, plan, "-o", tmp_path / "a.html")

    assert (tmp_path / "a_ROLLING_STOCK_DUTY.csv").exists()
    assert "1,752.5" in recover("check", folder, plan)
    [scored] = (tmp_path / "scores" / "plans").rglob("monday.plan")
    assert "1,752.5" in recover("check", folder, scored)
    assert "evens the gaps" in recover("explain", folder, plan)


def test_other_methods_refuse_it(tmp_path):
    with pytest.raises(recovery.InputError, match="does not take the elizabeth format"):
        solved(write(tmp_path), method="milp")


@pytest.mark.slow
@pytest.mark.parametrize("name", COSTS)
def test_the_entrant_is_beaten(name):
    assert solved(shared("ras2022", "incidents", name), 8000).cost < 0.85 * sum(COSTS[name][1:])
