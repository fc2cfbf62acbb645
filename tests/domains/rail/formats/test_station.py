"""In-station dispatching."""

import csv

import pytest

import recovery
from tests.lines import recover
from tests.shared_data import shared

# Two trains enter by "in", which each locks for 20 s. The first can only use platform "p1".
TWO_TRAINS = """% Generated data.
nb_edges = 4; e_name = ["in", "p1", "p2", "out"];
nb_trains = 2; t_name = ["A", "B"]; t_routes = [{1}, {2,3}]; t_est = [0, 5]; t_type = [pass, pass];
nb_routes = 3; r_name = ["I", "I", "II"]; r_dwell_min = [100, 0, 0]; r_dur_min = [60, 60, 60];
r_block_start = [1, 4, 7]; r_block_end = [3, 6, 9];
nb_blocks = 9;
b_edge = [1, 2, 4, 1, 2, 4, 1, 3, 4];
b_dur = [20, 31, 30, 20, 31, 30, 20, 31, 30];
b_start_offset = [0, -20, -1, 0, -20, -1, 0, -20, -1];
b_stop = [false, true, false, false, true, false, false, true, false];
"""


def station(folder, *changes, objective=None):
    text = TWO_TRAINS
    for old, new in changes:
        text = text.replace(old, new)
    (folder / "two.dzn").write_text(text)
    return recovery.read(folder / "two.dzn", objective=objective)


def plan(starts=(0, 20), routes=(1, 3), dwells=(100, 0)):
    return {"wm_start": list(starts), "wm_route": list(routes), "wm_dwell": list(dwells)}


@pytest.mark.parametrize(("objective", "cost"), [(None, 160 + 80), ("makespan", 160)])
def test_the_second_train_passes_by_the_other_platform(tmp_path, objective, cost):
    instance = station(tmp_path, objective=objective)

    assert recovery.check(instance, plan()).cost == cost
    assert recovery.solve(instance, iterations=500).cost == cost
    assert recovery.solve(instance, method="right-shift", start_from=plan()).cost == cost


@pytest.mark.parametrize(
    ("given", "rules"),
    [
        (plan(starts=(0, 19)), {"overlap"}),
        (plan(routes=(1, 2)), {"overlap"}),
        (plan(routes=(1, 1)), {"route"}),
        (plan(starts=(-1, 20)), {"start"}),
        (plan(dwells=(99, 0)), {"dwell"}),
        (plan(starts=(25, 5)), {"entry_order"}),
    ],
)
def test_each_rule_can_be_broken(tmp_path, given, rules):
    assert {v.rule for v in recovery.check(station(tmp_path), given).violations} == rules


def test_a_train_that_stays_holds_its_platform_for_good(tmp_path):
    staying = "[pass, pass]", "[dest, pass]"

    assert not recovery.check(station(tmp_path, staying), plan((0, 10**6), (1, 2))).valid
    assert recovery.solve(station(tmp_path, staying, ("{2,3}", "{2}"))).status == "infeasible"


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("[0, 5]", "[0, x]", 'line 3, t_est[2]: "x" is not allowed'),
        ("[0, 5]", "[0]", "t_est: it has 1 members. Give 2."),
        ("{2,3}", "{2,4}", "t_routes[2]"),
        ("nb_blocks = 9;", "nb_blocks = 9", "line 6: this is not a statement"),
        ("20, 31, 30];", "20, 0, 30];", "a stop that may take no time"),
        ("nb_blocks = 9;", "", '"nb_blocks" is missing'),
        ("b_stop = [false, true, false", "b_stop = [true, false, true", "has two stops"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, old, new, error):
    with pytest.raises(recovery.InputError) as raised:
        station(tmp_path, (old, new))
    assert error in str(raised.value)


def test_a_scoring_run_judges_by_the_chosen_objective(tmp_path):
    station(tmp_path)
    (tmp_path / "best.csv").write_text("instance,best_makespan,best_end_sum\nx/two.dzn,160,240\n")
    options = "--objective", "makespan", "--best-known", "best.csv", "--method", "right-shift"

    recover("score", ".", "-o", "out", *options, cwd=tmp_path)

    (row,) = csv.DictReader((tmp_path / "out" / "results.csv").read_text().splitlines())
    assert (row["cost"], float(row["ratio"])) == ("160", 1)


@pytest.mark.parametrize("objective", ["makespan", "end_sum"])
def test_the_authors_plans_and_their_small_optima_are_reproduced(objective):
    folder = shared("station")
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        instance = recovery.read(folder / "instances" / row["instance"], objective=objective)
        given = folder / "plans" / row["instance"].replace(".dzn", "-warmstart.json")

        assert recovery.check(instance, given).cost == int(row[f"plan_{objective}"])
        if int(row["trains"]) <= 6:
            result = recovery.solve(instance, iterations=4000, workers=1)
            assert result.lower_bound <= result.cost == int(row[f"best_{objective}"])
