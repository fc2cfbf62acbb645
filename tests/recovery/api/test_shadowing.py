"""A user's own files that have the names of our packages. `.ci/try-install` tries a wheel."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import recovery

HOME = str(Path(recovery.__file__).parents[1])
THEIRS = "raise SystemExit('The user\\'s file has run.')"


def python(folder, *words, path=()):
    env = os.environ | {"PYTHONPATH": os.pathsep.join([*path, HOME])}
    command = [sys.executable, *words]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, timeout=300)


def put(folder, *files):
    for file in files:
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).write_text(THEIRS)


@pytest.mark.parametrize("file", ["domains.py", "checkers/__init__.py"])
def test_a_script_is_told_which_file_to_rename(tmp_path, file):
    put(tmp_path, file)

    done = python(tmp_path, "-c", "import recovery")

    assert f"{tmp_path / file.removesuffix('/__init__.py')} hides the package" in done.stderr
    assert "Rename it" in done.stderr


def test_instances_and_plain_folders_hide_nothing(tmp_path):
    put(tmp_path, "instances/__init__.py", "domains/notes.py", "checkers/notes.py")

    done = python(tmp_path, "-c", "import recovery; recovery.read(recovery.examples('new')[-1])")

    assert done.returncode == 0, done.stderr


def test_the_command_passes_them_over(tmp_path):
    put(tmp_path, "domains.py", "instances.py", "other/checkers.py")
    example = Path(HOME, "instances/rail/valley-line.json")

    done = python(tmp_path, "-m", "recovery", "validate", example, path=[str(tmp_path / "other")])

    assert "has no faults" in done.stdout, done.stderr


def test_importing_loads_nothing_more(tmp_path):
    ours = "[m for m in sys.modules if m.startswith(('recovery', 'domains', 'numpy', 'polars'))]"

    done = python(tmp_path, "-c", f"import sys, recovery; print(*sorted({ours}))")

    assert done.stdout.split() == ["recovery", "recovery.shadowing"]
