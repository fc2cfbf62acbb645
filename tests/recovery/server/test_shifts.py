"""A shift through the HTTP API: its list, its issued plan, and what it was imported from."""

import csv
import io
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import recovery
from recovery.plan.form_wording import AS_TEXT
from recovery.server.uploads import bundle_of_example
from recovery.server.wording import Wording
from recovery.storage.cases import read_bundle
from tests.feeds import write_feed
from tests.lines import example
from tests.servers import LONG, Shift, file, serving

LATE = "delay", "Local@Alder=15min"
"""The example's own incident."""


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as client:
        yield client


def solved_list(run):
    return [(notice["flag"], notice["value"]) for notice in run["result"]["incidents"]]


def test_the_list_has_the_files_incidents_and_is_what_is_solved(client):
    shift = client.open_shift(example="single-track")
    (filed,) = shift.get("list")["entries"]
    assert (filed["id"], filed["title"], filed["is_filed"]) == ("F1", "A train is late", True)
    assert filed["values"] == {"Train": "Local", "At": "Alder", "Minutes": "15"}
    assert shift.plan()["cost"] == 990 + 990 + 1620

    assert "no longer in force" in shift.add("delay", "Local@Alder=40min")["remarks"][0]
    shift.add("delay", "Local@Alder=5min")  # it corrects one that was never issued
    shift.add("pin", "Express,runs")
    run = shift.plan()

    assert shift.in_force() == solved_list(run)
    assert shift.in_force() == [("delay", "Local@Alder=5min"), ("pin", "Express,runs")]
    shift.lift("delay", "Local@Alder=5min")
    assert (shift.in_force(), shift.plan()["cost"]) == ([("pin", "Express,runs")], 0)


@pytest.mark.parametrize(
    ("values", "field", "message"),
    [
        ({"Train": "Locl"}, "Train", 'Did you mean "Local"?'),
        ({"At": "Aldr"}, "At", 'Did you mean "Alder"?'),
        ({"At": " "}, "At", "fill this in"),
        ({"Left at": "soon"}, "Left at", "not a time"),
        ({"Left at": "23:58,event=arrival"}, "Left at", "not a time"),
        ({}, "Left at", "it needs \u201cTime now\u201d"),
    ],
)
def test_an_error_names_its_field_and_no_flag_and_changes_nothing(client, values, field, message):
    shift = client.open_shift(example="single-track")
    values = {"Train": "Local", "At": "Alder", "Left at": "23:58"} | values
    added = {"flag": "actual", "title": "A train has left", "values": values}

    refusal = shift.post("changes", 422, add=added, lift=[{"flag": LATE[0], "text": LATE[1]}])

    assert refusal["field"] == field
    assert message in refusal["error"] and "--" not in refusal["error"]
    assert (shift.in_force(), shift.get()["shift"]["revision"]) == ([LATE], 1)


@pytest.mark.parametrize("name", ["valley-line", "own-schedule"])
def test_each_form_is_told_from_the_text_that_it_gives(name):
    wording = Wording(read_bundle(bundle_of_example(name)))
    samples = {"time": "17:30", "end": "18:30", "number": "5"}
    for form in (own for own in wording.forms if own.group != AS_TEXT):
        if "file" not in form.fields.values():
            values = {label: samples.get(kind, "Ab 1") for label, kind in form.fields.items()}
            text = wording.text_of(form, values)
            assert wording.filled_form(form.flag, text) == (form.title, values)


def test_only_a_finished_run_of_this_round_is_issued_and_orders_are_marked_by_it(client):
    shift = client.open_shift(example="single-track")
    first, second = shift.plan(), shift.plan()
    assert shift.post("issue", 422, run=first["id"])["field"] == "Time now"
    shift.post("issue", run=first["id"], now="23:00")

    client.sabotage("check", "raise")
    failed = shift.plan()
    for run in failed, second:
        shift.post("issue", 409, run=run["id"])
    assert (failed["status"], shift.get()["shift"]["issued"]) == ("failed", first["id"])
    assert {order["state"] for order in shift.plan()["result"]["orders"]} == {"standing"}
    shift.lift(*LATE)
    assert {order["state"] for order in shift.plan()["result"]["orders"]} == {"withdrawn"}
    assert shift.post("changes", 422, now="22:00")["field"] == "Time now"


