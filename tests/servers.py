"""The server on a free port of loopback, with a database of the test's own."""

import base64
import ctypes
import multiprocessing
import os
import re
import threading
import time
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from pkgutil import resolve_name

import httpx

from recovery.server.access import Access
from recovery.server.cached_store import CachedStore
from recovery.server.desk.follower import Follower
from recovery.server.desk.sources import Source
from recovery.server.job_queue import JobQueue
from recovery.server.limits import Limits
from recovery.server.running import Server, listen, open_queue

TOKEN = "a-token-for-tests-only"
SHORT = {"method": "search", "iterations": 1000, "workers": 1}
LONG = {"time_limit": 600, "method": "search"}
"""On small-roadef, this goes on until it is stopped."""
STEPS = {
    "read": "recovery.server.cached_store:read_bundle",
    "incidents": "recovery.storage.cases:Case.applied_to",
    "graph": "domains.rail.model.timetable.instance:compile_timetable",
    "first plan": "domains.rail.methods.first_plan:Start.make_first_plans",
    "search": "recovery.annealing:_round",
    "check": "domains.rail.formats.timetable.adapter:TimetableAdapter.check",
    "last check": "recovery.solving.run:Run.check_best",
    "page": "recovery.storage.views:report",
    "comparison": "recovery.storage.views:compare_runs",
}
FAULTS = {
    "hang": lambda: ctypes.PyDLL(None).sleep(600),  # like a parser, it keeps Python's lock
    "raise": lambda: 1 / 0,
    "die": lambda: os._exit(1),
    "find nothing": lambda: None,
}


class Client(httpx.Client):
    queue: JobQueue
    folder: Path

    def sabotage(self, step, fault):
        """The next worker that comes to this step does that instead."""
        (self.folder / "fault").write_text(fault)
        (self.folder / "fault").rename(self.folder / step)

    def await_fault(self, step):
        while (self.folder / step).exists():
            time.sleep(0.01)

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

    def open_shift(self, **opening):
        answer = self.post("/v1/shifts", json=opening)
        assert answer.status_code == 200, answer.text
        return Shift(self, answer.json()["shift"])

    def busy_with_a_plan(self):
        """The id of a long run, once that has something to keep."""
        run = self.submit(self.open(example="small-roadef"), wait=0, **LONG).json()
        while not run["progress"]["iterations"]:
            run = self.get(f"/v1/runs/{run['id']}", params={"wait": 0.05}).json()
        return run["id"]


class Shift:
    """A shift, as its page works it."""

    def __init__(self, client, key):
        self.client, self.id, self.path = client, key, f"/v1/shifts/{key}"

    def get(self, part=""):
        return self.client.get(f"{self.path}/{part}".rstrip("/")).raise_for_status().json()

    def post(self, part, status=None, /, **body):
        answer = self.client.post(f"{self.path}/{part}", json=body)
        assert answer.status_code == status or (not status and answer.is_success), answer.text
        return answer.json() if answer.content else None

    def add(self, flag, text):
        return self.post("changes", add={"flag": flag, "text": text})

    def lift(self, flag, text, status=None):
        return self.post("changes", status, lift=[{"flag": flag, "text": text}])

    def plan(self, **effort):
        return self.post("runs?wait=600", 201, **SHORT | effort)

    def in_force(self):
        return [(entry["flag"], entry["text"]) for entry in self.get("list")["entries"]]

    def set_aside(self):
        return {entry["text"]: entry["cause"] for entry in self.get("list")["set_aside"]}

    def when(self, holds):
        """The shift's state, once this holds of it."""
        deadline = time.monotonic() + 600
        while not holds(state := self.get()):
            assert time.monotonic() < deadline, state
            time.sleep(0.01)
        return state


def client_of(address):
    return Client(base_url=address, timeout=600, trust_env=False)


def open_store(folder, limits):
    """In a worker, it also lays the faults that `Client.sabotage` sets off."""
    if multiprocessing.parent_process():
        for step, target in STEPS.items():
            owner, name = re.split(r"[:.](?=\w+$)", target)
            owner = resolve_name(owner)
            setattr(owner, name, _faulty(getattr(owner, name), folder / step))
    return CachedStore(folder / "runs.sqlite", limits)


def _faulty(function, trigger):
    def step(*args, **kwargs):
        try:
            fault = trigger.rename(trigger.with_suffix(".taken")).read_text()
        except FileNotFoundError:
            return function(*args, **kwargs)
        return FAULTS[fault]()

    return step


@contextmanager
def serving(folder, token=None, feed=None, **limits):
    """It runs on a thread, so that the engines are loaded once for all tests."""
    limits = Limits(**limits)
    with (
        listen("127.0.0.1", 0) as listener,
        closing(open_queue(partial(open_store, folder, limits))) as queue,
        client_of(f"http://127.0.0.1:{listener.getsockname()[1]}") as client,
    ):
        sources = [Source(given, limits.request_bytes) for given in feed.sources] if feed else []
        server = Server(queue, Access(token=token), feed and Follower(queue, feed, sources))
        client.queue, client.folder = queue, folder
        client.shut_down = partial(setattr, server, "should_exit", True)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield client
        finally:
            client.shut_down()
            thread.join()


def file(name, content):
    return {"name": name, "content": base64.b64encode(content).decode()}
