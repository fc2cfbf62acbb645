"""Python can do what each command does, and the manual's examples run."""

import inspect
import json
import re
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

import recovery
from domains import air, rail
from recovery.cli.main import recover
from tests.lines import EXAMPLES, example, line, train

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/python-api.md").read_text()
FUNCTIONS = {
    **dict.fromkeys(("rail", "air"), recovery.solve),
    **{name: getattr(recovery, name) for name in ("check", "explain", "compare", "validate")},
    **{name: getattr(recovery, name) for name in ("convert", "score", "methods", "examples")},
    **{"report": recovery.html_report, "compile": recovery.compile_kernels},
    **{"import gtfs": rail.import_gtfs, "import bts": air.import_bts},
    **{"sapi train": recovery.train_sapi, "sapi evaluate": recovery.evaluate_sapi},
    **dict.fromkeys(("generate rail", "generate air"), recovery.generate),
    **{f"runs {name}": own for name, own in vars(recovery.Runs).items() if name[0] != "_"},
    "serve": recovery.serve,
}
RENAMED = {"--param": "params", "--for": "actor"}
ELSEWHERE = {
    *("help", "json", "output", "report", "trip_updates"),  # ways to write what a function returns
    *("objective", "start_from", "encoding"),  # for `read`, like the incidents
    *(flag.replace("-", "_") for domain in (rail, air) for flag in domain.DOMAIN.incidents),
}


def commands(group, words=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        if isinstance(command := group.get_command(context, name), click.Group):
            yield from commands(command, (*words, name))
        else:
            yield " ".join([*words, name]), command.get_params(context)


def run(*words):
    done = CliRunner().invoke(recover, list(map(str, words)))
    assert done.exit_code == 0, done.output
    return done.stdout


def test_every_option_of_every_command_is_a_keyword():
    found = dict(commands(recover))

    assert found.keys() == FUNCTIONS.keys()
    for name, parameters in found.items():
        keywords = {*inspect.signature(FUNCTIONS[name]).parameters, *ELSEWHERE}
        flags = (own.opts[-1] for own in parameters if isinstance(own, click.Option))
        options = {RENAMED.get(flag, flag[2:].replace("-", "_")) for flag in flags}
        assert (
            options <= keywords | ({"db"} if name.startswith("runs") else set())
            or "sizes" in keywords
        ), name


def test_the_page_has_every_public_name():
    for name in *recovery.__all__, *dir(rail), *dir(air):
        assert re.search(rf"[`.]{name}\b", PAGE), name


@pytest.mark.slow
def test_the_pages_examples_run(tmp_path):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", PAGE, re.MULTILINE | re.DOTALL)
    script = tmp_path / "script.py"
    script.write_text("\n".join(text for language, text in blocks if language == "python"))

    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    assert all(text in done.stdout for language, text in blocks if language == "text"), done.stdout


def test_explaining_and_comparing_agree_with_the_commands(tmp_path):
    day = EXAMPLES / "valley-line.json"
    a, b = (
        recovery.solve(day, method=method, iterations=200, workers=1).write(tmp_path / method)[0]
        for method in ("right-shift", "search")
    )

    briefing, comparison = recovery.explain(day, b, "r101"), recovery.compare(day, a, b)

    assert briefing.causes == json.loads(run("explain", day, b, "r101", "--json"))["causes"]
    assert {order.who for order in briefing.orders} == {"R 101"}
    signalled = recovery.explain(day, b, actor="Signal").orders
    assert {order.actor for order in signalled} == {"signallers"}
    answer = json.loads(run("compare", day, a, b, "--json"))
    assert comparison.frames.differences["cost"].to_list() == [
        own["cost"] for own in answer["differences"]
    ]


def test_generated_data_converts_and_validates(tmp_path):
    data = recovery.generate("air", preset="small", seed=3, disruption="delay")
    run("generate", "air", "--preset=small", "--seed=3", "--disruption=delay", "-o", tmp_path / "a")

    (book,), _ = recovery.convert(data, tmp_path / "a.xlsx")

    assert data == {file.name: file.read_text() for file in (tmp_path / "a").iterdir()}
    assert recovery.validate(book).valid
    assert len(recovery.validate(book, incidents=[air.Cancel("X"), air.Ground("Y")]).faults) == 2


def test_a_report_replaces_only_a_page(tmp_path):
    result = recovery.solve(day := example("single-track"), workers=1)
    plan, *_ = result.write(tmp_path / "plan.json")

    assert recovery.html_report(day, result, output=tmp_path / "a.html").startswith("<!")
    with pytest.raises(recovery.InputError, match="this is not a page"):
        recovery.html_report(day, result, output=plan)


def test_runs_of_data_in_memory_are_kept_whole(tmp_path):
    db, day = tmp_path / "runs.db", recovery.read(line(train("1", "A 08:00, B 08:10")))
    demand = rail.Demand(b"origin,destination,hour,journeys\nA,B,7,5")
    busy = recovery.read(day, incidents=[demand])
    late = recovery.read(busy, incidents=[rail.Delay("1", "A", timedelta(minutes=5))])
    first = recovery.solve(late, workers=1, db=db)
    lifted = recovery.read(day, issued=first, now="07:00", lift=first.incidents[1])
    second = recovery.solve(lifted, workers=1, db=db)

    runs = recovery.Runs(db)

    assert runs.list().select("run", "cost").rows() == [(2, second.cost), (1, first.cost)]
    assert runs.show(first.run).frames.timetable.equals(first.frames.timetable)
    assert runs.compare(1, 2).total.difference == second.cost - first.cost < 0
    assert json.loads(run("check", *runs.export(2, tmp_path / "2").check, "--json"))["valid"]
    runs.delete(1)
    assert runs.list()["run"].to_list() == [2]


@pytest.mark.slow
def test_a_contest_and_a_model(tmp_path):
    day = EXAMPLES / "valley-line.json"

    scores = recovery.score(day, tmp_path / "scores", method="right-shift", seed=range(2))
    model = recovery.train_sapi(day, tmp_path / "model.json", samples=3, iterations=300, workers=1)
    judged = recovery.evaluate_sapi(
        day, sapi_model=tmp_path / "model.json", samples=1, iterations=300, workers=1
    )

    cost = recovery.solve(day, method="right-shift").cost
    assert scores.results.select("seed", "cost").rows() == [(0, cost), (1, cost)]
    assert model.terms["predictor"][0] == "intercept"
    assert judged.instances["events"][-1] == judged.calibration["events"].sum() > 0
