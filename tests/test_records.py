"""Each kept plan is valid, and costs less than the best that has been published."""

import csv
from pathlib import Path

import pytest

import recovery
from tests.shared_data import shared

RECORDS = sorted((Path(__file__).parents[1] / "records" / "displib").iterdir())


@pytest.mark.parametrize("plan", RECORDS, ids=lambda plan: plan.name)
def test_a_record_beats_the_best_known_cost(plan):
    with shared("displib/best_known_2026.csv").open() as table:
        best = {row["name"]: int(row["best_known_objective"]) for row in csv.DictReader(table)}

    verdict = recovery.check(shared("displib/problems", plan.name), plan)

    assert verdict.valid
    assert verdict.cost < best[plan.name.removesuffix(".json.xz")]
