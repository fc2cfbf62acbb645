"""A plan is valid only by the rules that we model, so it must say what else the files had."""

import json
import shutil
from importlib import resources

import pytest

import recovery
from tests.browser import browser_page
from tests.inputs import airline, as_folder, as_workbook, as_zip, railway, run

QUICK = ("--method", "right-shift", "--workers", 1)
EXTRA = {"crews": "crew,base\nC1,ORY\n", "depots": "unit,start\nF-ONE,07:00\n"}
TABLES = 'the tables "crews" and "depots"'


def with_extras(tables, table):
    heading, *rows = tables[table].splitlines()
    wider = "\n".join([f"{heading},owner", *(f"{row},us" for row in rows)])
    return tables | {table: wider} | EXTRA


DAYS = [
    ("rail", with_extras(railway(), "stations"), 'the column "owner" in "stations"', "Local=5min"),
    ("air", with_extras(airline(), "aircraft"), 'the column "owner" in "aircraft"', "ZZ1=5min"),
]


@pytest.mark.parametrize("form", [as_folder, as_zip, as_workbook])
@pytest.mark.parametrize(("domain", "tables", "column", "delay"), DAYS, ids=["rail", "air"])
def test_the_summary_and_the_check_say_it(tmp_path, form, domain, tables, column, delay):
    day, plan = form(tmp_path / "day", tables), tmp_path / "plan"
    said = f"Ignored, and so not taken into account: {TABLES}; {column}."

    solved = run(domain, day, "-o", plan, *QUICK, "--delay", delay)
    checked = run("check", day, plan, "--delay", delay)

    assert said in solved.stdout.splitlines()[:3]
    assert checked.stdout.startswith("The plan is valid")
    assert checked.stdout.splitlines()[-1] == said
    assert said not in solved.stderr + checked.stderr


@pytest.mark.parametrize(("domain", "tables", "column", "delay"), DAYS, ids=["rail", "air"])
def test_programs_are_told_too(tmp_path, domain, tables, column, delay):
    day, plan = as_folder(tmp_path / "day", tables), tmp_path / "plan"
    said = f"Ignored, and so not taken into account: {TABLES}; {column}."

    answer = json.loads(run(domain, day, "-o", plan, *QUICK, "--json").stdout)

    assert said in answer["notes"]
    assert answer["ignored"] == [TABLES, column]
    assert json.loads(run("check", day, plan, "--json").stdout)["ignored"] == [TABLES, column]
    texts = {f"{name}.csv": text for name, text in tables.items()}
    assert said in recovery.check(texts, plan).notes


@pytest.mark.parametrize(("domain", "tables"), [("rail", railway()), ("air", airline())])
def test_a_readme_and_a_plan_among_the_tables_are_no_omissions(tmp_path, domain, tables):
    day = as_folder(tmp_path / "day", tables)
    (day / "README.txt").write_text("Monday")
    output = day / "day.plan.json" if domain == "rail" else day

    assert run(domain, day, "-o", output, *QUICK).exit_code == 0
    assert recovery.read(day).ignored == []


def test_a_table_in_a_roadef_folder(tmp_path):
    day = shutil.copytree(resources.files("instances.air") / "small-roadef", tmp_path / "day")
    (day / "crews.csv").write_text(EXTRA["crews"])

    assert recovery.read(day).ignored == ['the table "crews"']


def test_a_table_in_another_folder_of_a_zip(tmp_path):
    (tmp_path / "all").mkdir()
    as_folder(tmp_path / "all" / "day", airline())
    as_folder(tmp_path / "all" / "staff", {"crews": EXTRA["crews"]})

    packed = shutil.make_archive(tmp_path / "all", "zip", tmp_path / "all")

    assert recovery.read(packed).ignored == ['the table "staff/crews"']


def test_the_page_says_it_above_the_figures(tmp_path):
    day, report = as_folder(tmp_path / "day", DAYS[1][1]), tmp_path / "page.html"
    run("air", day, "-o", tmp_path / "plan", *QUICK, "--report", report)

    with browser_page() as page:
        page.goto(report.as_uri())
        card = page.locator(".ignored")
        assert card.locator("li").all_inner_texts() == [
            'The tables "crews" and "depots"',
            'The column "owner" in "aircraft"',
        ]
        assert card.bounding_box()["y"] < page.locator(".figures").bounding_box()["y"]