def test_news_after_a_run_stays_in_force_when_that_is_issued_all_the_same(client):
    shift = client.open_shift(example="single-track")
    shift.add("pin", "Express,runs")
    run = shift.plan()["id"]
    shift.lift("pin", "Express,runs")
    shift.add("delay", "Express@Cedar=30min")
    wanted = shift.in_force()

    assert "news since" in shift.post("issue", 409, run=run, now="23:00")["error"]
    shift.post("issue", run=run, now="23:00", despite_news=True)

    assert shift.in_force() == wanted == solved_list(shift.plan())


def test_an_entry_that_another_tab_has_changed_is_not_edited_blindly(client):
    shift = client.open_shift(example="single-track")
    shift.add("delay", "Local@Alder=40min")
    edit = {"flag": "delay", "text": "Local@Alder=5min"}

    shift.post("changes", 409, add=edit, lift=[{"flag": LATE[0], "text": LATE[1]}])

    assert shift.in_force() == [("delay", "Local@Alder=40min")]


def test_why_there_is_no_plan_is_said_in_the_forms_words(client):
    shift = client.open_shift(example="single-track")
    shift.add("pin", "Local@Alder=24:05")
    shift.add("pin", "Local@Brook=24:09,event=arrival")
    reason = shift.plan()["result"]["reason"]

    assert "A train's arrival: Local, Brook, 24:09" in reason and "--" not in reason


def test_a_wrong_time_is_asked_about_and_can_be_put_back_with_nothing_lost(client):
    shift = client.open_shift(example="single-track")
    shift.post("issue", run=shift.plan()["id"], now="23:00")
    shift.add("pin", "Local@Alder=24:20")

    listed = shift.in_force()

    assert "1h 40min ahead" in shift.post("changes", 409, now="24:40")["error"]
    assert "set aside" in shift.post("changes", now="24:40", confirmed=True)["remarks"][0]
    assert (shift.in_force(), shift.set_aside()) == ([LATE], {"Local@Alder=24:20": "past"})
    shift.add("actual", "Express@Cedar=24:30")
    too_late = shift.plan()["id"]

    assert "issued at 23:00" in shift.post("changes", 422, now="22:59", confirmed=True)["error"]
    shift.post("changes", now="23:09", confirmed=True)
    assert (shift.in_force(), shift.set_aside()) == (listed, {"Express@Cedar=24:30": "future"})
    shift.post("issue", 409, run=too_late, despite_news=True)
    shift.post("issue", run=shift.plan()["id"])
    assert shift.set_aside() == {}


@pytest.mark.parametrize(
    ("name", "now", "flag", "text", "doubt"),
    [
        ("single-track", "23:20", "close", "Alder..Brook,11:30-11:50", "mean 23:30 to 23:50?"),
        ("single-track", "23:20", "close", "Alder..Brook,10:00-24:00", "lasts 14h"),
        ("single-track", "23:20", "delay", "Local@Alder=1500min", "25h off"),
        ("single-track", "26:00", "delay", "Express@Cedar=5min", "Express has already finished"),
        ("own-schedule", "18:00", "cancel", "XQ104", "XQ104 has already finished"),
        ("own-schedule", "05:00", "delay", "XQ104=1500min", "25h off"),
    ],
)
def test_a_likely_slip_is_taken_only_once_it_is_confirmed(client, name, now, flag, text, doubt):
    shift, add = client.open_shift(example=name), {"flag": flag, "text": text}
    shift.post("changes", now=now)

    refusal = shift.post("changes", 409, add=add)
    assert doubt in refusal["error"] and refusal["needs_confirming"]
    assert (flag, text) not in shift.in_force()
    shift.post("changes", add=add, confirmed=True)
    assert (flag, text) in shift.in_force()


