"""`recover compile` leaves nothing for a later run to compile."""

import ast
import json
import shutil
from importlib import resources
from pathlib import Path

import pytest

from tests.lines import recover

ROOT = Path(__file__).parents[3]
RUNS = {
    "rail": [("blocked-line.json",), ("displib-loop.json",), ("small-junction.json",)],
    "air": [("small-roadef",), ("own-schedule", "--method", "right-shift")],
}


def entries_of(domain):
    return [
        ".".join([*path.relative_to(ROOT).with_suffix("").parts, node.name])
        for path in (ROOT / "domains" / domain).rglob("*.py")
        if "@entry" in (text := path.read_text())
        for node in ast.parse(text).body
        if "entry" in map(ast.unparse, getattr(node, "decorator_list", ()))
    ]


def kept(folder):
    return {file.name: file.stat().st_mtime_ns for file in folder.glob("kernels-*/*")}


@pytest.mark.slow
@pytest.mark.parametrize("domain", RUNS)
def test_every_entry_is_compiled_and_the_cache_can_be_moved(tmp_path, monkeypatch, domain):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "built"))

    assert recover("compile", domain, cwd=tmp_path).returncode == 0

    files = kept(moved := Path(shutil.move(tmp_path / "built", tmp_path / "moved")))
    compiled = sorted(name.partition("-")[0] for name in files)
    assert compiled == sorted(entries_of(domain)) != [], f"See domains/{domain}/rehearsal.py."
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(moved))
    for example, *options in RUNS[domain]:
        instance = resources.files(f"instances.{domain}") / example
        done = recover(domain, instance, *options, "--iterations", 3000, "--json", cwd=tmp_path)
        assert json.loads(done.stdout)["compile_seconds"] == 0
    assert kept(moved) == files


@pytest.mark.parametrize(
    ("domain", "variable", "message"),
    [
        ("rial", "NUMBA_CACHE_DIR", 'there is no domain "rial"'),
        ("rail", "NUMBA_CACHE_DIR", "Set NUMBA_CACHE_DIR to a folder that may be written to."),
        ("rail", "NUMBA_DISABLE_JIT", "compiling is turned off"),
    ],
)
def test_it_says_why_it_cannot_compile(tmp_path, monkeypatch, domain, variable, message):
    (tmp_path / "1").touch()
    monkeypatch.setenv(variable, "1")

    done = recover("compile", domain, cwd=tmp_path)

    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
