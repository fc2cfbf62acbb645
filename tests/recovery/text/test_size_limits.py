"""Reading stops at the 1,000th fault, and a count past a limit is refused before any row."""

import gzip
import shutil
from importlib import resources
from typing import Annotated

import pytest
from pydantic import BeforeValidator

import recovery
from recovery.text.document import Document
from recovery.text.faults import Faults
from recovery.text.validation import Strict, validate
from tests.feeds import write_feed
from tests.inputs import airline, as_folder, as_workbook, railway, run
from tests.lines import example, line


def faults_of(function, *arguments):
    with pytest.raises(recovery.InputError) as raised:
        function(*arguments)
    return [str(fault) for fault in (raised.value, *raised.value.others)]


def with_rows(tables, name, row, count):
    return tables | {name: tables[name] + f"{row}\n" * count}


def test_entries_after_the_thousandth_fault_are_not_looked_at():
    seen = []

    class Call(Strict):
        minute: Annotated[int, BeforeValidator(lambda value: seen.append(value) or value)]

    class Train(Strict):
        calls: list[Call]

    class Day(Strict):
        trains: list[Train]

    day = {"trains": [{"calls": [{"minute": "x"}] * 300}] * 50}

    faults = faults_of(validate, Day, Document("day", day))

    assert len(seen) == len(faults) == 1000
    assert faults[-1].startswith("day, trains[3].calls[99].minute")  # 3 * 300 + 100


@pytest.mark.parametrize(
    "instance",
    [
        line() | {"stations": [{}] * 5000},
        example("small-junction") | {"blocks": [{}] * 5000},
        {"trains": [[{}] * 700] * 3, "objective": []},
        {f"{n}.csv": t for n, t in with_rows(railway(), "calls", "T,Alder,x,", 5000).items()},
        {f"{n}.csv": t for n, t in with_rows(airline(), "flights", "x", 5000).items()},
    ],
    ids=["timetable", "junction", "displib", "rail tables", "airline"],
)
def test_a_thousand_faults_are_listed_and_no_more(instance):
    assert len(faults_of(recovery.read, instance)) == 1000


def test_faults_that_only_follow_from_another_end_the_pass_too():
    faults, added = Faults(), []
    with faults.caught("A"):
        raise recovery.InputError("stations", "A is broken.")

    def use_it_everywhere():
        while len(added) < 50_000:
            added.append(1)
            faults.add(recovery.InputError("calls", "there is no A.", missing="A"))

    assert faults_of(use_it_everywhere) == ["stations: A is broken."]
    assert len(added) == 20_001


def test_a_feed_is_refused_at_its_thousandth_broken_trip(tmp_path):
    feed = write_feed(tmp_path / "feed")
    with (feed / "stop_times.txt").open("a") as table:
        table.writelines(f"ghost{number},8:00:00,8:00:00,a,1\n" for number in range(5000))

    done = run("import", "gtfs", feed, "--date", "2023-03-28", "-o", tmp_path / "day.json")

    assert done.exit_code == 2
    assert "There are 990 more faults" in done.stderr  # after the ten that are shown


@pytest.mark.parametrize(
    ("tables", "name", "limit"),
    [
        (airline(), "aircraft", "10,000 rows"),
        (airline(), "flights", "200,000 rows"),
        (railway(), "stations", "100,000 rows"),
        (railway(), "calls", "250,000 rows"),
    ],
)
def test_too_many_rows_are_refused_before_their_faults_are_read(tmp_path, tables, name, limit):
    day = as_folder(tmp_path / "day", with_rows(tables, name, "x,x,x", 300_000))

    assert faults_of(recovery.read, day) == [
        f"{day / name}.csv: it has over {limit}, which is the limit. Leave some out."
    ]


def test_a_sheet_may_have_as_many_rows_as_the_limit_and_not_one_more(tmp_path):
    def with_airports(count):
        codes = ["ORY", "NCE", *(f"P{number}" for number in range(count - 2))]
        tables = airline() | {"airports": "\n".join(["airport", *codes])}
        return as_workbook(tmp_path / f"day{count}", tables)

    recovery.read(with_airports(2000))
    assert "it has over 2,000 rows" in faults_of(recovery.read, with_airports(2001))[0]


def test_a_roadef_file_with_too_many_lines(tmp_path):
    day = shutil.copytree(resources.files("instances.air") / "small-roadef", tmp_path / "day")
    (day / "itineraries.csv").write_text("x\n" * 500_001)

    (fault,) = faults_of(recovery.read, day)

    assert "itineraries.csv: it has over 500,000 lines" in fault


@pytest.mark.parametrize(
    ("entry", "count", "limit"),
    [
        (b"{},", 100_000, "stations: it has over 100,000 entries"),
        (b"{},", 2_500_000, "it has over 5,000,000 values"),
        (b" ", 64 << 20, "holds more than the limit of 64 MiB"),
    ],
)
def test_a_small_file_that_unpacks_to_too_much(tmp_path, entry, count, limit):
    text = b'{"format": "recover-timetable", "version": 1, "stations": [%s{}]}' % (entry * count)
    (tmp_path / "day.json.gz").write_bytes(gzip.compress(text, 1))

    (fault,) = faults_of(recovery.read, tmp_path / "day.json.gz")

    assert limit in fault


def test_a_heading_with_too_many_columns(tmp_path):
    day = as_folder(tmp_path / "day", railway() | {"stations": "name" + ",x" * 16_384})

    assert "it has over 16,384 columns" in faults_of(recovery.read, day)[0]


def test_a_plan_with_too_many_trains():
    trains = [{"name": "T", "cancelled": True}] * 100_001
    plan = {"format": "recover-timetable-plan", "version": 1, "trains": trains}

    (fault,) = faults_of(recovery.check, example("single-track"), plan)

    assert fault.startswith("plan, trains: it has over 100,000 entries")
