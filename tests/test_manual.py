"""The README's and the guides' commands run, and every link of the manual leads somewhere.

`.ci/run` has the two commands of the README that install.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.shared_data import shared

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def run(folder, *words):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = os.environ | {"PATH": path}
    done = subprocess.run(words, cwd=folder, env=env, capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr
    return done.stdout


def follow(page, folder):
    """Runs each `sh` and `python` block. A `text` block has parts of what the last one printed."""
    printed, blocks = "", BLOCK.findall((ROOT / page).read_text())
    for language, text in blocks:
        if language == "python":
            printed = run(folder, sys.executable, "-c", text)
        elif language == "sh" and "pip install" not in text:
            printed = run(folder, "bash", "-ec", text)
        elif language == "text":
            for line in text.splitlines():
                assert " ".join(line.split()) in " ".join(printed.split())
    assert printed


@pytest.mark.slow
def test_the_readme(tmp_path):
    shutil.make_archive(tmp_path / "caltrain", "zip", shared("gtfs/caltrain-2023"))
    shutil.copy(shared("airlines/bts-2008-01-04.csv"), tmp_path / "flights.csv")
    follow("README.md", tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "guide", ["rail-tutorial", "air-tutorial", "own-data", "a-day", "orders", "scoring"]
)
def test_a_guide(guide, tmp_path):
    follow(f"docs/{guide}.md", tmp_path)


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    linked = set()
    for page in pages:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose(page)):
            target = (page.parent / name).resolve() if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in anchors(target), (page.name, name, anchor)
            if page.name == "README.md":
                linked.add(target)
    assert {page.resolve() for page in pages if page.name != "README.md"} <= linked


def test_every_page_that_the_code_names_exists():
    packages = "recovery", "domains", "checkers", "tests"
    for source in (path for name in packages for path in (ROOT / name).rglob("*.py")):
        for page in re.findall(r"docs/[\w-]+\.md", source.read_text()):
            assert (ROOT / page).exists(), (source, page)
