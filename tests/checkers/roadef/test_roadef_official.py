"""The verdicts and costs of the challenge's own programs, on recorded cases."""

import csv
import json
import lzma
import tarfile
from functools import cache
from pathlib import PurePath

import pytest

from checkers.roadef import check, read_problem
from tests.shared_data import shared

DATA = shared("roadef2009")
GOLDEN = DATA / "golden"


def records(path):
    return list(csv.DictReader(path.read_text().splitlines()))


SOLUTIONS = records(GOLDEN / "expected.csv")
INSTANCES = records(DATA / "instances.csv")
MUTATIONS = json.loads((GOLDEN / "mutations.json").read_text())
TINY = list(map(json.loads, lzma.decompress((GOLDEN / "micro.jsonl.xz").read_bytes()).splitlines()))


@cache
def instance(name):
    return read_problem(DATA / "instances" / name)


def solution(name):
    with tarfile.open(GOLDEN / f"{name}.tar.xz") as archive:
        files = [member for member in archive if member.isfile()]
        return {PurePath(f.name).name: archive.extractfile(f).read().decode() for f in files}


def assert_official_cost(verdict, official):
    assert list(verdict.violations) == []
    labels = ("solution", "instance", "official_verdict", "total")
    terms = {term: float(value) for term, value in official.items() if term not in labels}
    terms["operating_decrease"] *= -1
    assert verdict.breakdown == pytest.approx(terms, abs=0.001)
    assert verdict.cost == pytest.approx(float(official["total"]), abs=0.001)


@pytest.mark.slow
@pytest.mark.parametrize("row", SOLUTIONS, ids=lambda row: row["solution"])
def test_valid_solution_has_the_official_cost(row):
    assert_official_cost(check(instance(row["instance"]), solution(row["solution"])), row)


@pytest.mark.slow
@pytest.mark.parametrize("mutation", MUTATIONS, ids=lambda mutation: mutation["rule"])
def test_mutation_breaks_its_rule_and_no_other(mutation):
    files = {name: text.splitlines() for name, text in solution(mutation["base"]).items()}
    for edit in sorted(mutation["edits"], key=lambda edit: -edit["line"]):
        lines, place = files[edit["file"]], edit["line"] - 1
        assert lines[place] == edit["old"]
        lines[place : place + 1] = edit["new"]

    edited = {name: "\n".join(lines) for name, lines in files.items()}
    verdict = check(instance(mutation["instance"]), edited)

    assert {violation.rule for violation in verdict.violations} == {mutation["rule"]}


@pytest.mark.parametrize("case", TINY, ids=lambda case: str(case["id"]))
def test_tiny_case(case):
    verdict = check(read_problem(case["files"]), case["files"])

    if case["feasible"]:
        assert_official_cost(verdict, case["cost"])
    else:
        named = {violation.rule for violation in verdict.violations}
        assert named
        assert named <= set(case["rules"])


@pytest.mark.slow
@pytest.mark.parametrize("row", INSTANCES, ids=lambda row: row["name"])
def test_instance_is_read_whole(row):
    problem = read_problem(DATA / "instances" / row["name"])

    sizes = {
        "aircraft": len(problem.aircraft),
        "flights": len(problem.flights),
        "airports": len(problem.airports),
        "itineraries": len(problem.itineraries),
        "passengers": sum(itinerary.passengers for itinerary in problem.itineraries.values()),
        "window_hours": (problem.end - problem.start) / 60,
    }
    assert sizes == {name: int(row[name]) for name in sizes}
