"""A limit that the first plan uses up."""

from pathlib import Path

import pytest

import recovery
from recovery.solving.run import NO_SEARCH

EXAMPLES = Path(__file__).parents[2] / "instances"


@pytest.mark.parametrize("example", ["rail/valley-line.json", "air/small-airline"])
def test_a_plan_that_had_no_search_says_so(example):
    hurried = recovery.solve(EXAMPLES / example, time_limit=0.001, alternatives=1)
    assert (hurried.status, hurried.stopped_by, hurried.iterations) == ("feasible", "time_limit", 0)
    assert NO_SEARCH in hurried.notes
    assert "Only 0 of 1 alternatives were found. More time may find more." in hurried.notes
    assert NO_SEARCH not in recovery.solve(EXAMPLES / example, iterations=10).notes
