import json
import runpy
from importlib import resources

import numba
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from recovery.kernels import heap
from tests.lines import recover


@numba.njit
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


DOUBLING = """
from recovery.kernels.jit import entry

@entry
def double(number):
    return 2 * number
"""


def flip_a_bit(content):
    """In the machine code, where the pickle around it stays well-formed."""
    place = content.index(b"\x7fELF") + 80 if b"\x7fELF" in content else len(content) // 2
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        (".nbi", lambda content: b""),
        (".nbi", lambda content: content[: len(content) // 2]),
        (".nbi", lambda content: content.replace(b".1.nbc", b"\0/.nbc")),
        (".nbc", lambda content: b""),
        (".nbc", lambda content: content[: len(content) // 2]),
        (".nbc", flip_a_bit),
    ],
)
def test_a_damaged_cache_is_compiled_again_once(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (source := tmp_path / "doubling.py").write_text(DOUBLING)

    def compilations():
        double = runpy.run_path(str(source), run_name=__name__)["double"]
        assert double(21) == 42
        return double.stats.cache_misses.total()

    assert [compilations(), compilations()] == [1, 0]
    [file] = tmp_path.rglob(f"*{suffix}")
    file.write_bytes(damage(file.read_bytes()))

    assert [compilations(), compilations()] == [1, 0]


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
