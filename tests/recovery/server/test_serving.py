import io
import json
import shutil
import signal
import sqlite3
import subprocess
import zipfile
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from importlib import resources
from pathlib import Path

import pytest

import recovery
from recovery.storage import files
from recovery.storage.store import Store
from tests.domains.air import full_day
from tests.lines import command, example
from tests.servers import LONG, client_of, file, serving

AIRLINES = Path(str(resources.files("instances.air")))


@pytest.fixture
def client(tmp_path):
    with serving(tmp_path, queue=4) as client:
        yield client


def test_a_run_gives_a_plan_its_files_and_its_page_even_after_a_restart(tmp_path):
    incidents = {"delay": ["Local@Alder=20min"]}
    with serving(tmp_path) as client:
        line = client.open(name="line", data=example("single-track"))
        run = client.solve(line, incidents=incidents)
    with serving(tmp_path) as client:
        assert client.get("/v1/runs/1").json() == run
        plan, packed, page = (client.get(f"/v1/runs/1/{x}") for x in ("plan", "files", "report"))
        assert [kept["id"] for kept in client.get("/v1/instances").json()["instances"]] == [line]
        assert client.open(name="line", data=example("single-track")) == line

    instance = recovery.read(example("single-track"), incidents=incidents)
    assert recovery.check(instance, plan.json()).cost == run["cost"] > 3600
    assert (
        json.loads(zipfile.ZipFile(io.BytesIO(packed.content)).read("line.plan.json"))
        == plan.json()
    )
    assert f"{run['cost']:,.0f}" in page.text
    assert page.headers["content-security-policy"].startswith("sandbox allow-scripts")


def test_pins_alternatives_planning_again_and_comparing(client):
    line = client.open(example="single-track")
    first = client.solve(line, alternatives=1)
    pinned = client.solve(line, incidents={"pin": ["Local@Alder=24:10"]}, start_from={"run": 1})
    calm = client.solve(line, incidents={"now": ["24:00"]}, start_from={"run": 1})
    again = client.solve(**client.get("/v1/runs/3/situation").json())

    assert first["cost"] == 990 + 990 + 1620
    compared = client.get("/v1/comparison?a=1&b=2").json()
    assert compared["difference"] == pinned["result"]["pin_cost"] == pinned["cost"] - 3600 > 0
    assert calm["cost"] == again["cost"] == first["cost"]
    assert {order["state"] for order in calm["result"]["orders"]} == {"standing"}
    verdict = client.post(
        "/v1/checks", json={"instance": line, "plan": {"run": 1, "alternative": 1}}
    )
    assert verdict.json()["cost"] == first["result"]["alternatives"][0]["cost"]
    assert f"{verdict.json()['cost']:,.0f}" in client.get("/v1/runs/1/report?alternative=1").text


def test_a_check_finds_that_a_plan_breaks_a_new_incident(client):
    line = client.open(example="single-track")
    plan = client.get(f"/v1/runs/{client.solve(line)['id']}/plan")
    asked = {"instance": line, "plan_files": [file("plan.json", plan.content)]}

    assert client.post("/v1/checks", json=asked).json()["cost"] == 3600
    late = client.post("/v1/checks", json=asked | {"incidents": {"delay": ["Express@Cedar=9min"]}})
    assert (late.json()["valid"], late.json()["cost"]) == (False, None)
    assert late.json()["violations"][0]["who"] == ["Express"]


def test_a_fetched_plan_is_checked_as_data_and_the_refusal_says_so(client):
    line = client.open(example="single-track")
    plan = client.get(f"/v1/runs/{client.solve(line)['id']}/plan").json()

    bare = client.post("/v1/checks", json={"instance": line, "plan": plan})
    assert bare.status_code == 422 and '{"data": PLAN}' in bare.json()["error"]
    wrapped = client.post("/v1/checks", json={"instance": line, "plan": {"data": plan}})
    assert wrapped.json()["cost"] == 3600


def test_a_file_that_a_flag_names_is_uploaded_and_kept(client):
    stop = {"stopId": "Cedar", "departure": {"delay": 540}}
    update = {"id": "1", "tripUpdate": {"trip": {"tripId": "Express"}, "stopTimeUpdate": [stop]}}
    feed = json.dumps({"header": {"gtfsRealtimeVersion": "2.0"}, "entity": [update]})
    uploaded = {"realtime": [file("feed.json", feed.encode())]}
    timetable = example("single-track") | {"date": "2026-01-05", "timezone": "UTC"}
    timetable["trains"][1]["trip_id"] = "Express"
    timetable["trains"][1]["calls"][0]["stop_id"] = "Cedar"
    line = client.open(data=timetable)

    run = client.solve(line, incident_files=uploaded)

    assert run["incidents"] == {"realtime": ["feed.json"]}
    assert run["cost"] == client.solve(line, incidents={"delay": ["Express@Cedar=9min"]})["cost"]
    assert client.get("/v1/runs/1/situation").json()["incident_files"] == uploaded
    assert client.get("/v1/runs/1/files").status_code == 200


def test_a_folder_a_zip_a_workbook_and_texts_are_the_same_airline(client, tmp_path):
    folder, book = AIRLINES / "own-schedule", tmp_path / "book.xlsx"
    packed = Path(shutil.make_archive(tmp_path / "packed", "zip", AIRLINES, folder.name))
    instances = [
        client.open(files=[file(path.name, path.read_bytes()) for path in folder.iterdir()]),
        client.open(data={path.name: path.read_text() for path in folder.glob("*.csv")}),
        client.open(files=[file(book.name, recovery.read(folder).converted("xlsx", book)[book])]),
        client.post("/v1/instances/file?name=a.zip", content=packed.read_bytes()).json()["id"],
    ]

    costs = {client.solve(instance, method="right-shift")["cost"] for instance in instances}
    assert costs == {recovery.solve(folder, method="right-shift").cost}


