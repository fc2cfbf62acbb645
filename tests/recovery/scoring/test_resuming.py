import json
import signal
import subprocess
import zipfile

import pytest

from tests.contests import (
    processes_with,
    program,
    results,
    score,
    wait_until,
    write_plan,
    write_problems,
)
from tests.lines import command


@pytest.fixture
def counting(tmp_path):
    """The entrant's options, and a function that gives the instances it has been started on."""
    write_problems(tmp_path, "a", "b", "c")
    tally = tmp_path / "tally" / "starts0"
    tally.parent.mkdir()

    def starts():
        return tally.read_text().replace(".json\n", "") if tally.exists() else ""

    return [*program("count", f"{tally.parent}/starts{{seed}}"), "--time-limit", 200], starts


@pytest.mark.slow
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_killed_run_leaves_no_process_and_repeats_no_finished_job(tmp_path, counting, how):
    options, starts = counting
    (hold := tmp_path / "tally" / "starts0.hold").touch()
    with subprocess.Popen(command("score", "problems", "-o", "out", *options), cwd=tmp_path) as run:
        wait_until(lambda: starts() == "ab" and list((tmp_path / "out" / "jobs").glob("*.zip")))
        assert "another scoring run is writing here" in score(tmp_path, *options).stderr
        assert processes_with(str(hold.with_suffix("")))
        run.send_signal(how)
    wait_until(lambda: not processes_with(str(hold.with_suffix(""))), 30)
    hold.unlink()

    done = score(tmp_path, *options)

    assert starts() == "abbc"
    assert results(tmp_path, "instance", "cost") == [("a", "20"), ("b", "20"), ("c", "20")]
    assert done.returncode == 0


@pytest.mark.slow
def test_only_what_changed_runs_again_and_the_earlier_jobs_are_not_lost(tmp_path, counting):
    options, starts = counting
    score(tmp_path, *options)
    with (tmp_path / "problems" / "b.json").open("a") as file:
        file.write("\n")

    assert "last run: instance. Jobs that run again: 1." in score(tmp_path, *options).stderr
    assert "last run: time_limit." in score(tmp_path, *options, "--time-limit", 9).stderr
    assert "Jobs to run: 0 of 3" in score(tmp_path, *options).stderr
    assert starts() == "abc" + "b" + "abc"

    with (tmp_path / "entrant.py").open("a") as file:
        file.write("# a new build")
    assert "last run: file entrant.py" in score(tmp_path, *options).stderr


def test_a_damaged_job_runs_again_and_a_deleted_plan_comes_back(tmp_path, counting):
    options, starts = counting
    score(tmp_path, *options)
    damaged, *_ = (tmp_path / "out" / "jobs").glob("*.zip")
    damaged.write_bytes(damaged.read_bytes()[:100])
    for plan in (plans := list((tmp_path / "out" / "plans").rglob("*.json"))):
        plan.unlink()

    score(tmp_path, *options)

    assert len(starts()) == 4
    assert [plan.exists() for plan in plans] == [True] * 3


def test_a_plan_that_other_code_judged_is_judged_again_but_not_made_again(tmp_path, counting):
    options, starts = counting
    score(tmp_path, *options)
    for job in (tmp_path / "out" / "jobs").glob("*.zip"):
        with zipfile.ZipFile(job) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        record = json.loads(members["job.json"])
        del record["judged_by"]
        record["version"], record["result"]["cost"] = 1, 7
        with zipfile.ZipFile(job, "w") as archive:
            for name, content in (members | {"job.json": json.dumps(record)}).items():
                archive.writestr(name, content)

    score(tmp_path, *options)

    assert starts() == "abc"
    assert results(tmp_path, "cost") == [("20",)] * 3


def test_a_failure_is_final_until_the_user_asks_to_retry(tmp_path):
    write_problems(tmp_path, "a")
    options = [*program("crash"), *program("20")]
    score(tmp_path, *options)

    assert "Jobs to run: 0 of 2" in score(tmp_path, *options).stderr
    assert "Jobs to run: 1 of 2" in score(tmp_path, *options, "--retry").stderr


def test_a_plan_that_is_withdrawn_no_longer_shows(tmp_path):
    write_problems(tmp_path, "a")
    write_plan(tmp_path / "mine" / "a.json", 10)
    score(tmp_path, "--plans", "mine")
    (tmp_path / "mine" / "a.json").unlink()

    score(tmp_path, "--plans", "mine")

    assert results(tmp_path, "status") == [("no_plan",)]
    assert not list((tmp_path / "out" / "plans").rglob("*.json"))


def test_a_job_from_a_newer_release_is_refused(tmp_path):
    write_problems(tmp_path, "a")
    score(tmp_path, *program("20"))
    with zipfile.ZipFile(tmp_path / "out" / "jobs" / "new.zip", "w") as archive:
        archive.writestr("job.json", '{"version": 3}')

    assert "version 3 is newer" in score(tmp_path, *program("20")).stderr
