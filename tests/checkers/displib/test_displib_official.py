"""The DISPLIB checker against the official verifier's verdicts and the published costs."""

import csv
import json

import pytest

from checkers.displib import check, read_problem
from recovery.text.document import Document
from recovery.text.errors import InputError
from tests.shared_data import shared

PROBLEMS_BY_FAMILY = {"smi": 17, "nor": 38, "swi": 4, "wab": 27}


def verdict_on(case):
    try:
        problem = read_problem(Document("problem", case["problem"]))
        verdict = check(problem, Document("solution", case["solution"]))
    except InputError as error:
        return {"feasible": False, "objective": None, "rule": error.rule, "event": None}
    first = verdict.violations[0] if verdict.violations else None
    return {
        "feasible": verdict.valid,
        "objective": verdict.cost,
        "rule": first and first.rule,
        "event": first and first.event,
    }


def test_every_edge_case_gets_the_official_verdict():
    cases = json.loads(shared("displib", "edge_cases.json").read_text())["cases"]

    assert len(cases) >= 50
    assert {c["name"]: verdict_on(c) for c in cases} == {c["name"]: c["verdict"] for c in cases}


@pytest.mark.slow
@pytest.mark.parametrize(("family", "count"), PROBLEMS_BY_FAMILY.items())
def test_best_solutions_have_their_published_cost(family, count):
    with shared("displib", "best_known.csv").open() as file:
        published = {row["name"]: int(row["best_known_objective"]) for row in csv.DictReader(file)}

    costs = {}
    for path in shared("displib", "problems").glob(f"{family}*.json.xz"):
        solution = Document.read(shared("displib", "solutions", path.name))
        verdict = check(read_problem(Document.read(path)), solution)
        costs[path.name.removesuffix(".json.xz")] = verdict.cost

    assert len(costs) == count
    assert costs == {name: published[name] for name in costs}
