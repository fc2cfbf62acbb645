"""Names reach the plan as they were typed, whatever the files were saved in."""

import json

import pytest

import recovery
from recovery.text.files import read_text
from tests.feeds import TABLES, write_feed
from tests.inputs import airline, as_folder, as_zip, railway, run
from tests.lines import line, train

QUICK = ("--method", "right-shift", "--workers", 1)
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]
WESTERN = ["Zürich", "Genève", "Sète", "Bodø", "Århus", "A Coruña", "Guimarães", "Nîmes", "£5"]
FOREIGN = [
    ("Łódź", "cp1250", "Windows-1250"),
    ("東京", "shift_jis", "Shift-JIS"),
    ("Москва", "cp1251", "Windows-1251"),
    ("Genève", "cp1252", "Windows-1252"),
]


def stations(path, **options):
    return [station["name"] for station in recovery.read(path, **options).data["stations"]]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("text", ["#\n", "café", *(f"name\n{name}\n" for name in WESTERN)])
def test_a_tiny_file_with_one_accent(tmp_path, text, encoding):
    (tmp_path / "file").write_bytes(text.encode(encoding))

    assert read_text(tmp_path / "file") == text


@pytest.mark.parametrize(("name", "encoding", "_"), [*FOREIGN, ("Łódź", "utf-8", "")])
def test_a_large_file_whose_only_accent_is_at_its_end(tmp_path, name, encoding, _):
    text = "Local,Alder,08:00\n" * 30_000 + f"Local,{name},08:10\n"
    (tmp_path / "file").write_bytes(text.encode(encoding))

    assert read_text(tmp_path / "file")[-30:] == text[-30:]


@pytest.mark.parametrize("form", [as_folder, as_zip])
@pytest.mark.parametrize(("name", "encoding", "called"), FOREIGN)
def test_tables_in_a_code_page_are_read_with_a_note(tmp_path, form, name, encoding, called):
    path = form(tmp_path / "line", railway(name), encoding)

    assert stations(path) == ["Alder", name]
    (note,) = json.loads(run("validate", path, "--json").stdout)["notes"]
    assert f"stations.csv, sections.csv, calls.csv: read in the encoding {called}." in note


@pytest.mark.parametrize("encoding", UNICODE)
def test_unicode_needs_no_note(tmp_path, encoding):
    assert recovery.read(as_folder(tmp_path / "line", railway("Łódź"), encoding)).notes == []


@pytest.mark.parametrize("form", [as_folder, as_zip])
def test_the_files_of_a_folder_agree_on_a_name(tmp_path, form):
    # By itself, calls.csv would be Windows-1252, where the same byte makes "Telè".
    tables = railway("Telč")
    tables["stations"] += "České Budějovice,1\nBřeclav,1\nDěčín,1\nŽďár nad Sázavou,1\n"
    path = form(tmp_path / "line", tables, "cp1250")

    assert "Telè" in read_text(tmp_path / "line" / "calls.csv")
    assert stations(path)[1] == "Telč"


def test_one_file_of_a_folder_may_have_been_saved_again_as_unicode(tmp_path):
    folder = as_folder(tmp_path / "line", tables := railway("Łódź"), "cp1250")
    (folder / "stations.csv").write_text(tables["stations"], "utf-8")
    (folder / "sections.csv").write_text(tables["sections"], "utf-16")

    assert stations(folder) == ["Alder", "Łódź"]


def test_a_named_encoding_overrides_even_what_looks_like_utf_8(tmp_path):
    folder = as_folder(tmp_path / "line", railway("Café"))

    assert stations(folder, encoding="cp1252")[1] == "CafÃ©"


@pytest.mark.parametrize(
    ("domain", "tables", "delay", "written"),
    [
        ("rail", railway("Šiauliai ė"), "Local=5min", "plan.timetable.csv"),
        ("air", airline("Šiauliai ė"), "ZZ1=5min", "plan/plan_flights.csv"),
    ],
)
def test_the_plan_is_utf_8_and_every_command_takes_the_encoding(
    tmp_path, monkeypatch, domain, tables, delay, written
):
    monkeypatch.chdir(tmp_path)
    folder = as_folder(tmp_path / "day", tables, "cp775")
    given = "--encoding", "cp775", "--delay", delay

    solved = run(domain, folder, "-o", "plan", *QUICK, *given, "--json")

    assert "read in the encoding cp775." in json.loads(solved.stdout)["notes"][0]
    assert "Šiauliai ė" in (tmp_path / written).read_text("utf-8")
    for command in ["check", "plan"], ["explain", "plan"], ["compare", "plan", "plan"]:
        assert run(command[0], folder, *command[1:], *given).exit_code == 0
    assert run("convert", folder, "copy", *given).exit_code == 0
    assert any("Šiauliai ė" in file.read_text("utf-8") for file in (tmp_path / "copy").iterdir())


def test_a_kept_run_opens_again_in_its_encoding(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = as_folder(tmp_path / "day", railway("Šiauliai ė"), "cp775")
    run("rail", folder, *QUICK, "--encoding", "cp775", "--db", "runs.db")

    exported = json.loads(run("runs", "export", 1, "--db", "runs.db", "--json").stdout)

    assert "Šiauliai ė" in (tmp_path / "run-1" / "day.plan.timetable.csv").read_text("utf-8")
    assert run("check", *exported["check"]).exit_code == 0


def test_a_contest_hands_the_encoding_to_our_methods(tmp_path):
    folder, scores = as_folder(tmp_path / "day", railway("Šiauliai ė"), "cp775"), tmp_path / "out"

    assert run("score", folder, *QUICK, "--encoding", "cp775", "-o", scores).exit_code == 0
    assert "Šiauliai ė" in next(scores.rglob("*.plan.json")).read_text("utf-8")


def test_a_plan_in_a_code_page_is_read_with_a_note(tmp_path):
    instance = line(train("T", "A 08:00, Łódź 08:10"), stations=["A", "Łódź"])
    plan = json.dumps(recovery.read(instance).as_planned(), ensure_ascii=False)
    (tmp_path / "plan.json").write_bytes(plan.encode("iso8859-2"))

    verdict = recovery.check(instance, tmp_path / "plan.json", encoding="iso8859-2")

    assert verdict.cost == 0
    assert verdict.notes == [f"{tmp_path / 'plan.json'}: read in the encoding iso8859-2."]


def test_a_feed_in_a_named_encoding_goes_with_our_own_line_table(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    heading, first, *rest = (row.split(",") for row in TABLES["stops"].splitlines())
    first[heading.index("stop_name")] = "Šiauliai"
    feed = write_feed(tmp_path / "feed")
    (feed / "stops.txt").write_text("\n".join(map(",".join, [heading, first, *rest])), "cp775")
    words = "import", "gtfs", feed, "--date", "2023-03-28", "-o", "day.json", "--encoding", "cp775"

    assert "stops.txt: read in the encoding cp775." in run(*words).stderr
    assert run(*words, "--line", "day.line.csv").exit_code == 0
    assert "Šiauliai" in stations("day.json")


@pytest.mark.parametrize(
    ("encoding", "message"),
    [
        ("utf-8", "stations.csv, line 3: this is not text in utf-8"),
        ("polish", "--encoding: there is no encoding 'polish'"),
        ("hex", "--encoding: there is no encoding 'hex'"),
    ],
)
def test_a_wrong_encoding_is_refused(tmp_path, encoding, message):
    done = run("rail", as_folder(tmp_path / "l", railway("Łódź"), "cp1250"), "--encoding", encoding)

    assert done.exit_code == 2
    assert message in done.stderr