@pytest.mark.parametrize("minutes", ["-5", "0.001"])
def test_minutes_that_cannot_be_are_marked(client, minutes):
    values = {"Train": "Local", "At": "Alder", "Minutes": minutes}
    added = {"flag": "delay", "title": "A train is late", "values": values}
    refusal = client.open_shift(example="single-track").post("changes", 422, add=added)

    assert refusal["field"] == "Minutes" and "15min" not in refusal["error"]


def test_a_pin_on_the_issued_plan_is_priced_and_an_order_that_replaces_one_is_amended(client):
    shift = client.open_shift(example="single-track")
    shift.post("issue", run=shift.plan()["id"], now="23:00")
    for pin in "Express,runs", "Local,runs":
        shift.add("pin", pin)
        run = shift.plan()
        assert run["result"]["pin_cost"] == 0
        shift.post("issue", run=run["id"])

    shift.add("delay", "Local@Alder=25min")
    assert ",amended," in client.get(f"/v1/runs/{shift.plan()['id']}/orders.csv").text


def test_a_correction_of_the_line_that_the_past_contradicts_is_refused_by_its_cell(
    client, tmp_path
):
    packed = Path(shutil.make_archive(tmp_path / "rails", "zip", write_feed(tmp_path / "feed")))
    shift = client.open_shift(
        files=[file(packed.name, packed.read_bytes())], values={"date": "2023-03-07"}
    )
    assumed = shift.get("assumptions")
    rows, columns = assumed["rows"], assumed["columns"]

    def correct(line, column, value, status=None):
        corrected = [list(row) for row in rows]
        corrected[line - 2][columns.index(column)] = value
        return shift.post("assumptions", status, rows=corrected)

    for row in rows:
        row[columns.index("tracks" if row[1] else "platforms")] = "2"
    correct(2, "crossovers", "yes")
    shift.add("pin", "101@Alder,platform=2")
    shift.add("pin", "101@Alder..Brook,track=1")
    for now in "06:00", "13:00":
        shift.post("changes", now=now, confirmed=True)
        shift.post("issue", run=shift.plan(method="auto")["id"])

    refusal = str(correct(2, "crossovers", "no", 422))
    assert 'line 2, field "crossovers": it contradicts what has already happened' in refusal
    assert 'line 2, field "platforms"' in str(correct(2, "platforms", "1", 422))
    assert shift.plan(method="auto")["cost"] is not None


def test_an_actual_time_can_be_taken_back_until_it_is_issued_and_then_only_corrected(client):
    shift, left = client.open_shift(example="single-track"), ("actual", "Local@Alder=24:06")
    shift.post("changes", now="24:08")
    shift.add(*left)
    shift.lift(*left)
    assert shift.in_force() == [LATE]

    shift.add(*left)
    shift.post("issue", run=shift.plan()["id"])
    shift.lift(*left, status=409)
    shift.add("actual", "Local@Alder=24:07")
    assert shift.in_force() == [LATE, ("actual", "Local@Alder=24:07")]


def test_a_restart_and_deleting_runs_lose_nothing_else_and_a_deleted_shift_leaves_no_plan(tmp_path):
    with serving(tmp_path) as client:
        shift = client.open_shift(example="single-track")
        shift.post("issue", run=shift.plan()["id"], now="23:00")
        shift.add("delay", "Local@Alder=20min")
        second = shift.plan()
        assert client.delete("/v1/runs/1").status_code == 409
        shift.post("issue", run=2)
        shift.add("pin", "Express,runs")
        before = shift.get(), shift.get("list")
    with serving(tmp_path) as client:
        shift = Shift(client, 1)
        assert (shift.get(), shift.get("list")) == before
        assert client.delete("/v1/runs/1").status_code == 204
        assert client.get("/v1/runs/1").status_code == 404
        checked = {"instance": second["instance"], "plan": {"run": 2}}
        assert client.post("/v1/checks", json=checked).json()["cost"] == second["cost"]
        assert client.get("/v1/runs/2/report").is_success
        assert shift.plan()["cost"] <= second["cost"]
        assert client.delete(shift.path).status_code == 204

    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
        tables = "files", "incidents", "runs", "plans", "shift_runs"
        left = [database.execute(f"SELECT count(*) FROM {own}").fetchone()[0] for own in tables]
    assert left == [1, 0, 0, 0, 0]  # the instance's own file


