"""Each kind of entrant, and each way to fail."""

import gzip
import json
import uuid

import pytest

from tests.contests import (
    processes_with,
    program,
    results,
    score,
    table,
    write_plan,
    write_problems,
)
from tests.lines import recover

TOKEN = uuid.uuid4().hex


@pytest.fixture(scope="module")
def misbehaved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("contest")
    write_problems(folder, "a")
    acts = ("20", "crash", "cheat", "tamper", "babble", "pipe", "nothing", "gorge")
    entrants = [word for act in acts for word in program(act)]
    entrants += [*program("detach", TOKEN), *program("boast", "{progress}")]
    done = score(folder, *entrants, "--time-limit", 100, "--memory-limit", "200MB", "--jobs", 2)
    return folder, done, {row["entrant"]: row for row in table(folder / "out" / "results.csv")}


def test_each_failure_is_a_result_and_only_the_checkers_cost_counts(misbehaved):
    _, done, rows = misbehaved

    assert {name: (row["status"], row["cost"]) for name, row in rows.items()} == {
        "20": ("feasible", "20"),  # its file claims 0
        "crash": ("crash", ""),
        "cheat": ("invalid", ""),
        "tamper": ("invalid", ""),
        "babble": ("invalid", ""),
        "pipe": ("no_plan", ""),
        "nothing": ("no_plan", ""),
        "gorge": ("out_of_memory", ""),
        "detach": ("feasible", "10"),
        "boast": ("feasible", "20"),
    }
    assert rows["crash"]["message"] == "It exited with status 1. Out of ideas"
    assert done.returncode == 1


def test_logs_and_plans_are_kept_and_a_long_log_loses_only_its_middle(misbehaved):
    folder, _, rows = misbehaved
    log = (folder / "out" / rows["babble"]["log"]).read_text()

    assert log.startswith("Asked to babble")
    assert log.endswith("the end\n")
    assert len(log) < 1_300_000
    assert (
        json.loads((folder / "out" / rows["cheat"]["plan"]).read_text())["events"][1]["time"] == 3
    )
    assert '"min_duration": 10' in (folder / "problems" / "a.json").read_text()


def test_a_daemon_does_not_outlive_the_job_that_started_it(misbehaved):
    assert misbehaved[2]["detach"]["status"] == "feasible"
    assert not processes_with(TOKEN)


def test_a_programs_progress_is_cut_off_at_its_checked_cost(misbehaved):
    folder, _, rows = misbehaved
    steps = [float(step["estimate"]) for step in table(folder / "out" / "progress.csv")]

    assert steps in ([40, 20], [20])  # a busy machine may miss the first
    assert 50 < float(rows["boast"]["primal_integral"]) < 100  # half of the limit, as 10 is best
    assert rows["20"]["primal_integral"] == ""


def test_an_overrun_is_ended_with_its_children_and_its_plan_does_not_count(tmp_path):
    write_problems(tmp_path, "a")
    token = uuid.uuid4().hex

    done = score(tmp_path, *program("hang", token), "--time-limit", 1, "--grace", 0.5)

    assert results(tmp_path, "status", "cost", "score") == [("timeout", "", "0.0")]
    assert not processes_with(token)
    assert done.returncode == 3


def test_a_name_reaches_a_program_as_one_unchanged_argument(tmp_path):
    name = "-x $(touch hacked); `touch hacked` {output} 'é\""
    write_problems(tmp_path, name)

    score(tmp_path, *program("20", "{limit}", "{seed}", "{{seed}}", "{}"), "--seed", 7)

    ((log,),) = results(tmp_path, "log")
    assert (
        tmp_path / "out" / log
    ).read_text() == f"Asked to 20 for {name}.json 10 7 {{seed}} {{}}\n"
    assert not list(tmp_path.rglob("hacked"))


def test_plans_and_published_costs_are_ranked_together(tmp_path):
    write_problems(tmp_path, "a", "b")
    write_plan(tmp_path / "mine" / "a.plan.json", 10)
    write_plan(tmp_path / "mine" / "b_solution.json", 40)
    write_plan(tmp_path / "yours" / "a.json", 30)
    costs = ["instance,team,cost", "a,Ann,20", "b,Ann,20", "b,Bo,40", "z,Cy,1"]
    (tmp_path / "teams.csv").write_text("\n".join(costs))
    entrants = ["--plans", "mine", "--plans", "you=yours", "--published", "teams.csv"]

    done = score(tmp_path, *entrants, "--best-known", "teams.csv", "--json")

    # a: 10, 30 and 20 score 1, 0 and 1/2, and Bo did not enter. Points: 4, 2 and 3.
    # b: the missing plan costs 80, so 40 scores 2/3. Mine and Bo share 3 + 2 points.
    board = [
        (s["entrant"], s["score"], s["points"]) for s in json.loads(done.stdout)["leaderboard"]
    ]
    assert board == [
        ("mine", 0.833333, 6.5),
        ("Ann", 0.75, 7),
        ("Bo", 0.333333, 2.5),
        ("you", 0, 2),
    ]
    assert results(tmp_path, "entrant", "beats_best_known").count(("mine", "True")) == 1
    kept = tmp_path / "out" / "records" / "a" / "10" / "a.plan.json"
    assert kept.read_bytes() == (tmp_path / "mine" / "a.plan.json").read_bytes()

    score(tmp_path, *entrants, "--rank-by", "points")
    assert table(tmp_path / "out" / "leaderboard.csv")[0]["entrant"] == "Ann"
    assert kept.exists()


def test_a_compressed_plan_is_judged_and_kept_as_it_is(tmp_path):
    write_problems(tmp_path, "a")
    write_plan(tmp_path / "plain.json", 12)
    packed = gzip.compress((tmp_path / "plain.json").read_bytes())
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "a.json.gz").write_bytes(packed)

    score(tmp_path, "--plans", "mine")

    ((cost, plan),) = results(tmp_path, "cost", "plan")
    assert (cost, (tmp_path / "out" / plan).read_bytes()) == ("12", packed)


@pytest.mark.slow
def test_a_contest_file_mixes_rail_and_air_with_limits_for_each_set(tmp_path):
    recover("examples", tmp_path / "contest", cwd=tmp_path)
    (tmp_path / "contest" / "cup.toml").write_text(
        """
        iterations = 0
        [[sets]]
        name = "rail"
        paths = ["single-*.json"]
        iterations = 2000
        [[sets]]
        name = "air"
        paths = "small-roadef"
        memory_limit = "3 GB"
        [[entrants]]
        method = "right-shift"
        [[entrants]]
        method = "auto"
        params = { guided = 0 }
        """
    )

    done = recover("score", "contest/cup.toml", "-o", "out", cwd=tmp_path)

    found = results(tmp_path, "set", "entrant", "status", "score")
    assert found == [
        ("rail", "right-shift", "feasible", "0.0"),
        ("rail", "auto,guided=0", "optimal", "1.0"),
        ("air", "right-shift", "feasible", "1.0"),
        ("air", "auto,guided=0", "not_entered", "0.0"),
    ]
    assert results(tmp_path, "cost")[:2] == [("6480",), ("3600",)]
    sets = json.loads((tmp_path / "out" / "run.json").read_text())["sets"]
    assert [(one["iterations"], one["memory_limit"]) for one in sets] == [(2000, None), (0, 3000)]
    assert done.returncode == 0
