"""Incidents by flag, timetables as tables, `convert` and `validate`."""

import datetime
import json

import openpyxl
import pytest
from click.testing import CliRunner

import recovery
from recovery.cli.main import recover
from tests.brute_force import timetable
from tests.domains.rail.problem.test_timetable_operations import CASES
from tests.lines import example, line, train

TABLES = {
    "stations": "name,platforms\nAlder,2\nBrook,2\nCedar,2",
    "sections": "from,to,length_km\nAlder,Brook,7.5\nBrook,Cedar,",
    "trains": "name,priority\nExpress,2",
    "calls": """train,station,arrival,departure,pass,platform,min_dwell
Local,Alder,,23:50,,1,
Local,Brook,23:58,24:02,,1,1min
Local,Cedar,24:10,,,1,
Express,Cedar,,23:54,,2,
Express,Brook,,,24:00,2,
Express,Alder,24:06,,,2,""",
    "incidents": "type,train,station,delay\nlate,Local,Alder,15min",
}


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *words: CliRunner().invoke(recover, list(map(str, words)))


def folder_of(path, *changes, encoding="utf-8"):
    path.mkdir()
    for name, text in TABLES.items():
        for old, new in changes:
            text = text.replace(old, new)
        (path / f"{name}.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("flag", "text", "incidents"),
    [
        (
            "delay",
            "local@brook=1,5 min",
            [{"type": "late", "train": "Local", "station": "Brook", "delay": "1min 30s"}],
        ),
        (
            "delay",
            "Local=2min",
            [{"type": "late", "train": "Local", "station": "Alder", "delay": "2min"}],
        ),
        (
            "breakdown",
            "Local@Alder..Brook=1h",
            [
                {
                    "type": "breakdown",
                    "train": "Local",
                    "between": ["Alder", "Brook"],
                    "duration": "1h",
                }
            ],
        ),
        (
            "close",
            "Brook,platforms=1+2",
            [
                {
                    "type": "closed_platform",
                    "station": "Brook",
                    "platforms": ["1", "2"],
                    "from": "00:00",
                }
            ],
        ),
        (
            "close",
            "Cedar..Alder, 17-18:30, track=1",
            [
                {
                    "type": "closed_track",
                    "between": ends,
                    "tracks": ["1"],
                    "from": "17:00",
                    "until": "18:30",
                }
                for ends in (["Cedar", "Brook"], ["Brook", "Alder"])
            ],
        ),
    ],
)
def test_a_flag_adds_its_incidents(flag, text, incidents):
    data = example("single-track") | {"incidents": []}

    assert recovery.read(data, incidents={flag: text}).data["incidents"] == incidents


@pytest.mark.parametrize(
    ("flag", "text", "error"),
    [
        ("delay", "Locl@Brook=1min", 'there is no train "Locl". Did you mean "Local"?'),
        ("delay", "Local@Brok=1min", 'Did you mean "Brook"?'),
        ("delay", "Local@Brook=15", "is not a duration"),
        ("delay", "Local", 'Write it like "310@Palo Alto=15min"'),
        ("close", "Alder..Brook,18:00-17:00", "does not end after it starts"),
        ("close", "Alder..Brook,tracks=2", 'Alder - Brook has no track "2"'),
        ("slow", "Alder..Brook,speed=40", 'Give the section a "length_km"'),
    ],
)
def test_a_fault_in_a_flag_names_the_flag(flag, text, error):
    with pytest.raises(recovery.InputError) as raised:
        recovery.read(example("single-track"), incidents={flag: text})

    assert (raised.value.where, error in raised.value.problem) == (f'--{flag} "{text}"', True)


def test_check_and_convert_take_the_same_flags_as_rail(command, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example("single-track") | {"incidents": []}))
    delay = "--delay", "Local@Alder=15min"

    command("rail", "line.json", "--method", "right-shift")
    command("convert", "line.json", "late.json", *delay)

    assert command("check", "line.json", "line.plan.json").exit_code == 0
    assert "late_train" in command("check", "line.json", "line.plan.json", *delay).output
    assert recovery.solve(tmp_path / "late.json", iterations=300).cost == 3600


