"""Rounds of a day on a timetable: good news, feeds, actual times, cancellations and orders."""

import datetime
import json

import pytest

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from tests.lines import late, line, train
from tests.shared_data import shared

MIDNIGHT = 1699315200
CLOSED = {"close": "C..D,08:00-10:00", "now": "07:55"}


def shuttle(**top):
    """One train, with GTFS's names. Each station has one platform."""
    t1 = train("T1", "A 08:00, B 08:02 08:02:30, C 08:04 08:04:30, D 08:10", trip_id="T1")
    for number, call in enumerate(t1["calls"], 1):
        call |= {"stop_id": call["station"], "stop_sequence": number}
    data = line(t1, stations="ABCD", section={"tracks": "double", "headway": "2min"}, **top)
    stations = [{"name": name} for name in "ABCD"]
    return data | {"stations": stations, "date": "2023-11-07", "timezone": "UTC"}


def solve(data, issued=None, **flags):
    instance = recovery.read(data, incidents=flags, issued=issued and issued.plan)
    result = recovery.solve(instance, iterations=300, workers=1)
    assert recovery.check(data, result.plan).cost == result.cost
    return result


def times(result, name="T1"):
    (own,) = (own for own in result.plan["trains"] if own["name"] == name)
    calls = own.get("calls", ())
    return ", ".join(
        " ".join(c[k] for k in ("station", "arrival", "departure") if k in c) for c in calls
    )


def in_force(result):
    return {notice["id"]: notice["text"] for notice in result.plan["situation"]["notices"]}


def instance_of(data, result):
    return recovery.read(data).as_recorded(result.plan)


def orders(data, result):
    return [action.instruction for action in instance_of(data, result).explain(result.plan).actions]


def published(data, result, tmp_path):
    """T1's stops in the plan's TripUpdates."""
    message = instance_of(data, result).exporter("trip-updates", tmp_path / "out.json")(result.plan)
    return json.loads(message)["entity"][0]["tripUpdate"]["stopTimeUpdate"]


@pytest.fixture
def feed(tmp_path):
    def write(seconds, *stops, **trip):
        update = {"trip": {"tripId": "T1", **trip}, "stopTimeUpdate": list(stops)}
        header = {"gtfsRealtimeVersion": "2.0", "timestamp": MIDNIGHT + 8 * 3600 + seconds}
        path = tmp_path / f"{seconds}.json"
        path.write_text(
            json.dumps({"header": header, "entity": [{"id": "1", "tripUpdate": update}]})
        )
        return str(path)

    return write


@pytest.fixture(scope="module")
def closed():
    return solve(shuttle(), **CLOSED)


def test_a_feed_keeps_the_closure_in_force(closed, feed):
    result = solve(
        shuttle(), closed, realtime=feed(60, {"stopSequence": 2, "arrival": {"delay": 60}})
    )

    assert times(result) == "A 08:00, B 08:03 08:03:30, C 08:05 10:00, D 10:05:30"
    assert result.breakdown["instability"] == 30  # for the later departure from B


@pytest.mark.parametrize(
    ("top", "news", "expected"),
    [
        ({}, {"lift": "I1"}, "C 08:04 08:16, D 08:21:30"),
        ({"notice": "5min"}, {"lift": "all"}, "C 08:04 08:20, D 08:25:30"),
        ({}, {"close": "C..D,08:00-09:00"}, "C 08:04 09:00, D 09:05:30"),
    ],
)
def test_a_train_moves_up_when_a_closure_is_lifted_or_shortened(closed, top, news, expected):
    assert times(solve(shuttle(**top), closed, now="08:15", **news)).endswith(expected)


def test_a_delay_can_be_revised_downwards():
    first = solve(shuttle(), delay="T1@B=30min", now="08:01")
    result = solve(shuttle(), first, delay="T1@B=5min", now="08:05")

    assert times(result) == "A 08:00, B 08:02 08:07:30, C 08:09 08:09:30, D 08:15"
    assert (in_force(result), result.cost) == ({"I2": "T1@B=5min"}, 3 * 300)


