"""The airline checker against the costs of the challenge's own program, on its recorded cases."""

import json
import lzma

import pytest

import recovery
from checkers.roadef import INSTANCE_FILES, SOLUTION_FILES
from tests.shared_data import shared

RECORDED = lzma.decompress((shared("roadef2009") / "golden" / "micro.jsonl.xz").read_bytes())
BY_LINE_ORDER = 215
"""The case whose official cost depends on the order of its lines."""
VALID = [
    case
    for case in map(json.loads, RECORDED.splitlines())
    if case["feasible"] and case["id"] != BY_LINE_ORDER
]


@pytest.mark.parametrize("case", VALID, ids=lambda case: str(case["id"]))
def test_valid_case_keeps_its_official_cost_once_there_is_news(case):
    files, solution = (
        {n: case["files"][n] for n in own} for own in (INSTANCE_FILES, SOLUTION_FILES)
    )
    window = next(line for line in files["config.csv"].splitlines() if not line.startswith("%"))

    verdict = recovery.read(files, incidents={"now": window.split()[1]}).check(solution)

    assert verdict.cost == pytest.approx(float(case["cost"]["total"]), abs=0.001)