@pytest.mark.parametrize(
    ("changes", "encoding"),
    [
        ([], "utf-8"),
        ([(",", ";"), ("7.5", "7,5"), ("\n", "\r\n")], "utf-8-sig"),
        ([(",", "\t"), ("\n", "\r")], "utf-16"),
        (
            [
                ("train,station,arr", "Our trains\n\nTrain , STATION,Arr"),
                ("min_dwell", "Min Dwell,remark"),
            ],
            "cp1252",
        ),
        (
            [("23:50", "11:50 pm"), ("24:10", "0h10+1"), ("1min", "0:01:00"), ("late,", "Late,")],
            "utf-8",
        ),
    ],
)
def test_tables_as_people_save_them_give_the_first_examples_cost(tmp_path, changes, encoding):
    instance = recovery.read(folder_of(tmp_path / "line", *changes, encoding=encoding))

    assert recovery.solve(instance, iterations=300).cost == 3600
    assert instance.data["sections"][0]["length_km"] == 7.5


def test_a_workbooks_own_times_and_numbers_are_read(tmp_path):
    book = openpyxl.Workbook()
    typed = {
        "23:50": datetime.time(23, 50),
        "24:10": datetime.timedelta(hours=24, minutes=10),
        "2": 2.0,
        "1": 1,
    }
    for name, text in TABLES.items():
        sheet = book.create_sheet(name.title())
        for row in text.split("\n"):
            sheet.append([typed.get(cell, cell) or None for cell in row.split(",")])
    book.save(tmp_path / "line.xlsx")
    assert recovery.solve(tmp_path / "line.xlsx", iterations=300).cost == 3600

    book["Trains"]["B2"] = "=1+1"
    book.save(tmp_path / "line.xlsx")
    with pytest.raises(recovery.InputError, match=r'"Trains", row 2, field "\w+": it has no value'):
        recovery.read(tmp_path / "line.xlsx")


def test_a_cell_with_no_value_is_one_fault_and_in_an_ignored_column_none(tmp_path, command):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in TABLES.items():
        sheet = book.create_sheet(name)
        for row in text.split("\n"):
            sheet.append(row.split(","))
    calls = book["calls"]
    calls["H1"], calls["H2"], calls["C3"], calls["B7"] = "remark", "#N/A", "#REF!", "Aldre"
    book.save(tmp_path / "line.xlsx")
    faults = json.loads(command("validate", "line.xlsx", "--json").stdout)["faults"]
    assert [fault["where"].split('"calls", ')[1] for fault in faults] == [
        'row 3, field "arrival"',
        'row 7, field "station"',
    ]


def test_each_call_of_a_train_shows_its_fault(tmp_path, command):
    changes = ("Local,Alder,,", "Local,Aldre,,"), ("24:10", "23:10"), ("min_dwell", "min_dwel")
    answer = command("validate", folder_of(tmp_path / "line", *changes), "--json")
    assert [f["where"].split("calls.csv, ")[1] for f in json.loads(answer.stdout)["faults"]] == [
        "line 1",
        'line 2, field "station"',
        'line 4, field "arrival"',
    ]


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (
            ("min_dwell", "min_dwel"),
            'calls.csv, line 1: the column "min_dwel" is unknown. Call it "min_dwell"',
        ),
        (
            ("1min", "1:00"),
            'calls.csv, line 3, field "min_dwell": "1:00" could be hours or minutes',
        ),
        (("7.5", '"1,500"'), "could be thousands or a decimal"),
        (
            ("length_km\nAlder,Brook,7.5", "tracks\nAlder,Brook,doubel"),
            "Write single, double, a count",
        ),
        (("7.5", "7,5"), "sections.csv, line 2: it has more cells than the heading"),
        (
            ("Local,Cedar", "Local,Ceder"),
            'calls.csv, line 4, field "station": there is no station or junction "Ceder"',
        ),
    ],
)
def test_what_is_ambiguous_or_wrong_in_a_table_is_named(tmp_path, change, error):
    with pytest.raises(recovery.InputError) as raised:
        recovery.read(folder_of(tmp_path / "line", change))

    assert error in str(raised.value)


def odd_names():
    data = line(
        train("=1+1", "A 08:00, B 08:10", platform="a|b"),
        train(" [1]", "B 09:00, A 09:10", platform="a|b"),
    )
    data["stations"] = [{"name": name, "platforms": ["a|b"], "note": {"x": [1]}} for name in "AB"]
    return data | {
        "name": "'quoted\nand long",
        "costs": {"preset": "delay", "delay": [{"step": 1.5}]},
    }