def test_lateness_counts_from_the_published_timetable_in_every_round(closed, tmp_path):
    again = solve(shuttle(), closed, now="08:15")

    for result in closed, again:
        assert published(shuttle(), result, tmp_path)[-1]["arrival"]["delay"] == 6930
        assert (result.cost, result.counts["trains"]["late"]) == (2 * 6930, 1)
        assert "closed" in instance_of(shuttle(), result).explain(result.plan).causes["T1"][-1]


def test_a_train_that_a_feed_cuts_short_can_be_planned_again(closed, feed, tmp_path):
    skip = {"stopSequence": 4, "scheduleRelationship": "SKIPPED"}
    cut = solve(shuttle(), closed, realtime=feed(900, skip))

    assert times(cut) == "A 08:00, B 08:02 08:02:30, C 08:04"
    assert cut.counts["trains"]["cut_short"] == 1
    assert times(solve(shuttle(), cut, now="08:20", lift="all")) == times(cut)


def test_a_later_feed_gives_back_the_stops_that_there_is_still_time_for(feed, tmp_path):
    skips = ({"stopSequence": n, "scheduleRelationship": "SKIPPED"} for n in (2, 4))
    cut = solve(shuttle(), realtime=feed(-300, *skips))

    assert times(cut) == "A 08:00, B 08:02 08:02, C 08:04"
    assert orders(shuttle(), cut) == [
        "Announce that T1 ends at C",
        "Run T1 through B without its stop",
        "Announce that T1 does not stop at B",
        "End T1 at C",
    ]
    relations = [stop.get("scheduleRelationship") for stop in published(shuttle(), cut, tmp_path)]
    assert relations == [None, "SKIPPED", None, "SKIPPED"]
    whole = solve(shuttle(), cut, realtime=feed(-120))
    assert (whole.cost, whole.changes, in_force(whole)) == (0, [], {})


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({"now": "07:59"}, ""),
        ({"now": "08:03"}, "A 08:00, B 08:02 08:02:30, C 08:04"),
        ({"now": "08:02:10"}, "A 08:00, B 08:02"),
        ({"now": "08:03", "close": "A..B,07:00-"}, ""),
        ({"now": "09:00"}, ""),
    ],
)
def test_a_cancelled_train_that_is_under_way_ends_at_its_next_stop(flags, expected):
    result = solve(shuttle(), cancel="T1", **flags)

    assert times(result) == expected
    assert times(solve(shuttle(), result, now="09:30")) == expected


def test_a_running_train_of_a_real_day_does_not_vanish():
    day = Selection(datetime.date(2023, 11, 7))
    data = json.loads(json.dumps(import_feed(shared("gtfs", "caltrain-2023"), day).timetable))

    result = solve(data, now="17:00", cancel="310")

    assert (result.counts["trains"]["cut_short"], result.counts["trains"]["cancelled"]) == (1, 0)
    assert times(result, "310").split(",")[0].endswith("16:27")


@pytest.mark.parametrize(("now", "runs"), [("07:59", True), ("07:59:01", False)])
@pytest.mark.parametrize("news", [{"cancel": "T"}, {"pin": "T,cancelled"}, {"delay": "T=3h"}])
def test_a_cancellation_is_taken_back_while_there_is_notice(news, now, runs):
    data = line(train("T", "A 08:00, B 08:10", cancel_cost=100))
    first = solve(data, now="07:00", **news)
    result = solve(data, first, now=now, lift="all")

    assert (times(first, "T"), orders(data, first)) == ("", ["Cancel T", "Announce T as cancelled"])
    assert (times(result, "T"), result.cost) == (("A 08:00, B 08:10", 0) if runs else ("", 100))


def test_a_pin_stays_until_it_is_past():
    first = solve(shuttle(), now="07:00", pin="T1@B=08:20")
    second = solve(shuttle(), first, now="07:30", delay="T1=2min")
    third = solve(shuttle(), second, now="08:21")

    assert "B 08:04 08:20" in times(second)
    assert (list(in_force(second)), list(in_force(third))) == (["P1", "I2"], ["I2"])


