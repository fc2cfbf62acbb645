import hashlib
import json
from html.parser import HTMLParser

import polars
import pytest

from recovery.text.writing import csv_table
from tests.contests import results, score, write_plan, write_problems

FORMULA, MARKUP = "=1+2", "</script><img src=x onerror=alert(1)> | *a*"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("contest")
    write_problems(folder, FORMULA)
    for seed, cost in enumerate((10, 30)):
        write_plan(folder / "mine" / f"seed-{seed}" / f"{FORMULA}.json", cost)
    (folder / "teams.csv").write_text(f"instance,team,cost\n{FORMULA},{MARKUP},25")
    score(folder, "--plans", "mine", "--published", "teams.csv", "--seed", "0-1")
    return folder / "out"


def test_a_formula_is_text_in_the_csv_and_unchanged_in_parquet(out):
    parquet = polars.read_parquet(out / "results.parquet")

    assert set(results(out.parent, "instance")) == {("'=1+2",)}
    assert parquet["instance"].to_list() == [FORMULA] * 4
    assert parquet["cost"].to_list() == [10, 25, 30, 25]
    assert parquet["valid"].to_list() == [True, None, True, None]
    assert polars.read_parquet(out / "leaderboard.parquet")["rank"].to_list() == [1, 1]


def test_signed_numbers_and_times_are_no_formulas():
    cells = ["-1.5", "-00:05", -3, "-", "-1+2", " @x", "+A1", "\t=1"]

    written = csv_table(["cell"], [[cell] for cell in cells]).decode().splitlines()

    assert written[1:] == ["-1.5", "-00:05", "-3", "-", "'-1+2", "' @x", "'+A1", "'\t=1"]


def test_the_markdown_has_a_papers_table(out):
    text = (out / "leaderboard.md").read_text()

    assert "| =1+2 |  | **20 ± 14.14** | 25 |" in text
    assert r"\</script\>\<img src=x onerror=alert(1)\> \| \*a\*" in text


def test_the_page_shows_markup_as_text_and_loads_nothing(out):
    tags, texts, parser = [], [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = texts.append

    parser.feed((out / "leaderboard.html").read_text())

    assert MARKUP in texts
    assert [tag for tag, _ in tags].count("script") == 4
    assert not [tag for tag, attributes in tags if attributes.keys() & {"src", "href"}]
    data = json.loads(next(text for text in texts if text.startswith('{"')))
    assert data["costProfiles"] == [[[1, 0.5], [1.2, 1]], [[1, 0.5], [2.5, 1]]]


def test_the_run_records_what_it_ran_on(out):
    run = json.loads((out / "run.json").read_text())
    instance = (out.parent / "problems" / f"{FORMULA}.json").read_bytes()

    assert run["sets"][0]["instances"][0]["sha256"] == hashlib.sha256(instance).hexdigest()
    assert run["seeds"] == [0, 1]
    assert run["judge"]["versions"]["polars"] == polars.__version__
