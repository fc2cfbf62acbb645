"""A worker that hangs holds up no other request, no stop and no shut-down.

Each hangs for ten minutes and keeps Python's lock, so a test that waited for one would not end.
"""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from recovery.server import jobs, workers
from recovery.storage.store import Store
from tests.servers import LONG, SHORT, serving

UPLOAD = "POST", "/v1/instances", {"example": "displib-loop"}


@pytest.fixture
def client(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "STOPPING_SECONDS", 0.1)
    with ThreadPoolExecutor(10) as pool, serving(tmp_path) as client:

        def hang(step, method, path, body=None):
            client.sabotage(step, "hang")
            answer = pool.submit(client.request, method, path, json=body)
            client.await_fault(step)
            return answer

        client.hang = hang
        yield client


def head_of_upload(client, length):
    """A connection that has announced a body, and sent none of it."""
    connection = socket.create_connection((client.base_url.host, client.base_url.port))
    head = f"POST /v1/instances HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n"
    connection.sendall(f"{head}Content-Type: application/json\r\n\r\n".encode())
    return connection


def test_slow_requests_of_every_kind_block_no_other_and_are_told_of_a_shut_down(client):
    line = client.open(example="single-track")
    run = client.solve(line)["id"]
    slow = [
        client.hang("read", *UPLOAD),
        client.hang("incidents", "POST", "/v1/runs", {"instance": line, **SHORT}),
        client.hang("check", "POST", "/v1/checks", {"instance": line, "plan": {"run": run}}),
        client.hang("page", "GET", f"/v1/runs/{run}/report"),
        client.hang("comparison", "GET", f"/v1/comparison?a={run}&b={run}"),
    ]
    with head_of_upload(client, 100) as unsent:
        again = client.solve(client.open(example="single-track"))
        assert client.get(f"/v1/runs/{again['id']}/plan").json()["cost"] == 3600
        assert not any(answer.done() for answer in slow)

        client.shut_down()
        assert [answer.result().status_code for answer in slow] == [503] * 5
        assert unsent.recv(12) == b"HTTP/1.1 503"


def test_one_slow_request_too_many_is_told_busy_until_a_client_goes_away(tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "MOST_REQUESTS", 1)
    monkeypatch.setattr(workers, "TURN_SECONDS", 0.05)
    body = b'{"example": "single-track"}'
    with serving(tmp_path) as client:
        client.sabotage("read", "hang")
        with head_of_upload(client, len(body)) as connection:
            connection.sendall(body)
            client.await_fault("read")
            assert client.get("/v1/instances").headers["retry-after"] == "1"
            assert client.get("/v1/runs").status_code == 200

        assert any(client.get("/v1/instances").is_success for _ in range(1000))


def test_a_slow_write_to_the_database_blocks_no_read(client):
    line = client.open(example="single-track")
    with client.queue.store.transaction(writes=True):
        assert client.get("/v1/runs").json() == []
        assert client.get(f"/v1/instances/{line}").is_success


@pytest.mark.parametrize("step", ["graph", "first plan", "check"])
def test_a_run_that_hangs_before_its_first_plan_stops_and_the_next_is_served(client, step):
    line = client.open(example="single-track")
    client.hang(step, "POST", "/v1/runs", {"instance": line, **LONG})

    result = client.post("/v1/runs/1/stop?wait=600").json()["result"]

    assert (result["status"], result["stopped_by"]) == ("unknown", "interrupt")
    assert client.solve(line)["cost"] == 3600


@pytest.mark.parametrize("step", ["search", "last check"])
def test_a_run_that_hangs_later_stops_with_its_checked_plan(client, step):
    run = client.busy_with_a_plan()
    client.sabotage(step, "hang")
    if step == "search":
        client.await_fault(step)

    result = client.post(f"/v1/runs/{run}/stop?wait=600").json()["result"]

    situation = client.get(f"/v1/runs/{run}/situation").json()
    checked = client.post("/v1/checks", json=situation | {"plan": {"run": run}})
    assert (result["stopped_by"], result["cost"]) == ("interrupt", checked.json()["cost"])
    assert result["valid"]


def test_a_shut_down_keeps_every_accepted_run_even_if_one_hangs(tmp_path, monkeypatch):
    monkeypatch.setattr(jobs, "STOPPING_SECONDS", 0.1)
    with serving(tmp_path) as client:
        running = client.busy_with_a_plan()
        waiting = client.submit(client.open(example="single-track"), wait=0).json()["id"]
        client.sabotage("search", "hang")
        client.await_fault("search")

    with closing(Store(tmp_path / "runs.sqlite")) as store:
        assert (store.run(running).status, bool(store.plan(running))) == ("feasible", True)
        assert store.run(waiting).error == jobs.NOT_BEGUN
