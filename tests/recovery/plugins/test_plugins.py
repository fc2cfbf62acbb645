"""A domain from outside needs only an entry point."""

import json
import subprocess
import sys
from pathlib import Path

from tests.lines import install, recover

PLUGIN = '''
import json
from recovery import Verdict, Violation
from recovery.plugins import Domain, Instance, Method

class Ferries(Instance):
    """One ferry, which cannot leave before the time in its file."""
    format, name = "ferry", "crossing"

    def __init__(self, path):
        self.domain, self.inputs, self.ready = DOMAIN, [path], int(path.read_text())

    def check(self, plan):
        if plan["leaves"] < self.ready:
            return Verdict([Violation("early", "It leaves too early.")])
        return Verdict(breakdown={"delay": plan["leaves"]})

    def encode(self, plan): return {"leaves": plan}
    def annotate(self, plan, verdict): return plan, [], {}
    def default_output(self): return "crossing.plan"
    def outputs(self, output): return [output]
    def contents(self, plan): return [json.dumps(plan).encode()]

def honest(instance, run):
    run.offer(instance.ready + 5, instance.ready + 5)
    run.offer(instance.ready, 0)

def cheating(instance, run):
    run.offer(instance.ready + 5, instance.ready + 5)
    run.offer(0, 0)

def hasty(instance, run):
    run.offer(0, 0)

def is_ferry(path):
    return getattr(path, "suffix", "") == ".ferry"

METHODS = [Method(n, n, ("ferry",), f"ferries:{n}") for n in ("honest", "cheating", "hasty")]
DOMAIN = Domain("ferry", "Ferries.", is_ferry, is_ferry, "ferries:Ferries", METHODS, "ferries", 1)
'''


def solve_ferry(folder, method):
    (folder / "ferries.py").write_text(PLUGIN)
    install(folder, {"ferry": "ferries:DOMAIN"})
    (folder / "late.ferry").write_text("20")
    return json.loads(
        recover("ferry", "late.ferry", "--method", method, "--json", cwd=folder).stdout
    )


def test_a_plugin_gets_a_command_that_reports_the_checkers_cost(tmp_path):
    assert solve_ferry(tmp_path, "honest")["cost"] == 20
    assert json.loads((tmp_path / "crossing.plan").read_text()) == {"leaves": 20}


def test_a_plan_that_fails_its_checker_is_never_written(tmp_path, refusals):
    answer = solve_ferry(tmp_path, "cheating")

    assert "The checker refused a plan" in answer["notes"][0]
    assert json.loads((tmp_path / "crossing.plan").read_text()) == {"leaves": 25}
    assert refusals() == [f"{answer['notes'][0]} (method cheating, on crossing)"]


def test_a_refused_plan_fails_a_test_that_does_not_look_for_it(tmp_path):
    (tmp_path / "test_careless.py").write_text(
        "from tests.recovery.plugins.test_plugins import solve_ferry\n"
        "def test_careless(tmp_path): solve_ferry(tmp_path, 'hasty')"
    )

    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-p", "tests.conftest", tmp_path],
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )

    assert "1 failed" in done.stdout
    assert "It leaves too early. (method hasty, on crossing)" in done.stdout
