"""Every request here goes to the test's own server on loopback. Other names are only headers."""

import gzip
import io
import json
import tempfile
import zipfile
from contextlib import closing

import pytest
from click.testing import CliRunner
from starlette.datastructures import Headers

from recovery.cli.main import recover
from recovery.jobs.bundle import FileBundle
from recovery.server import running
from recovery.server.access import Access
from recovery.server.cached_store import CachedStore
from recovery.server.limits import Limits, Refusal
from recovery.situation.record import Record
from tests.lines import example
from tests.servers import TOKEN, file, serving

LINE = json.dumps(example("single-track")).encode()


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    limits = {"request_bytes": 100_000, "seconds": 30, "files": 20}
    with serving(tmp_path_factory.mktemp("server"), **limits) as client:
        yield client


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:1"}, 200),
        ({"Host": "[::1]:1", "Origin": "http://[::1]:1"}, 200),
        ({"Host": "other.example"}, 403),
        ({"Host": "localhost.other.example"}, 403),
        ({"Host": "other.example@localhost"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(client, headers, status):
    assert {client.get(path, headers=headers).status_code for path in ("/", "/v1/runs")} == {status}


@pytest.mark.parametrize(
    "options", [["--host=0.0.0.0"], ["--host="], ["--allow-host=desk"], ["--token=short"]]
)
def test_it_does_not_start_beyond_loopback_without_a_good_token(options, monkeypatch, tmp_path):
    monkeypatch.setattr(running, "run_server", lambda *_: pytest.fail("It would have listened."))
    monkeypatch.delenv("RECOVER_TOKEN", raising=False)
    done = CliRunner().invoke(recover, ["serve", f"--db={tmp_path}/runs", *options])

    assert (done.exit_code, "RECOVER_TOKEN" in done.stderr) == (2, True)


def test_beyond_loopback_it_goes_by_its_addresses_and_the_names_given():
    access = Access("0.0.0.0", TOKEN, ["Desk.example"])  # only the rule: nothing listens

    def status(host, token=TOKEN):
        try:
            access.admit(Headers({"host": host, "authorization": f"Bearer {token}"}), "/v1/runs")
        except Refusal as refusal:
            return refusal.status
        return 200

    assert list(map(status, ["192.0.2.1:80", "desk.example", "other.example"])) == [200, 200, 403]
    assert [status("desk.example", token) for token in ("", TOKEN[:-1], "é")] == [401] * 3


def test_with_a_token_every_route_needs_it(tmp_path):
    with serving(tmp_path, TOKEN) as client:
        paths = client.get("/openapi.json").json()["paths"]
        routes = [(verb, path) for path in paths for verb in paths[path]]
        statuses = {client.request(verb, path).status_code for verb, path in routes}

        assert ("post", "/v1/runs/{run}/stop") in routes
        assert statuses == {401}
        assert client.get("/v1/runs", headers={"Authorization": f"Bearer {TOKEN}"}).json() == []
        assert client.get("/docs").status_code == 404


def test_a_request_is_bounded_whole_in_chunks_and_unpacked(client):
    blank, kind = b" " * 500_000, {"Content-Type": "application/json"}
    packed = {"a.json.gz": gzip.compress(blank), "a.xlsx": zipped({"a": blank})}
    packed["a.zip"] = zipped({"a.json.gz": packed["a.json.gz"]})
    packed["many.zip"] = zipped({str(number): "" for number in range(21)})
    answers = [
        client.post("/v1/instances", content=blank[:100_001], headers=kind),
        client.post("/v1/instances", content=iter([blank[:60_000]] * 2), headers=kind),
        client.post("/v1/instances/file?name=a.json", content=iter([blank[:60_000]] * 2)),
        *(client.post(f"/v1/instances/file?name={n}", content=c) for n, c in packed.items()),
    ]

    assert [answer.status_code for answer in answers] == [413] * 7


@pytest.mark.parametrize(
    "name", ["../a.json", "{folder}/a.json", "a/../../a.json", "a\\b", "a/./b"]
)
def test_a_name_cannot_leave_its_folder(client, name, tmp_path):
    name, line = name.format(folder=tmp_path), client.open(example="single-track")
    answers = [
        client.post("/v1/instances", json={"files": [file(name, LINE)]}),
        client.post("/v1/instances", json={"data": {name: "text"}}),
        client.post("/v1/instances/file?name=a.zip", content=zipped({name: LINE})),
        client.submit(line, incident_files={"realtime": [file(name, b"")]}),
    ]

    assert all("a file cannot have this name" in answer.json()["error"] for answer in answers)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"incidents": {"realtime": ["feed.pb"]}}, "content, and not a path"),
        ({"incident_files": {"delay": [file("a", b"")]}}, "takes no file"),
        ({"start_from": "plan.json"}, "body.start_from"),
        ({"write_model": "model.lp"}, "body.write_model"),
        ({"sapi_model": "model.json"}, "body.sapi_model"),
        ({"method": "milp", "params": {"solver": "scip"}}, "could name a program"),
        ({"time_limit": 31}, "at most 30 s"),
        ({"workers": 257}, "body.workers"),
        ({"method": "serch"}, 'Did you mean "search"?'),
        ({"incidents": {"delay": ["Locl@Alder=5min"]}}, 'Did you mean "Local"?'),
        ({"start_from": {"data": {"trains": 3}}}, "plan"),
    ],
)
def test_a_bad_run_is_refused_at_once_and_not_kept(client, asked, message):
    answer = client.submit(client.open(example="single-track"), **asked)

    assert answer.status_code == 422
    assert message in answer.json()["error"]
    assert client.get("/v1/runs").json() == []


