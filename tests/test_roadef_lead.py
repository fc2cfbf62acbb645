"""The tool that says what a ROADEF plan owes to refunds and to started hours."""

import runpy
from pathlib import Path

import recovery
from tests.airlines import TODAY, airline

TOOL = Path(__file__).parents[1] / "tools" / "roadef-lead"


def test_it_counts_only_the_cancellations_that_a_plan_chooses(tmp_path):
    # Three empty flights of 90 minutes are refunded as two hours each. One of them is imposed.
    files = airline(
        "1 AAA BBB 12:00 13:30 a",
        "2 BBB AAA 15:00 16:30 a",
        "3 AAA BBB 12:00 13:30 b",
        alt_flights=[f"3 {TODAY} -1"],
    )
    (instance := tmp_path / "instance").mkdir()
    for name, text in files.items():
        (instance / name).write_text(text)
    recovery.solve(instance, iterations=2000, workers=1).write(tmp_path / "plan")

    figures = runpy.run_path(str(TOOL))["figures_of"](instance, tmp_path / "plan", 0)

    assert (figures.cost, figures.cancelled, figures.created) == (-6000, 2, 0)
    assert (figures.refunds, figures.rounding) == (4000, 1000)