def test_a_run_that_is_not_over_is_neither_issued_nor_deleted(client):
    shift = client.open_shift(example="small-roadef")
    run = shift.post("runs", 202, **LONG)["id"]

    assert shift.get()["working"] == [run]
    shift.post("issue", 409, run=run)
    assert {client.delete(path).status_code for path in (f"/v1/runs/{run}", shift.path)} == {409}
    client.post(f"/v1/runs/{run}/stop?wait=600")


def test_no_order_in_the_table_is_a_formula(client):
    line = example("single-track") | {"incidents": []}
    line["trains"][0]["name"] = "+cmd|Łódź"
    shift = client.open_shift(data=line)
    shift.add("delay", "+cmd|Łódź@Alder=15min")
    run = shift.plan()

    table = client.get(f"/v1/runs/{run['id']}/orders.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(table)))
    assert [row["time"] for row in rows] == [order["clock"] for order in run["result"]["orders"]]
    assert "'+cmd|Łódź" in {row["for"] for row in rows}
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())


def test_a_feed_is_imported_with_its_date_and_its_line_corrected_in_mid_shift(client, tmp_path):
    packed = Path(shutil.make_archive(tmp_path / "rails", "zip", write_feed(tmp_path / "feed")))
    files = [file(packed.name, packed.read_bytes())]
    form = client.post("/v1/shifts", json={"files": files}).json()["form"]
    assert (form["title"], form["required"]) == ("a GTFS feed", ["date"])
    for date in "", "2023-03-08":
        refusal = client.post("/v1/shifts", json={"files": files, "values": {"date": date}}).json()
        assert refusal["field"] == "Service day" and "--" not in refusal["error"]

    shift = client.open_shift(files=files, values={"date": "2023-03-07"})
    demand = file("journeys.csv", b"origin,destination,hour,passengers\nAlder,Dale,8,50\n")
    shift.post("changes", add={"flag": "demand", "title": "Passengers' journeys", "file": demand})
    shift.add("delay", "101@Alder=10min")
    first = shift.plan(method="auto")
    assert first["result"]["counts"]["passengers"]
    shift.post("issue", run=first["id"], now="07:00")
    assumed, listed = shift.get("assumptions"), shift.in_force()
    rows, at = assumed["rows"], assumed["columns"].index("turn_round")

    rows[-1][at] = "long"
    refusal = shift.post("assumptions", 422, rows=rows)
    assert f'line {len(rows) + 1}, field "turn_round"' in refusal["error"]
    rows[-1][at] = "9min"
    shift.post("assumptions", rows=rows)

    # 101 cannot make up its ten minutes, so 102 now waits longer for its vehicle.
    assert shift.plan(method="auto")["cost"] > first["cost"]
    assert (shift.in_force(), shift.get("assumptions")["rows"][-1][at]) == (listed, "9min")


def test_an_airline_is_planned_in_rounds_as_the_python_api_would(client):
    shift = client.open_shift(example="own-schedule")
    shift.add("delay", "XQ104=40min")
    first = shift.plan()
    shift.post("issue", run=first["id"], now="05:00")
    shift.lift("delay", "XQ104=40min")
    second = shift.plan()

    texts = {Path(n).name: c.decode() for n, c in bundle_of_example("own-schedule").files.items()}
    issued, plan = (client.get(f"/v1/runs/{own['id']}/plan").json() for own in (first, second))
    later = recovery.read(texts, incidents={"now": "05:00", "lift": "I1"}, issued=issued)
    assert recovery.check(later, plan).cost == second["cost"]
    assert shift.in_force() == solved_list(second)
