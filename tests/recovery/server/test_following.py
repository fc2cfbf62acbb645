"""Following a feed. Every fetch goes to the test's own server on loopback, or to its own file."""

import json
import sqlite3
import threading
import time
from contextlib import closing, contextmanager

import pytest
from google.transit import gtfs_realtime_pb2 as rt

import recovery
from recovery.server.desk import follower, sources
from recovery.server.desk.sources import Down, Source
from recovery.server.limits import FeedSettings
from recovery.text.clock import format_clock
from tests.afternoons import Afternoon
from tests.feed_server import MIDNIGHT, feed_server, live_line, snapshot
from tests.feeds import importing, trip_tables
from tests.servers import serving


@pytest.fixture
def feed(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with feed_server() as server:
        yield server


@contextmanager
def following(folder, *given, line=None, least_gain=600):
    with serving(folder, feed=FeedSettings(given, 0.01, least_gain)) as client:
        shift = client.open_shift(data=line or live_line())
        shift.post("following", follows=True)
        yield shift


def states(shift):
    return [source["state"] for source in shift.get()["feed"]["sources"]]


def forecast_trains(shift):
    return sorted(text.partition("@")[0] for flag, text in shift.in_force() if flag == "forecast")


def served(shift):
    """The time of the served TripUpdates, and the minutes by which Local leaves late in them."""
    message = rt.FeedMessage.FromString(shift.client.get("/v1/trip-updates.pb").content)
    header = shift.client.get("/v1/trip-updates.json").json()["header"]
    assert int(header["timestamp"]) == message.header.timestamp
    updates = {own.trip_update.trip.trip_id: own.trip_update for own in message.entity}
    delay = updates["Local"].stop_time_update[0].departure.delay
    return format_clock(message.header.timestamp - MIDNIGHT), delay / 60


def test_only_a_gain_or_orders_that_cannot_be_kept_make_a_proposal(feed, tmp_path):
    with following(tmp_path, f"http://{feed.host}/feed") as shift:
        feed.offer(snapshot("23:00", Local=1))
        assert (shift.get()["proposal"], len(shift.get()["runs"])) == (None, 1)
        feed.offer(snapshot("23:01", Local=1))  # only its timestamp is new
        assert (shift.get()["shift"]["now"], len(shift.get()["runs"])) == ("23:01", 1)

        feed.offer(snapshot("23:02", Local=15))
        state, flags = shift.get(), {"forecast": [shift.in_force()[0][1]], "now": "23:02"}
        kept = recovery.solve(recovery.read(live_line(), incidents=flags), method="right-shift")
        assert state["proposal"] == {"run": 2, "gain": kept.cost - state["runs"][0]["cost"]}
        assert state["shift"]["issued"] is None
        assert shift.client.get("/v1/trip-updates.pb").status_code == 404

        shift.post("issue", run=2)
        assert served(shift) == ("23:02", 16.5)  # it waits for the Express
        feed.offer(snapshot("23:03", Local=17))
        feed.offer(snapshot("23:03:30", Local=17))
        assert served(shift) == ("23:03:30", 17)
        assert (shift.get()["proposal"], shift.get()["runs"][0]["id"]) == (None, 3)

        shift.add("pin", "Local@Alder..Brook,before=Express")
        feed.offer(snapshot("23:04", Local=19))
        assert shift.get()["proposal"] == {"run": 4, "gain": None}
        assert (shift.get()["shift"]["issued"], served(shift)) == (2, ("23:04", 17))


def test_a_gain_below_the_stated_one_is_no_proposal(tmp_path):
    (tmp_path / "feed.json").write_bytes(snapshot("23:00", Local=15))
    with following(tmp_path, str(tmp_path / "feed.json"), least_gain=10**6) as shift:
        state = shift.when(lambda state: state["runs"] and state["runs"][0]["is_weighed"])

    assert state["runs"][0]["kept_cost"] > state["runs"][0]["cost"]
    assert (state["proposal"], state["feed"]["sources"][0]["name"]) == (None, "feed.json")


def test_down_broken_stale_and_jumping_are_shown_and_a_pin_gives_way(feed, tmp_path, monkeypatch):
    with following(tmp_path, f"http://me:secret@{feed.host}/feed?key=secret") as shift:
        feed.offer(snapshot("23:00", Local=15))
        assert feed.headers["Authorization"] == "Basic bWU6c2VjcmV0"
        shift.post("issue", run=1)
        shift.add("pin", "Express@Cedar=24:00")
        before = shift.get()["shift"], shift.in_force()

        bad = {503: "down", b"<html>": "broken", snapshot("22:00"): "stale", b"": "broken"}
        for answer, state in bad.items():
            feed.offer(answer)
            assert states(shift) == [state]
            assert "secret" not in json.dumps(shift.get())
            assert "transit_realtime" not in json.dumps(shift.get())
        feed.offer(snapshot("27:00", Local=15))
        assert "27:00, is 4h after the time now" in shift.get()["feed"]["clash"]
        assert (shift.get()["shift"], shift.in_force()) == before

        shift.add("pin", "Local,runs")
        feed.offer(snapshot("23:01", Local=15, Express=30))
        assert shift.set_aside() == {"Express@Cedar=24:00": "overruled"}
        assert ("pin", "Local,runs") in shift.in_force() and not shift.get()["feed"]["clash"]
        assert (states(shift), forecast_trains(shift)) == (["live"], ["Express", "Local"])
        monkeypatch.setattr(follower, "STALE_SECONDS", 0)
        shift.when(lambda state: state["feed"]["sources"][0]["state"] == "stale")


def test_a_source_that_is_down_keeps_its_forecasts_and_holds_up_no_other(feed, tmp_path):
    feed.answers = {"/a": snapshot("23:00", Local=5), "/b": snapshot("23:00", Express=5)}
    with following(tmp_path, *(f"http://{feed.host}/{own}" for own in "ab")) as shift:
        shift.when(lambda state: state["runs"])
        for failure in 500, b"?":
            feed.offer(failure, "/a")
            feed.offer(snapshot("23:01", Express=9), "/b")
            assert forecast_trains(shift) == ["Express", "Local"]
        assert states(shift) == ["broken", "live"] and "9min" in str(shift.in_force())

        feed.offer(snapshot("23:01"), "/a")
        assert forecast_trains(shift) == ["Express"]


def test_a_fetch_is_bounded_in_size_and_time_and_keeps_to_its_scheme(feed, tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "FETCH_SECONDS", 600)
    (tmp_path / "own").write_text("the test's own file")
    released = threading.Event()

    def fetch(answer, seconds=600):
        feed.answers = {"/feed": answer, "/moved": b"there"}
        source = Source(f"http://{feed.host}/feed", most_bytes=100)
        source.begin_fetch()
        try:
            return source.fetched(time.monotonic() + seconds).decode()
        except Down as error:
            return str(error)

    def redirect(address):
        return lambda handler: handler.reply(302, b"", {"Location": address})

    assert fetch(redirect("/moved")) == "there"
    assert "another scheme" in fetch(redirect(f"ftp://{feed.host}/moved"))
    assert "status 302" in fetch(redirect((tmp_path / "own").as_uri()))
    assert "over 100 bytes" in fetch(b"x" * 101)
    assert "cut off" in fetch(lambda handler: handler.reply(200, b"half", {"Content-Length": 8}))
    assert "does not answer" in fetch(lambda _: released.wait(), seconds=0.05)
    released.set()
    for given in (tmp_path / "own").as_uri(), f"{feed.host}/secret", "http://:secret":
        with pytest.raises(recovery.InputError, match="--follow: give an address"):
            Source(given, 100)


@pytest.mark.slow
def test_an_afternoon_gives_a_valid_plan_after_each_snapshot_in_bounded_room(
    feed, tmp_path, monkeypatch
):
    monkeypatch.setattr(follower, "KEPT_RUNS", 2)
    ways = "A {0}:00, B {0}:10 {0}:11, C {0}:20", "C {0}:05, B {0}:14 {0}:15, A {0}:25"
    trips = {f"t{hour}{n}": way.format(hour) for hour in (15, 16) for n, way in enumerate(ways)}
    line = importing(tmp_path)(**trip_tables(**trips)).timetable
    afternoon = Afternoon(recovery.read(line).timetable.published, 14 * 3600 + 3000, 17 * 3600)
    with following(tmp_path, f"http://{feed.host}/feed", line=line) as shift:
        for own in afternoon.snapshots(every=480):
            feed.offer(own.content)
            state = shift.get()
            assert (states(shift), state["feed"]["clash"]) == (["live"], "")
            run = state["runs"][0]
            plan = shift.client.get(f"/v1/runs/{run['id']}/plan").json()
            assert recovery.check(line, plan).cost == run["cost"] is not None
            if state["proposal"] or not state["shift"]["issued"]:
                shift.post("issue", run=run["id"])
        runs = shift.get()["runs"]

    assert runs[0]["id"] > 8
    assert sum(run["issued_at"] is None for run in runs) <= 2
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
        # The timetable, and of each run its plan, its changes and the plan that it started from.
        assert database.execute("SELECT count(*) FROM files").fetchone()[0] <= 1 + 3 * len(runs)
        assert database.execute("SELECT count(*) FROM incidents").fetchone()[0] == 1 + len(runs)
