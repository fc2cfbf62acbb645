"""The server on a free port of loopback, with a database of the test's own."""

import base64
import threading
from contextlib import closing, contextmanager

import httpx

from recovery.server.access import Access
from recovery.server.desk import Desk
from recovery.server.limits import Limits
from recovery.server.running import Server, listen
from recovery.server.shelf import Shelf

TOKEN = "a-token-for-tests-only"
SHORT = {"method": "search", "iterations": 1000, "workers": 1}
LONG = {"time_limit": 600, "method": "search"}
"""On small-airline, this goes on until it is stopped."""


class Client(httpx.Client):
    desk: Desk

    def open(self, **upload):
        answer = self.post("/v1/instances", json=upload)
        assert answer.status_code == 201, answer.text
        return answer.json()["id"]

    def submit(self, instance, wait=600, **asked):
        return self.post("/v1/runs", params={"wait": wait}, json={"instance": instance, **asked})

    def solve(self, instance, **asked):
        answer = self.submit(instance, **SHORT | asked)
        assert answer.status_code == 201, answer.text
        return answer.json()

    def busy_with_a_plan(self):
        """The id of a long run, once that has something to keep."""
        run = self.submit(self.open(example="small-airline"), wait=0, **LONG).json()
        while run["progress"]["estimate"] is None:
            run = self.get(f"/v1/runs/{run['id']}", params={"wait": 0.05}).json()
        return run["id"]


def client_of(address):
    return Client(base_url=address, timeout=600, trust_env=False)


@contextmanager
def serving(folder, token=None, **limits):
    """It runs on a thread, so that the engines are loaded once for all tests."""
    limits = Limits(**limits)
    with (
        listen("127.0.0.1", 0) as listener,
        closing(Desk(Shelf(folder / "runs.sqlite", limits), limits)) as desk,
        client_of(f"http://127.0.0.1:{listener.getsockname()[1]}") as client,
    ):
        server, client.desk = Server(desk, Access(token=token)), desk
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield client
        finally:
            desk.stop_all()
            server.should_exit = True
            thread.join()


def file(name, content):
    return {"name": name, "content": base64.b64encode(content).decode()}
