"""The manual's worked example: a plugin gets SAPI by its entry point alone."""

import json
import shutil
import tomllib
from itertools import permutations
from pathlib import Path

import pytest

from tests.lines import EXAMPLES, install, recover

PLUGIN = Path(__file__).parents[2] / "quay"
SOLVING = "--method", "sapi", "--iterations", 20


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    shutil.copytree(PLUGIN / "quay", folder / "quay")
    shutil.copy(PLUGIN / "quay" / "monday.quay", folder)
    project = tomllib.loads((PLUGIN / "pyproject.toml").read_text())["project"]
    install(folder, project["entry-points"]["recovery.domains"])
    done = recover("sapi", "train", "monday.quay", "-o", "model.json", *SOLVING, cwd=folder)
    assert "lead" in done.stdout, done.stderr
    return folder


def cost_in_order(ships):
    free = cost = 0
    for planned, stay, delay in ships:
        start = max(free, planned + delay)
        free, cost = start + stay, cost + start - planned
    return cost


@pytest.mark.slow
@pytest.mark.parametrize("strategy", ["mixed", "draw", "share", "cuts"])
def test_sapi_proves_the_optimum_of_brute_force(folder, strategy):
    lines = (folder / "monday.quay").read_text().splitlines()
    ships = [tuple(map(int, line.split())) for line in lines]
    options = "--method", "sapi", "--sapi-model", "model.json", "--param", f"strategy={strategy}"

    done = recover("quay", "monday.quay", *options, "--iterations", 200, "--json", cwd=folder)

    answer = json.loads(done.stdout)
    assert answer["first_plan_cost"] == cost_in_order(ships)
    assert answer["cost"] == min(map(cost_in_order, permutations(ships))) < cost_in_order(ships)
    assert answer["status"] == "optimal"


def test_the_model_predicts_incidents_that_it_has_not_seen(folder):
    options = "--sapi-model", "model.json", "--samples", 10, "--json"

    done = recover("sapi", "evaluate", "monday.quay", *options, *SOLVING, cwd=folder)

    answer = json.loads(done.stdout)
    assert answer["events"] == 10 * 21
    assert answer["auc"] > 0.9


def test_an_instance_of_the_fit_is_not_evaluated(folder):
    recover("sapi", "train", "monday.quay", "-o", "one.json", "--samples", 0, *SOLVING, cwd=folder)

    done = recover("sapi", "evaluate", "monday.quay", "--sapi-model", "one.json", cwd=folder)

    assert done.returncode == 2
    assert "fitted on this instance" in done.stderr


def test_training_replaces_no_other_file(folder):
    (folder / "notes.json").write_text("{}")

    done = recover("sapi", "train", "monday.quay", "-o", "notes.json", cwd=folder)

    assert "is not a SAPI model" in done.stderr
    assert (folder / "notes.json").read_text() == "{}"


def test_without_a_model_the_error_says_how_to_make_one(folder):
    assert "sapi train" in recover("quay", "monday.quay", "--method", "sapi", cwd=folder).stderr


def test_another_domain_refuses_the_model(folder):
    options = "--method", "sapi", "--sapi-model", "model.json"

    done = recover("rail", EXAMPLES / "single-track.json", *options, cwd=folder)

    assert 'this model is for "quay"' in done.stderr
