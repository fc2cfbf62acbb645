"""The time limit and an interrupt end a run in every phase, even one that hangs."""

import json
import math
import os
import signal
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest

import recovery
from recovery import annealing
from recovery.solving import driver
from recovery.solving.clock import Clock, OutOfTime
from recovery.solving.deadline import checkpoint, in_time
from recovery.solving.planning import make_plans
from recovery.solving.run import NO_SEARCH, Encoded, NoPlan
from recovery.solving.settings import Settings
from tests.stalls import NEVER, hanging, hurried

EXAMPLES = Path(__file__).parents[3] / "instances"
LINE, AIRLINE = EXAMPLES / "rail/single-track.json", EXAMPLES / "air/small-roadef"
BRIEF = Settings(method="search", iterations=300, workers=1)


@pytest.fixture(params=["time_limit", "interrupt"])
def ending(request):
    """A clock, what ends its time, and what a result then says that it was stopped by."""
    clock = Clock()
    expire = partial(setattr, clock, "deadline", -NEVER)
    return clock, expire if request.param == "time_limit" else clock.interrupt, request.param


@pytest.fixture(autouse=True)
def little_overtime(monkeypatch):
    monkeypatch.setattr(driver, "METHOD_OVERTIME", 0)


@pytest.fixture(scope="module")
def plans():
    """A dear plan for the line, and a cheap one."""
    return recovery.solve(LINE, method="right-shift"), recovery.solve(LINE, iterations=300)


def offer(run, *results):
    for result in results:
        run.offer(Encoded(result.plan), result.cost)


@pytest.mark.parametrize("example", ["rail/valley-line.json", "air/small-roadef"])
def test_a_plan_that_had_no_search_says_so(example):
    result = hurried(EXAMPLES / example, alternatives=1)
    assert (result.status, result.stopped_by, result.iterations) == ("feasible", "time_limit", 0)
    assert NO_SEARCH in result.notes
    assert "Only 0 of 1 alternatives were found. More time may find more." in result.notes
    assert NO_SEARCH not in recovery.solve(EXAMPLES / example, iterations=10).notes


@pytest.mark.parametrize(
    ("path", "step"),
    [(LINE, "without_pins"), (LINE, "original"), (LINE, "check"), (AIRLINE, "encode")],
)
def test_a_step_that_hangs_before_the_first_plan_is_given_up(path, step, ending, monkeypatch):
    (clock, end, stopped_by), instance = ending, recovery.read(path)
    with hanging(end) as hang:
        monkeypatch.setattr(instance, step, hang)
        result = make_plans(instance, BRIEF, clock)

    assert (result.status, result.plan, result.stopped_by) == ("unknown", None, stopped_by)
    assert ("Allow more time" in result.reason) == (stopped_by == "time_limit")


def test_the_time_limit_is_the_deadline_of_the_first_plan():
    with hanging(lambda: None) as hang:
        result = make_plans(recovery.read(LINE), Settings(0.2), Clock(), stand_in=hang)

    assert (result.status, result.stopped_by) == ("unknown", "time_limit")


def test_the_best_plan_of_a_method_that_hangs_is_checked_and_kept(plans, ending, monkeypatch):
    clock, end, stopped_by = ending
    monkeypatch.setattr(driver, "CHECK_OVERTIME", math.inf)
    with hanging(end) as hang:

        def method(run):
            offer(run, *plans)
            hang()

        result = make_plans(recovery.read(LINE), BRIEF, clock, stand_in=method)

    assert (result.cost, result.stopped_by) == (plans[1].cost, stopped_by)
    assert result.first_plan_cost == plans[0].cost > plans[1].cost


def test_if_the_last_check_hangs_the_plan_before_stands(plans, ending, monkeypatch):
    (clock, end, _), instance = ending, recovery.read(LINE)
    monkeypatch.setattr(driver, "CHECK_OVERTIME", 0)
    with hanging(end) as hang:

        def method(run):
            offer(run, *plans)
            instance.check = hang

        result = make_plans(instance, BRIEF, clock, stand_in=method)

    assert (result.status, result.cost) == ("feasible", plans[0].cost)


def test_alternatives_that_hang_do_not_cost_the_plan(plans, monkeypatch):
    clock, instance = Clock(), recovery.read(LINE)
    with hanging(partial(setattr, clock, "deadline", -NEVER)) as hang:
        monkeypatch.setattr(instance, "reversals", lambda _: iter(hang, None))
        result = make_plans(instance, Settings(iterations=300, alternatives=1), clock)

    assert (result.cost, result.alternatives) == (plans[1].cost, [])


def test_a_method_that_finds_no_plan_as_the_time_ends_asks_for_more():
    def method(run):
        run.clock.limit = 0
        raise NoPlan("No way was found for Local.", ("Local",), proven=False)

    result = make_plans(recovery.read(LINE), BRIEF, Clock(), stand_in=method)

    assert result.reason == "No way was found for Local. Allow more time."
    assert (result.stopped_by, result.clash) == ("time_limit", ("Local",))


def test_a_slow_check_is_made_along_the_way_if_an_interrupt_cannot_wait(monkeypatch):
    monkeypatch.setattr(annealing, "SLOW_CHECK_SECONDS", -1)
    monkeypatch.setattr(annealing, "CHECK_SPACING", 0)
    monkeypatch.setattr(driver, "in_time", lambda _, step, __: step() if not runs[0].best else None)
    runs, clock = [], Clock()
    clock.checks_along = True

    result = make_plans(recovery.read(AIRLINE), BRIEF, clock, runs.append)  # with no last check

    assert result.cost < result.first_plan_cost


def test_work_that_was_given_up_ends_at_its_next_checkpoint():
    clock, passed = Clock(), threading.Event()
    with hanging(clock.interrupt) as hang, pytest.raises(OutOfTime):
        in_time(clock, lambda: (hang(), checkpoint(), passed.set()))

    assert not passed.is_set()


@pytest.mark.slow
@pytest.mark.parametrize("sent", [None, signal.SIGINT, signal.SIGTERM])
def test_the_command_does_not_wait_for_an_instance_that_is_slow_to_read(tmp_path, sent):
    program = f"""
import time
from recovery import __main__, plugins
plugins.Domain.read = lambda *_: print(flush=True) or time.sleep({NEVER})
__main__.main()
"""
    words = ["rail", LINE, "--json", f"--time-limit={NEVER if sent else 0.001}"]
    command = [sys.executable, "-c", program, *words]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=tmp_path) as process:
        if sent:
            process.stdout.readline()
            process.send_signal(sent)
        answer = json.load(process.stdout)

    assert (process.returncode, answer["status"]) == (3, "unknown")
    assert ("Allow more time" in answer["reason"]) == (sent is None)


def test_the_library_does_not_wait_for_an_instance_that_is_slow_to_read(monkeypatch):
    with hanging(partial(os.kill, os.getpid(), signal.SIGINT)) as hang:
        monkeypatch.setattr("recovery.api.sources.read", hang)
        result = recovery.solve(LINE)

    assert (result.status, result.stopped_by) == ("unknown", "interrupt")