@pytest.mark.parametrize("target", ["tables", "book.xlsx"])
@pytest.mark.parametrize(
    "data",
    [
        example("valley-line"),
        odd_names(),
        *(CASES[name][0] for name in ("split late", "detour taken", "logical dependency, kept")),
    ],
)
def test_converting_there_and_back_loses_nothing(command, tmp_path, data, target):
    (tmp_path / "line.json").write_text(json.dumps(data))

    done = [
        command("convert", *pair).exit_code
        for pair in (("line.json", target), (target, "back.json"))
    ]

    assert (done, json.loads((tmp_path / "back.json").read_text())) == ([0, 0], data)


@pytest.mark.parametrize("seed", range(40))
def test_random_timetables_keep_their_optimum_as_tables_and_where_possible_in_displib(
    command, tmp_path, seed
):
    data = timetable.random_instance(seed)
    (tmp_path / "line.json").write_text(json.dumps(data))
    cost = recovery.solve(data, iterations=4000, workers=1).cost

    command("convert", "line.json", "tables")
    done = command("convert", "line.json", "-o", "displib.json", "--to", "displib")

    assert recovery.solve(tmp_path / "tables", iterations=4000, workers=1).cost == cost
    if done.exit_code:
        assert "DISPLIB cannot express" in done.stderr or cost is None
    else:
        assert recovery.solve(tmp_path / "displib.json", iterations=4000, workers=1).cost == cost


def test_the_first_example_becomes_displib_once_stopping_is_free(command, tmp_path):
    (tmp_path / "line.json").write_text(json.dumps(example("single-track")))
    assert (
        "passes with a price"
        in command("convert", "line.json", "out.json", "--to", "displib").stderr
    )

    (tmp_path / "line.json").write_text(
        json.dumps(example("single-track") | {"costs": {"unplanned_stop": 0}})
    )
    command("convert", "line.json", "out.json", "--to", "displib")

    assert recovery.solve(tmp_path / "out.json", iterations=500).cost == 3600


def test_validate_lists_every_fault_once_and_none_that_only_follows(command, tmp_path):
    data = example("valley-line")
    data["trains"][0]["calls"][0]["departure"] = "noon"
    data["trains"][1]["calls"][1]["station"] = "Nowhere"
    data["trains"][2]["priority"] = -1
    data["incidents"].append({"type": "late", "train": "Ghost", "station": "Brook", "delay": "1s"})
    (tmp_path / "line.json").write_text(json.dumps(data))

    done = command("validate", "line.json", "--json")

    places = [fault["where"].rpartition(", ")[2] for fault in json.loads(done.stdout)["faults"]]
    last = f"incidents[{len(data['incidents']) - 1}].train"
    assert (done.exit_code, places) == (
        2,
        ["trains[0].calls[0].departure", "trains[2].priority", "trains[1].calls[1].station", last],
    )
    assert command("rail", "line.json").stderr.count("Error: ") == 4


def test_a_number_of_tracks_is_a_count(tmp_path):
    counted = "length_km\nAlder,Brook,7.5", "tracks\nAlder,Brook,3"

    with pytest.raises(recovery.InputError, match='Add the planned one of "1", "2", "3"'):
        recovery.read(folder_of(tmp_path / "line", counted))


def test_a_row_with_too_many_cells_hides_no_other_fault(tmp_path):
    with pytest.raises(recovery.InputError) as raised:
        recovery.read(folder_of(tmp_path / "line", ("Express,2", "Express,2,x"), ("23:58", "noon")))

    assert ["noon" in fault.problem for fault in (raised.value, *raised.value.others)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("target", ["line", "line.xlsx"])
def test_tables_keep_what_an_import_says_of_its_feed(tmp_path, target):
    calls = [{"station": "A", "departure": "00:10"}, {"station": "B", "arrival": "00:20"}]
    trip = {"trip_id": "007", "start_time": "23:50", "service_date": "2023-03-06"}
    data = {
        "format": "recover-timetable",
        "version": 2,
        "date": "2023-03-07",
        "stations": [{"name": "A", "code": "01", "can_turn": True, "sidings": 0}, {"name": "B"}],
        "sections": [{"from": "A", "to": "B"}],
        "trains": [{"name": "N", "calls": calls, **trip, "exact_times": False, "skipped": [3]}],
        "stops": [{"stop_id": "010", "station": "A", "platform": "1"}],
        "portions": [{"train": "N", "name": "M", **trip, "stop_sequences": [0, 5]}],
    }
    for path, content in recovery.read(data).converted("csv", tmp_path / target).items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)

    assert recovery.read(tmp_path / target).data == data
