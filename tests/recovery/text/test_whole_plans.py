"""A plan is wholly old or wholly new, or it is refused as damaged."""

import os
import shutil
import signal
import threading
from functools import cache
from importlib import resources
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from recovery.text import whole
from tests.contests import results


class Case(NamedTuple):
    domain: str
    example: str
    output: str
    incident: dict
    now: str

    @property
    def source(self):
        return Path(str(resources.files(f"instances.{self.domain}"))) / self.example


RAIL = Case(
    "rail", "single-track.json", "single-track.plan.json", {"delay": "Local@Alder=9min"}, "24:02"
)
AIR = Case("air", "own-schedule", "own-schedule.plan", {"ground": "X-RCD,15:00-23:00"}, "11:00")
ROADEF = Case("air", "small-roadef", "small-roadef", {"cancel": "60"}, "11:00")
each_case = pytest.mark.parametrize("case", [RAIL, AIR, ROADEF], ids=lambda c: c.output)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    CliRunner().invoke(recover, ["examples", "."])


def plans(case):
    """An old and a new result, which differ in every file."""
    return [_solved(case.source, flags) for flags in ((), tuple(case.incident.items()))]


@cache
def _solved(source, flags):
    return recovery.solve(recovery.read(source, incidents=dict(flags)), method="right-shift")


def contents(paths):
    return [path.read_bytes() if path.exists() else None for path in paths]


def write_until_killed(result, output, renames):
    """Whether it finished. The child gets a SIGKILL in place of any further rename."""
    files = dict(zip(*result_files(result, output), strict=True))
    if child := os.fork():
        return os.waitpid(child, 0)[1] == 0
    done, rename = count(), os.replace
    os.replace = lambda *paths: (
        rename(*paths) if next(done) < renames else os.kill(os.getpid(), signal.SIGKILL)
    )
    try:
        result._instance.contents = lambda _: files.values()  # polars hangs after a fork
        result.write(output)
    finally:
        os._exit(0)


def result_files(result, output):
    return result._instance.outputs(Path(output)), result._instance.contents(result.plan)


@pytest.mark.slow
@each_case
@pytest.mark.parametrize("before", ["a plan", "only the first files", "nothing"])
def test_a_kill_at_any_step_leaves_the_old_plan_or_the_new_or_a_refusal(case, before):
    old, new = plans(case)
    instance, (paths, new_files) = recovery.read(case.example), result_files(new, case.output)
    states = []
    for renames in range(2 * len(paths) + 1):
        old.write(case.output)
        for path in paths[
            {"a plan": len(paths), "only the first files": 2, "nothing": 0}[before] :
        ]:
            path.unlink()
        old_files = contents(paths)

        has_finished = write_until_killed(new, case.output, renames)

        found = contents(paths)
        states.append("old" if found == old_files else "new" if found == new_files else "damaged")
        assert has_finished == (states[-1] == "new")
        if states[-1] == "damaged":
            with pytest.raises(recovery.InputError, match="this plan is damaged"):
                recovery.check(instance, case.output)
            tables = {*found} - {whole.PLACEHOLDER.encode()}
            assert tables <= {*old_files} or tables <= {*new_files}
    assert states == ["old", *["damaged"] * (2 * len(paths) - 1), "new"]


@each_case
def test_every_command_refuses_a_damaged_plan_and_a_new_run_mends_it(case):
    old, new = plans(case)
    old.write("sound")
    paths = old.write(case.output)
    write_until_killed(new, case.output, len(paths) + 2)
    instance, plan = case.example, case.output
    solve = [case.domain, instance, "--method", "right-shift"]

    for words in (
        ["check", instance, plan],
        ["explain", instance, plan],
        ["report", instance, plan, "-o", "page.html"],
        ["compare", instance, "sound", plan],
        ["check", instance, "sound", "--start-from", plan, "--now", case.now],
        [*solve, "--start-from", plan, "-o", "next"],
        [*solve, "--start-from", plan, "--now", case.now, "-o", "next"],
    ):
        done = CliRunner().invoke(recover, words)
        assert (done.exit_code, f"{plan}: this plan is damaged" in done.stderr) == (2, True), words

    assert CliRunner().invoke(recover, [*solve, "-o", plan]).exit_code == 0
    assert recovery.check(instance, plan).cost == old.cost


@pytest.mark.parametrize("case", [RAIL, AIR])
def test_a_damaged_plan_gets_no_score(case, tmp_path):
    old, new = plans(case)
    old.write(output := f"mine/{case.output}")
    write_until_killed(new, output, 1)

    CliRunner().invoke(recover, ["score", case.example, "--plans", "mine", "-o", "out"])

    [(cost, message)] = results(tmp_path, "cost", "message")
    assert not cost
    assert "this plan is damaged" in message


def test_a_damaged_plan_is_refused_as_texts_and_in_a_zip():
    old, new = plans(AIR)
    paths = old.write("plan")
    write_until_killed(new, "plan", 1)

    with pytest.raises(recovery.InputError, match="this plan is damaged"):
        recovery.check(AIR.example, {path.name: path.read_text() for path in paths})
    with pytest.raises(recovery.InputError, match="plan_flights"):
        recovery.check(AIR.example, shutil.make_archive("plan", "zip", "plan"))


@pytest.mark.parametrize("case", [RAIL, AIR])
def test_a_second_writer_waits_for_the_first(case, monkeypatch):
    first, second = plans(case)
    paths, second_files = result_files(second, case.output)
    rival = threading.Thread(target=second.write, args=[case.output])
    rename, done, is_waiting = os.replace, count(), threading.Event()

    def rename_with_a_rival(*paths_of_rename):
        if next(done) == len(paths) + 1:  # one of the first writer's files has arrived
            rival.start()
            while rival.is_alive() and not is_waiting.wait(0.01):
                pass
        rename(*paths_of_rename)

    monkeypatch.setattr(os, "replace", rename_with_a_rival)
    monkeypatch.setattr(whole.time, "sleep", lambda _: is_waiting.set())

    first.write(case.output)
    rival.join()

    assert contents(paths) == second_files


def test_a_plan_that_is_replaced_between_two_of_its_files_is_not_read(monkeypatch):
    old, new = plans(AIR)
    old.write("plan")
    usual = Path.open

    def open_after_a_new_plan(path, *arguments, **options):
        if path.name == "incidents.json":
            new.write("plan")
        return usual(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_after_a_new_plan)

    with pytest.raises(recovery.InputError, match="replaced while it was read"):
        recovery.read(AIR.example, incidents={"now": AIR.now}, issued="plan")


def test_a_table_that_is_saved_again_or_edited_by_hand_gets_a_verdict():
    result, _ = plans(AIR)
    flights, *_ = result.write("plan")
    heading, first, *rows = flights.read_text().replace(",", ";").splitlines()

    flights.write_text("\r\n".join([heading, first, *rows]), encoding="utf-8-sig")
    assert recovery.check(AIR.example, "plan").cost == result.cost

    flights.write_text("\n".join([heading, *rows]))
    assert recovery.check(AIR.example, "plan").violations