@pytest.mark.slow
def test_a_diversion_and_a_maintenance_visit_last_into_the_next_round(client):
    airline, quick = client.open(data=full_day.day(*full_day.RULES)), {"method": "right-shift"}
    first = client.solve(airline, incidents={"divert": ["ZZ4=PXO"]}, **quick)
    later = client.solve(airline, incidents={"now": ["15:00Z"]}, start_from={"run": 1}, **quick)

    plan = client.get("/v1/runs/2/plan").json()
    verdict = client.post("/v1/checks", json={"instance": airline, "plan": {"run": 2}}).json()
    assert first["cost"] == later["cost"] == verdict["cost"]
    assert "CS-BBB,diverted" in plan["plan_flights.csv"]
    assert "CS-AAA,1,LIS,2025-01-10T14:00Z" in plan["plan_maintenance.csv"]


@pytest.mark.parametrize("name", ["valley-line", "own-schedule", "displib-loop"])
def test_each_form_names_a_flag_and_a_kind_of_field_that_exist(client, name):
    about = client.post("/v1/instances", json={"example": name}).json()
    kinds = {part.split("}")[0] for f in about["forms"] for part in f["template"].split(":")[1:]}

    assert kinds - {"time", "end", "number", "text"} == set(about["names"])
    assert bool(about["forms"]) == (name != "displib-loop")


def test_stop_keeps_the_best_plan_and_takes_a_waiting_run_off_the_queue(client):
    running = client.busy_with_a_plan()
    airline = client.open(example="small-roadef")
    waiting = client.submit(airline, wait=0, **LONG)
    assert (waiting.status_code, waiting.json()["progress"]["runs_ahead"]) == (202, 1)
    assert [run["status"] for run in client.get("/v1/runs").json()] == ["queued", "running"]

    dropped = client.post(f"/v1/runs/{waiting.json()['id']}/stop").json()
    result = client.post(f"/v1/runs/{running}/stop?wait=600").json()["result"]

    assert (dropped["status"], dropped["error"]) == ("failed", "It was stopped before it began.")
    assert result["stopped_by"] == "interrupt"
    plan = client.get(f"/v1/runs/{running}/plan").json()
    assert recovery.check(AIRLINES / "small-roadef", plan).cost == result["cost"]


@pytest.mark.slow
def test_of_twenty_clients_each_gets_its_own_plan_or_busy(client):
    line, blocking = client.open(example="single-track"), client.busy_with_a_plan()

    def ask(minutes):
        incidents = {"delay": [f"Local@Alder={minutes}min"]}
        return incidents, client.submit(line, incidents=incidents, iterations=200, workers=1)

    with ThreadPoolExecutor(20) as pool:
        answers = as_completed([pool.submit(ask, minutes) for minutes in range(20, 40)])
        refused = [next(answers).result()[1] for _ in range(20 - 4)]
        client.post(f"/v1/runs/{blocking}/stop")
        served = [answer.result() for answer in answers]

    for answer in refused:
        assert (answer.status_code, "busy" in answer.json()["error"]) == (503, True)
        assert int(answer.headers["retry-after"]) >= 1
    for incidents, answer in served:
        plan = client.get(f"/v1/runs/{answer.json()['id']}/plan").json()
        instance = recovery.read(example("single-track"), incidents=incidents)
        assert recovery.check(instance, plan).cost == answer.json()["cost"]
    assert len(client.get("/v1/runs", params={"instance": line}).json()) == len(served) == 4


def test_a_quick_run_that_finds_no_plan_gets_more_time(client):
    client.sabotage("first plan", "find nothing")
    run = client.submit(client.open(example="single-track")).json()

    assert (client.folder / "first plan.taken").exists()
    assert run["result"]["valid"]


@pytest.mark.parametrize("fault", ["raise", "die"])
def test_a_crash_fails_one_request_and_not_the_service(client, fault):
    line = client.open(example="single-track")
    client.sabotage("graph", fault)
    assert client.solve(line)["status"] == "failed"
    client.sabotage("read", fault)
    assert client.post("/v1/instances", json={"example": "valley-line"}).status_code == 500
    assert client.solve(line)["cost"] == 3600


def test_a_run_whose_worker_dies_keeps_its_checked_plan(client):
    run = client.busy_with_a_plan()
    client.sabotage("search", "die")
    result = client.get(f"/v1/runs/{run}?wait=600").json()["result"]

    assert result["valid"] and "ended early" in result["notes"][-1]


def test_a_full_disk_does_not_cost_the_plan(client, monkeypatch):
    def disk_full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    line = client.open(example="single-track")
    monkeypatch.setattr(files, "put_data", disk_full)
    run = client.solve(line)

    assert "held only in memory" in run["result"]["notes"][-1]
    assert client.get(f"/v1/runs/{run['id']}/plan").json()["cost"] == run["cost"] == 3600


def test_the_command_says_when_it_is_ready_and_keeps_the_best_plan_when_ended(tmp_path):
    words = command("serve", "--port", 0, "--db", tmp_path / "runs.sqlite")
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            ready = next(line for line in server.stdout if line.startswith("Ready"))
            assert ready.startswith("Ready at http://127.0.0.1:")
            with client_of(ready.split()[-1]) as client:
                run = client.busy_with_a_plan()
        finally:
            server.send_signal(signal.SIGTERM)

    assert server.returncode == 0
    with closing(Store(tmp_path / "runs.sqlite")) as store:
        verdict = recovery.check(AIRLINES / "small-roadef", store.plan(run))
        assert verdict.cost == store.run(run).cost
