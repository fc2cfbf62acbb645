"""A kernel is compiled once, and again only if it has changed or its file is damaged."""

import importlib
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from recovery.kernels.compiling import compilation_off
from recovery.solving.clock import Clock

SOURCES = {
    "cached_prices": "PRICE = 2",
    "cached_inner": """
from cached_prices import PRICE
from recovery.kernels.jit import kernel

@kernel
def priced(number):
    return PRICE * number
""",
    "cached_outer": """
import cached_inner
from recovery.kernels.jit import entry

@entry
def cost(numbers):
    return cached_inner.priced(numbers[0])
""",
}


@pytest.fixture(autouse=True)
def _sources(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, text in SOURCES.items():
        (tmp_path / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)


def imported_anew():
    cost = importlib.import_module("cached_outer").cost
    for name in SOURCES:
        del sys.modules[name]
    return cost


def call(cost=None, dtype=np.int64):
    """The cost of 21, and whether that took a compilation."""
    with compilation_off(clock := Clock()):
        return (cost or imported_anew())(np.array([21], dtype)), clock.compile_seconds > 0


def test_each_type_of_argument_is_compiled_once():
    assert [call(), call()] == [(42, True), (42, False)]
    assert [call(dtype=np.int8), call(dtype=np.int8)] == [(42, True), (42, False)]


@pytest.mark.parametrize(
    ("name", "old", "new", "cost"), [("prices", "2", "3", 63), ("inner", "E *", "E +", 23)]
)
def test_a_change_in_another_file_is_seen(tmp_path, name, old, new, cost):
    earlier = imported_anew()
    (tmp_path / f"cached_{name}.py").write_text(SOURCES[f"cached_{name}"].replace(old, new))

    # A process that began before the change compiles what it has imported.
    assert [call(earlier), call()] == [(42, True), (cost, True)]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:200] + bytes([content[200] ^ 1]) + content[201:],
    ],
)
def test_a_damaged_file_is_compiled_again_once(tmp_path, damage):
    call()
    [file] = tmp_path.glob("cache/*/*")
    file.write_bytes(damage(file.read_bytes()))

    assert [call(), call()] == [(42, True), (42, False)]


def test_without_a_cache_each_process_compiles(tmp_path):
    (tmp_path / "cache").touch()

    assert [call(), call()] == [(42, True), (42, True)]


def test_of_many_threads_one_compiles():
    with ThreadPoolExecutor(4) as pool:
        calls = list(pool.map(call, [imported_anew()] * 4))

    assert sorted(calls) == [(42, False)] * 3 + [(42, True)]
