"""A plan that the checker refuses is a bug in a method, so it fails the test in which it came.

The product logs each such plan. Every process of the tests appends that log to one file.
"""

import os
import runpy
import sys
import tempfile
from pathlib import Path

import pytest

START_UP = Path(__file__).parent / "refusals"


def pytest_configure(config):
    handle, log = tempfile.mkstemp(prefix="refusals-")
    os.close(handle)
    config.add_cleanup(Path(log).unlink)
    os.environ["REFUSALS_LOG"] = log
    os.environ["COLUMNS"] = "1000"  # so that a test finds a sentence on one line
    paths = filter(None, [str(START_UP), os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    sys.path.append(str(START_UP))  # from which a scoring job gets its PYTHONPATH
    runpy.run_path(str(START_UP / "sitecustomize.py"))


def take_refusals():
    log = Path(os.environ["REFUSALS_LOG"])
    lines = log.read_text(encoding="utf-8").splitlines()
    log.write_text("")
    return list(dict.fromkeys(lines))


@pytest.fixture
def refusals():
    """For a test that has a plan refused on purpose. It gives those so far, and excuses them."""
    return take_refusals


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    finally:
        if refused := take_refusals():
            pytest.fail("\n".join(refused), pytrace=False)


pytest_runtest_teardown = pytest_runtest_call