def test_an_issued_plan_cannot_name_a_file_by_its_recorded_flags(tmp_path):
    (tmp_path / "feed.json").write_text("no feed, so reading it would be an error")
    with serving(tmp_path) as client:
        line = client.open(example="single-track")
        plan = client.get(f"/v1/runs/{client.solve(line)['id']}/plan").json()
        feed = {"id": "I1", "flag": "realtime", "text": str(tmp_path / "feed.json")}
        plan["situation"] = Record().as_json() | {"notices": [feed]}

        again = client.solve(line, incidents={"now": ["24:00"]}, start_from={"data": plan})

        assert [notice["id"] for notice in again["result"]["incidents"]] == ["F1"]


def test_errors_name_the_users_file_and_no_folder_of_the_servers(client):
    line, broken = client.open(example="single-track"), file("mine.json", b'{\n"trains": ]')
    answers = [
        client.post("/v1/instances", json={"files": [broken]}),
        client.post("/v1/checks", json={"instance": line, "plan_files": [broken]}),
        client.submit(line, incident_files={"realtime": [broken]}),
        client.post("/v1/instances", json={"files": [file("a", b"1"), file("a/b", b"2")]}),
        client.post("/v1/instances", json={"example": "../rail"}),
    ]

    assert answers[0].json()["error"].startswith("mine.json, line 2")
    for answer in answers:
        assert answer.status_code == 422
        assert tempfile.gettempdir() not in answer.text


def test_only_the_last_used_networks_stay_parsed(tmp_path):
    def upload(name, content=LINE):
        return store.upload(FileBundle(name, {name: content}))

    limits = Limits(request_bytes=100_000, parsed_networks=2)
    with closing(CachedStore(tmp_path / "runs", limits)) as store:
        first, second, third = (upload(f"{name}.json") for name in "abc")
        assert list(store.parsed) == [second, third]

        assert store.read_network(first).name == "a"
        assert list(store.parsed) == [third, first]
        large = upload("d.json.gz", gzip.compress(LINE.ljust(399_900)))
        assert list(store.parsed) == [large]
