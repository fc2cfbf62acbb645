from pathlib import Path

import pytest

from recovery.jobs.machine import source_hash


@pytest.mark.parametrize(
    "edited",
    [
        "recovery/solving/run.py",
        "checkers/displib/rules.py",
        "domains/rail/engine/router.py",
        "domains/rail/sapi/models/orders.json",
    ],
)
def test_the_hash_changes_with_all_that_a_result_depends_on(monkeypatch, edited):
    before, read = source_hash("rail"), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b" " * path.match(edited))

    assert source_hash.__wrapped__("rail") != before
