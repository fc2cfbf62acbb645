import os

import pytest
from click.testing import CliRunner

from recovery.cli.main import recover
from tests.contests import results, write_plan, write_problems

SET = '[[sets]]\nname = "s"\npaths = "problems"\n'


@pytest.fixture
def score(tmp_path, monkeypatch):
    write_problems(tmp_path, "a")
    write_plan(tmp_path / "mine" / "a.json", 10)
    monkeypatch.chdir(tmp_path)
    return lambda *options: CliRunner().invoke(recover, ["score", "-o", "out", *options])


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("seeds = [1", "cup.toml: broken TOML"),
        ("version = 2", "cup.toml, version: version 2 is newer"),
        ("", "cup.toml: there are no instances"),
        ("timelimit = 3", 'Did you mean "time_limit"?'),
        (SET + 'memory_limit = "lots"', 'sets[0].memory_limit: "lots" is not a size'),
        (SET + "time_limit = -1", "sets[0].time_limit: -1 is not allowed"),
        (SET + SET, 'sets[1]: the name "s" is taken'),
        (SET.replace("problems", "x*"), 'sets[0]: nothing matches "x*"'),
        (SET + "[[entrants]]\nname = 'x'", "entrants[0]: an entrant has one of the keys"),
        (SET + "[[entrants]]\nmethod = 'serch'", 'entrants[0]: there is no method "serch"'),
        (SET + "[[entrants]]\nmethod = 'search'\nparams.heat = -1", 'parameter "heat": -1'),
        (SET + "[[entrants]]\nplans = 'mine'\nfiles = 'x'", '"files" does not go with "plans"'),
        (SET + "[[entrants]]\nplans = 'mine'\nsets = ['t']", 'there is no set "t"'),
        (SET + "[[entrants]]\ncommand = 'a b'", 'command: "a b" is not allowed here. Write a list'),
    ],
)
def test_a_fault_in_a_contest_file_is_named_before_anything_is_written(
    score, tmp_path, text, error
):
    (tmp_path / "cup.toml").write_text(text)

    done = score("cup.toml")

    assert (done.exit_code, error in done.stderr) == (2, True), done.stderr
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        (["--program", "true {instanse} {output}"], 'Did you mean "instance"?'),
        (["--program", "true {instance}"], "has no {output}"),
        (["--program", "./gone {instance} {output}"], 'there is no program "./gone"'),
        (["--program", "true 'a"], "a quote is left open"),
        (["--plans", "gone"], '--plans: "gone" is not a folder'),
        (["--method", "auto", "--method", "auto"], 'the name "auto" is taken'),
        (["--method", "auto,search"], "repeat the flag"),
        (["--seed", "4-2"], '"4-2" is not a seed'),
        (["--points", "ten"], "not a list of points"),
        (["--jobs", "0"], "--jobs: 0 is not allowed"),
    ],
)
def test_a_fault_in_a_flag_is_named(score, options, error):
    done = score("problems", *options)

    assert (done.exit_code, error in done.stderr) == (2, True), done.stderr


def test_other_peoples_files_in_the_output_folder_are_spared(score, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "results.csv").write_text("mine")

    assert "is already there" in score("problems", "--plans", "mine").stderr
    assert (tmp_path / "out" / "results.csv").read_text() == "mine"


def test_a_run_cannot_take_plans_from_where_it_writes_its_own(score):
    score("problems", "--plans", "mine")

    assert "lies where the run writes" in score("problems", "--plans", "out/plans/mine").stderr


def test_a_file_name_that_is_not_unicode_is_scored_and_resumed(score, tmp_path):
    name = os.fsdecode(b"caf\xe9\n")
    write_problems(tmp_path, name)
    write_plan(tmp_path / "mine" / f"{name}.json", 12)
    score("problems", "--plans", "mine")

    assert "Jobs to run: 0 of 2" in score("problems", "--plans", "mine").stderr
    assert results(tmp_path, "instance", "cost")[1] == (r"caf\udce9\n", "12")


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("name;cost\na;6.600\n", 'line 2, field "cost": "6.600" could be thousands'),
        ("name;cost\na;12,000\n", "Write 12000, or 12,0000"),
        ("name,team,cost\nA,X,600\na,Y,700\n", '"A" is not an instance. Write "a".'),
    ],
)
def test_a_published_cost_is_not_misread_or_dropped(score, tmp_path, text, error):
    (tmp_path / "costs.csv").write_text(text)

    assert error in score("problems", "--plans", "mine", "--published", "costs.csv").stderr


def test_a_program_in_the_current_folder_is_found(score, tmp_path):
    (tmp_path / "solver").write_text('#!/bin/sh\ncp mine/a.json "$2"\n')
    (tmp_path / "solver").chmod(0o755)

    score("problems", "--program", "./solver {instance} {output}")

    assert results(tmp_path, "status", "cost") == [("feasible", "10")]


def test_a_folder_for_a_seed_hides_only_the_plans_that_it_replaces(score, tmp_path):
    write_plan(tmp_path / "mine" / "seed-0" / "other.json", 12)

    score("problems", "--plans", "mine")

    assert results(tmp_path, "status", "cost") == [("feasible", "10")]
