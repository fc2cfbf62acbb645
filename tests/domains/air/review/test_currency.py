"""Costs are shown with their currency."""

import json

import pytest
from click.testing import CliRunner

from recovery.cli.main import recover
from tests.airlines import write
from tests.checkers.airline.days import plan, schedule


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(schedule(settings={"currency": "CHF"}), tmp_path / "day")
    write(plan(), tmp_path / "same")
    write(plan("F4 AAA CCC 14:10 15:10 c"), tmp_path / "late")
    return lambda text: CliRunner().invoke(recover, text.split(), catch_exceptions=False).stdout


def test_a_check_and_a_comparison_name_the_currency(run):
    # Ten minutes at 20.
    assert "valid and costs 200 CHF." in run("check day late")
    assert "A is cheaper by 200 CHF." in run("compare day same late")
    for command in "check day late", "compare day same late":
        assert json.loads(run(f"{command} --json"))["currency"] == "CHF"


@pytest.mark.slow
def test_a_solve_and_its_page_name_the_currency(run, tmp_path):
    solve = "air day --method right-shift --delay F4=10min -o out"

    assert "costs 200 CHF." in run(f"{solve} --report page.html")
    assert "<strong>200 CHF</strong>" in (tmp_path / "page.html").read_text()
    assert json.loads(run(f"{solve} --json"))["currency"] == "CHF"


@pytest.mark.slow
def test_the_list_of_runs_names_the_currency(run):
    run("air day --method right-shift --delay F4=10min -o out --db runs.db")
    assert "200 CHF" in run("runs list --db runs.db")
