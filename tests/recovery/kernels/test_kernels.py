import json
from importlib import resources

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery.kernels import heap
from recovery.kernels.jit import entry
from tests.lines import recover


@entry
def heap_order(queue, keys, order):
    for position, key in enumerate(keys):
        heap.push(queue, key, position)
    for position in range(len(keys)):
        order[position] = heap.pop(queue)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(-20, 20)))
def test_the_heap_sorts(keys):
    order = np.zeros(len(keys), np.int64)

    heap_order(heap.new_heap(len(keys), np.int64), np.array(keys, np.int64), order)

    assert [keys[position] for position in order] == sorted(keys)
    assert sorted(order) == list(range(len(keys)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("domain", "example"), [("rail", "single-track.json"), ("air", "own-schedule")]
)
def test_uncompiled_kernels_find_the_same_plan(tmp_path, monkeypatch, domain, example):
    instance = resources.files(f"instances.{domain}") / example
    options = "--method", "search", "--iterations", 40, "--workers", 1, "--json"
    compiled = json.loads(recover(domain, instance, *options, cwd=tmp_path).stdout)
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")

    done = recover(domain, instance, *options, cwd=tmp_path)

    assert json.loads(done.stdout)["breakdown"] == compiled["breakdown"] != {}
    assert "Warning" not in done.stderr