def test_an_actual_time_overrules_the_issued_plan_its_pins_and_a_closure(closed):
    pinned = solve(shuttle(), closed, now="08:10", pin="T1@C=10:10")
    result = solve(shuttle(), pinned, now="08:31", actual="T1@C=08:30")

    assert times(result) == "A 08:00, B 08:02 08:02:30, C 08:04 08:30, D 08:35:30"


def test_actual_times_come_by_flag_table_and_feed(feed, tmp_path):
    seen = {"train": "T1", "station": "B", "event": "arrival", "time": "08:01"}
    by_file = shuttle(observations=[seen], now="08:01:30")
    for path, content in recovery.read(by_file).converted("csv", tmp_path / "tables").items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    results = [
        solve(shuttle(), now="08:01:30", actual="T1@B=08:01,event=arrival"),
        solve(tmp_path / "tables"),
        solve(shuttle(), realtime=feed(90, {"stopSequence": 2, "arrival": {"delay": -60}})),
    ]

    assert set(map(times, results)) == {"A 07:59, B 08:01 08:02:30, C 08:04 08:04:30, D 08:10"}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"actual": "T1@B=08:03"}, "it needs --now"),
        ({"actual": "T1@B=08:03", "now": "08:02"}, "it is only 08:02"),
        ({"actual": ["T1@B=08:05", "T1@C=08:04"], "now": "09:00"}, "it clashes with --actual"),
        ({"actual": "T1@A=08:00,event=arrival", "now": "09:00"}, "T1 has no arrival at A"),
        ({"forecast": "T1@B=1min,visit=2"}, "no such stop or event at B"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused(flags, words):
    with pytest.raises(recovery.InputError, match=words):
        recovery.read(shuttle(), incidents=flags)


def test_trains_that_were_seen_closer_than_the_headway_can_be_planned_on():
    pair = train("T", "A 08:00, B 08:10"), train("U", "A 08:05, B 08:15", platform="2")
    data = line(*pair, section={"headway": "3min"})
    result = solve(data, now="08:06", actual=["T@A=08:04", "U@A=08:05"])

    assert (times(result, "T"), times(result, "U")) == ("A 08:04, B 08:14", "A 08:05, B 08:15")


def test_a_replay_that_would_overfill_a_loop_holds_a_train_back():
    # East and Extra would fill both platforms at B, with West on the single track before them.
    data = line(
        train("East", "A 08:00, B 08:10 08:30, C 08:40"),
        train("Extra", "A 08:11, B 08:21 08:45, C 08:55", platform="2"),
        train("West", "C 07:30, B 07:40 07:41, A 07:51"),
        stations="ABC",
        incidents=[late("West", "C", "55min")],
    )
    result = solve(data, now="08:26")

    assert times(result, "West").startswith("C 08:25")
    assert any("Extra is taken to be held" in note for note in result.notes)


def test_a_vehicle_goes_on_from_the_platform_that_it_has_taken():
    pair = train("Out", "A 08:00, B 08:10"), train("Back", "B 08:30, A 08:40")
    data = line(*pair, turn_rounds=[{"from": "Out", "to": "Back", "min_time": "5min"}])
    first = solve(data, now="07:00", close="B,08:00-08:20,platforms=1")
    result = solve(data, first, now="08:25", delay="Back=1min")

    assert result.plan["trains"][1]["calls"][0]["platform"] == "2"


def test_a_train_whose_vehicle_does_not_come_is_named():
    pair = train("Out", "A 08:00, B 08:10"), train("Back", "B 08:30, A 08:40")
    data = line(*pair, turn_rounds=[{"from": "Out", "to": "Back", "min_time": "5min"}])

    notes = [" ".join(solve(data, cancel=name).notes) for name in ("Out", "Back")]

    assert "Train Back needs another vehicle at B, since Out does not come" in notes[0]
    assert "vehicle" not in notes[1]


def test_a_late_train_has_one_order_for_the_stops_that_it_has_left():
    first = solve(shuttle(), delay="T1=10min")

    assert orders(shuttle(), first) == ["Announce T1 as 10min late from A"]
    later = solve(shuttle(), first, now="08:13")
    assert orders(shuttle(), later) == ["Announce T1 as 10min late from C"]
    assert [order.state for order in later.orders] == ["standing"]


@pytest.mark.parametrize(("now", "order"), [("07:58", "Cancel T1"), ("08:15", "End T1 at C")])
def test_a_cancellation_is_a_new_order_once(closed, now, order):
    first = solve(shuttle(), closed, now=now, cancel="T1")
    states = []
    for result in first, solve(shuttle(), first, now="07:58:30" if now < "08" else "08:16"):
        actions = instance_of(shuttle(), result).briefing(result.plan).actions
        states.append([action.state for action in actions if action.instruction == order])

    assert states == [["new"], ["standing"] if now < "08" else []]


def test_a_plan_of_version_1_is_continued_with_its_flags(closed):
    flags = {"close": [CLOSED["close"]]}
    old = {"format": closed.plan["format"], "version": 1, "flags": flags}
    issued = old | {"trains": closed.plan["trains"]}

    result = recovery.solve(recovery.read(shuttle(), incidents={"now": "08:15"}, issued=issued))

    assert (result.plan["version"], in_force(result)) == (2, {"I1": CLOSED["close"]})
    assert times(result) == times(closed)


def test_a_resting_pin_ends_if_the_cancellation_is_lifted_too_late_to_run():
    pinned = solve(shuttle(), pin="T1@C=08:20", now="07:50")
    cancelled = solve(shuttle(), pinned, cancel="T1", now="07:55")
    result = solve(shuttle(), cancelled, lift="I2", now="08:01")

    assert (times(result), in_force(result)) == ("", {})


@pytest.mark.parametrize(
    ("actual", "expected"),
    [
        (["T@C=08:11"], "A 07:55, B 08:03 08:03, C 08:11"),
        (["T@C=08:19"], "A 08:00, B 08:10 08:11, C 08:19"),
        (["T@A=08:10", "T@C=08:26"], "A 08:10, B 08:18 08:18, C 08:26"),
        (["T@A=08:00", "T@C=08:10"], "A 08:00, B 08:05 08:05, C 08:10"),
    ],
)
def test_runs_before_an_actual_time_keep_their_least_time_or_shrink_alike(actual, expected):
    own = train("T", "A 08:00, B 08:10 08:12, C 08:22")
    for call in own["calls"][1:]:
        call["min_run"] = "8min"
    data = line(own, stations="ABC")

    for issued in None, solve(data, now="07:00"):
        assert times(solve(data, issued, now="08:30", actual=actual), "T") == expected


def test_a_standing_pin_is_named_by_its_id_when_it_rests_or_cannot_hold():
    first = solve(shuttle(), now="07:00", pin="T1@C=08:20")
    cut = solve(shuttle(), first, now="08:01", cancel="T1")

    assert any(note.startswith('P1 --pin "T1@C=08:20" has no effect') for note in cut.notes)
    with pytest.raises(recovery.InputError, match="end it with --lift P1"):
        solve(shuttle(), first, now="08:01", delay="T1@C=1h")


@pytest.mark.parametrize(
    ("cancelled", "lifted", "stays"),
    [
        ("07:00", "07:30", []),
        ("07:00", "08:01", ["cancelled."]),
        ("08:01", "08:01:30", []),
        ("08:01", "08:03", ["cut short: it runs from A to B."]),
    ],
)
def test_a_note_says_when_a_cancellation_is_lifted_too_late(cancelled, lifted, stays):
    result = solve(shuttle(), solve(shuttle(), now=cancelled, cancel="T1"), now=lifted, lift="I1")

    assert [note.split(" stays ")[1] for note in result.notes if "too late" in note] == stays


def test_a_feed_that_is_older_than_the_issued_plan_is_named(closed, feed):
    issued = solve(shuttle(), closed, now="08:15")

    with pytest.raises(recovery.InputError, match=r"60\.json: its timestamp is 08:01, but.* 08:15"):
        solve(shuttle(), issued, realtime=feed(60))
    with pytest.raises(recovery.InputError, match="--now: it was 08:15 already"):
        solve(shuttle(), issued, realtime=feed(60), now="08:10")
