"""The benchmark data, which lies beside the repository and not in it."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2] / "shared"


def shared(*parts: str) -> Path:
    """A path under `../shared`. Without it the test is skipped, or in CI fails.

    Call it in a test or a fixture. At import it skips, or fails, the whole module.
    """
    path = ROOT.joinpath(*parts)
    if not path.exists():
        if "CI" in os.environ:
            pytest.fail(f"{path} is missing, and CI must not pass without it.", pytrace=False)
        pytest.skip(f"{path} is missing.", allow_module_level=True)
    return path
