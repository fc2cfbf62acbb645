"""Snapshots from round to round: added trips, platforms, frequencies, and our own output."""

import datetime
import json
import time

import pytest
from click.testing import CliRunner
from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2 as rt

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from domains.rail.formats.realtime.attachment import SIGNATURE
from recovery.cli.main import recover
from recovery.solving.planning import NO_NEWS
from recovery.text.clock import parse_clock
from tests.feeds import write_feed
from tests.shared_data import shared

TUESDAY, MIDNIGHT = datetime.date(2023, 3, 7), 1678143600
EVERY_HALF_HOUR = "trip_id,start_time,end_time,headway_secs,exact_times\nt3,10:00:00,11:01:00,1800,"


def at(clock):
    return {"time": MIDNIGHT + parse_clock(clock)}


def update(trip_id, *stops, relationship="SCHEDULED", trip=None, **keys):
    named = {"trip_id": trip_id, "schedule_relationship": relationship, **(trip or {})}
    return {"trip": named, "stop_time_update": list(stops), **keys}


def stop(stop_id, clock):
    return {"stop_id": stop_id, "arrival": at(clock), "departure": at(clock)}


def times(result, name):
    (train,) = (train for train in result.plan["trains"] if train["name"] == name)
    calls = train.get("calls", ())
    return " ".join(
        call["station"][0] + call.get("departure", call.get("arrival")) for call in calls
    )


class Desk:
    """A day of the small feed, planned from snapshots."""

    def __init__(self, folder, *changes, feed=None, date=TUESDAY, **tables):
        self.folder, feed = folder, feed or write_feed(folder / "feed", *changes, **tables)
        self.data = import_feed(feed, Selection(date)).timetable

    def snapshot(self, now, *updates, **header):
        entities = [{"id": str(n), "trip_update": own} for n, own in enumerate(updates)]
        header = {"gtfs_realtime_version": "2.0", "timestamp": at(now)["time"], **header}
        path = self.folder / f"{now.replace(':', '')}.json"
        path.write_text(json.dumps({"header": header, "entity": entities}))
        return str(path)

    def solve(self, *files, issued=None, **flags):
        flags |= {"realtime": list(map(str, files))} if files else {}
        self.instance = recovery.read(self.data, incidents=flags, issued=issued and issued.plan)
        result = recovery.solve(self.instance, iterations=200, workers=1)
        assert recovery.check(self.data, json.loads(json.dumps(result.plan))).cost == result.cost
        return result

    def write(self, result, name):
        path = self.folder / name
        path.write_bytes(self.instance.exporter("trip-updates", path)(result.plan))
        return path

    def publish(self, result):
        """The plan's updates. Reading them back must give the same trains."""
        for path in [self.write(result, "out.pb"), self.write(result, "out.json")]:
            again = self.solve(path)
            assert not self.instance.feed_use.is_partial
            assert NO_NEWS in again.notes
            assert sorted(again.plan["trains"], key=str) == sorted(result.plan["trains"], key=str)
        self.header = (message := json.loads(path.read_text()))["header"]
        return [entity["tripUpdate"] for entity in message["entity"]]


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def test_an_added_trip_is_a_train_that_waits_its_turn_and_is_kept_once_it_has_started(desk):
    # 101 leaves Brook at 08:11, so x passes 2 min later, and may lose only 30 s on its way there.
    extra = update("x", stop("a", "08:01"), stop("c", "08:21"), relationship="ADDED")
    first = desk.solve(desk.snapshot("07:50", extra), pin="101@Alder=08:00")
    assert times(first, "x") == "A08:02:30 B08:13 C08:23"
    assert [change.who for change in first.changes if change.kind == "added_train"] == ["x"]

    without = {**first.plan, "trains": first.plan["trains"][:-1]}
    assert [own.rule for own in recovery.check(desk.data, without).violations] == ["trains"]

    later = desk.solve(desk.snapshot("08:05"), issued=first, delay="x@Cedar=10min")
    assert times(later, "x").endswith("C08:31")
    withdrawn = desk.solve(desk.snapshot("07:55"), issued=first)
    assert (withdrawn.cost, len(withdrawn.plan["trains"])) == (0, 3)


def test_an_added_trip_keeps_its_first_times_as_its_schedule(desk):
    stops = stop("a", "12:00"), stop("b1", "12:10"), stop("c", "12:20")
    first = desk.solve(desk.snapshot("11:50", update("x", *stops, relationship="NEW")))
    ahead = update("x", stop("c", "12:23"), relationship="NEW")

    second = desk.solve(desk.snapshot("12:05", ahead), issued=first)

    assert (times(second, "x"), second.breakdown["final_delay"]) == ("A12:00 B12:10 C12:23", 180)


def test_new_duplicated_and_replaced_trips_come_back_as_what_they_are(desk):
    copy = {"trip_id": "again", "start_date": "20230307", "start_time": "14:00:00"}
    late = {"stop_sequence": 2, "arrival": {"delay": 60}}
    result = desk.solve(
        desk.snapshot(
            "07:00",
            update("t3", late, relationship="DUPLICATED", trip_properties=copy),
            update("again", stop("a", "14:00"), stop("d", "14:19"), relationship="ADDED"),
            update("t2", stop("d", "08:45"), stop("b2", "09:05"), relationship="REPLACEMENT"),
            update("x;1", stop("c", "16:00"), stop("d", "16:10"), relationship="NEW"),
        )
    )

    assert times(result, "again").endswith("D14:19")
    assert times(result, "102").startswith("D08:45") and times(result, "102").endswith("B09:05")
    trips = [(u["trip"]["tripId"], u["trip"]["scheduleRelationship"]) for u in desk.publish(result)]
    assert trips == [
        ("t1", "SCHEDULED"),
        ("t2", "REPLACEMENT"),
        ("t3", "SCHEDULED"),
        ("t3", "DUPLICATED"),
        ("x;1", "NEW"),
    ]


def test_a_replaced_trip_that_is_scheduled_again_goes_back_to_the_timetable(desk):
    other = update("t1", stop("c", "08:05"), stop("a", "08:25"), relationship="REPLACEMENT")
    first = desk.solve(desk.snapshot("07:00", other), delay="101@Cedar=1min")

    second = desk.solve(desk.snapshot("07:10", update("t1", delay=0)), issued=first)

    assert times(second, "101").startswith("A08:00 B08:11 C08:22")


def test_a_full_snapshot_replaces_the_last_but_not_what_was_typed(desk):
    old, new = desk.snapshot("07:00", update("t1", delay=120)), desk.snapshot("07:05")
    first = desk.solve(old, forecast="X1=1min")

    second = desk.solve(new, issued=first)
    partial = desk.solve(desk.snapshot("07:06", incrementality="DIFFERENTIAL"), issued=first)

    assert [notice.text for notice in second.situation.incidents] == ["X1=1min"]
    assert times(partial, "101").startswith("A08:02")
    assert desk.solve(new, old).cost == 0


def test_feeds_of_different_routes_that_were_fetched_together_both_count(desk):
    red, express = update("t1", delay=120), update("t3", delay=60)

    result = desk.solve(desk.snapshot("07:00", red), desk.snapshot("07:00:20", express))

    assert (times(result, "101")[:6], times(result, "X1")[:6]) == ("A08:02", "A23:51")


def test_an_assigned_stop_is_the_trains_platform_unless_a_pin_says_otherwise(desk):
    moved = {"stop_sequence": 2, "stop_time_properties": {"assigned_stop_id": "b2"}}
    live = desk.snapshot("08:05", update("t1", moved | {"schedule_relationship": "NO_DATA"}))

    result = desk.solve(live)
    written = desk.publish(result)[0]["stopTimeUpdate"][1]

    assert (written["stopTimeProperties"], "stopId" in written) == ({"assignedStopId": "b2"}, False)
    result.plan["trains"][0]["calls"][1]["platform"] = "1a"
    assert [own.rule for own in recovery.check(desk.data, result.plan).violations] == ["platform"]
    assert desk.solve(live, pin="101@Brook,platform=1a").cost == 0


def test_runs_by_headway_take_the_nearest_free_place_and_keep_their_own_start(tmp_path):
    desk = Desk(tmp_path, frequencies=EVERY_HALF_HOUR + "0")
    starts = ({"start_time": start} for start in ("10:20:00", "10:35:00"))
    runs = [update("t3", relationship="UNSCHEDULED", trip=trip) for trip in starts]

    written = desk.publish(desk.solve(desk.snapshot("09:30", *runs)))

    assert [own["trip"]["startTime"] for own in written] == ["10:20:00", "10:35:00", "11:00:00"]
    assert "delay" not in json.dumps(written) and '"SCHEDULED"' not in json.dumps(written)


def test_a_run_with_exact_times_is_never_taken_for_another(tmp_path):
    desk = Desk(tmp_path, frequencies=EVERY_HALF_HOUR + "1")
    live = desk.snapshot(
        "09:30", update("t3", relationship="CANCELED", trip={"start_time": "11:10:00"})
    )
    (tmp_path / "day.json").write_text(json.dumps(desk.data))
    command = ["rail", str(tmp_path / "day.json"), "--realtime", live, "--iterations", "10"]

    said = CliRunner().invoke(recover, [*command, "-o", str(tmp_path / "plan.json")]).output

    assert "Used 0 of 1 live update." in said and "does not have: t3 11:10:00" in said
    assert "nothing changes" not in said.lower()


def test_after_midnight_an_update_is_for_last_nights_train(tmp_path):
    desk = Desk(
        tmp_path,
        (
            "stop_times",
            "t3,24:08:00,24:08:00,d,2",
            "t3,24:05:00,24:05:00,c,2\nt3,24:15:00,24:15:00,d,3",
        ),
    )
    late = update("t3", {"stop_sequence": 1, "departure": {"delay": 300}})

    result = desk.solve(desk.snapshot("00:02", late))

    assert (times(result, "X1 (2023-03-06)"), times(result, "X1")[:6]) == (
        "C00:10 D00:20",
        "A23:50",
    )
    assert desk.publish(result)[0]["trip"]["startDate"] == "20230306"


def test_a_stop_id_goes_before_a_sequence_and_stands_for_its_station(desk):
    off = {"stop_sequence": 1, "stop_id": "b2", "arrival": at("08:15")}

    result = desk.solve(desk.snapshot("07:00", update("t1", off)))

    assert result.plan["trains"][0]["calls"][1]["arrival"] == "08:15"


def test_a_train_whose_past_stops_are_dropped_has_been_late_all_along(desk):
    # It is due at Dale 8 min late in 4 min, so it has left Cedar, at 08:21 + 8 min.
    ahead = {"stop_id": "d", "arrival": at("08:39") | {"uncertainty": 30}}

    assert "C08:29 D08:39" in times(desk.solve(desk.snapshot("08:35", update("t1", ahead))), "101")


def test_trips_that_ended_late_or_were_cancelled_are_read_back_so(desk):
    cancelled = update("t2", relationship="CANCELED")
    result = desk.solve(desk.snapshot("08:55", update("t1", delay=120), cancelled))

    assert times(result, "102") == ""
    assert len(desk.publish(result)) == 3


@pytest.mark.parametrize(
    "flags",
    [
        {"delay": "101@Brook=55min"},
        {"pin": "101@Brook,platform=2", "delay": "101@Alder=5min"},
        {"close": "Brook..Cedar,08:05-08:30"},
        {"slow": "Alder..Brook,07:55-24:30,min_run=40min"},
        {"breakdown": "X1@Alder..Brook=45min"},
        {"cancel": "102"},
        {"add-train": "extra@Alder=12:00; Cedar=12:20"},
    ],
    ids=lambda flags: next(iter(flags)),
)
@pytest.mark.parametrize("present", [{"now": "07:50"}, {"now": "08:20"}, {}], ids=str)
def test_our_own_protobuf_gives_the_same_plan_with_or_without_that_plan(desk, flags, present):
    if "pin" in flags and present == {"now": "08:20"}:
        present = {"now": "08:06"}  # a pin cannot change the past
    first = desk.solve(**flags, **present)
    path = desk.write(first, "out.pb")

    assert desk.solve(path).plan["trains"] == first.plan["trains"]
    if present:  # only then can a plan count as issued
        assert desk.solve(path, issued=first).plan["trains"] == first.plan["trains"]


def test_a_closure_comes_back_even_if_it_is_over(desk):
    first = desk.solve(now="07:50", close="Brook..Cedar,08:05-08:30")
    second = desk.solve(issued=first, now="08:50")

    again = desk.solve(desk.write(second, "out.pb"))

    assert again.plan["trains"] == second.plan["trains"]
    assert desk.instance.situation.incidents[0].text == "Brook..Cedar,08:05-08:30"


def test_news_beside_our_own_feed_is_planned_for(desk):
    path = desk.write(desk.solve(now="08:05", delay="101@Brook=5min"), "out.pb")

    result = desk.solve(path, delay="101@Brook=9min")

    assert times(result, "101").startswith("A08:00 B08:20")  # it is due to leave at 08:11
    assert [own.id for own in desk.instance.situation.incidents[:2]] == ["I1", "I2"]


def test_an_edited_update_overrules_the_carried_plan(desk):
    path = desk.write(desk.solve(now="07:50", delay="101@Brook=5min"), "out.pb")
    message = rt.FeedMessage.FromString(path.read_bytes())
    del message.entity[0]
    path.write_bytes(message.SerializeToString())

    assert desk.solve(path).cost == 0
    assert "changed since it was written" in " ".join(desk.instance.reading_notes)


def test_an_edited_json_update_overrules_the_carried_plan(desk):
    path = desk.write(desk.solve(now="07:50", delay="101@Brook=5min"), "out.json")
    message = json_format.Parse(path.read_text(), rt.FeedMessage())
    del message.entity[0].trip_update.stop_time_update[1:]
    path.write_text(json_format.MessageToJson(message))

    assert desk.solve(path).cost == 0
    assert "changed since it was written" in " ".join(desk.instance.reading_notes)


def test_a_second_part_that_leaves_before_the_first_has_ended_is_a_trip_of_its_own(desk):
    # The first part reaches Brook at 08:40, and a spare leaves Cedar on time, at 08:21.
    desk.data["spares"] = [{"name": "Spare", "station": "Cedar"}]
    pins = ["101@Brook,ends", "101@Cedar,starts", "101@Cedar=08:21"]
    first = desk.solve(now="07:50", delay="101@Alder=30min", pin=pins)

    assert (
        _relationships(desk.write(first, "out.pb")).items()
        >= {
            "t1": ["SCHEDULED", "SCHEDULED", "SKIPPED", "SKIPPED"],
            "t1_from_5": ["SCHEDULED", "SCHEDULED"],
        }.items()
    )
    for written in desk.publish(first):
        stops = written.get("stopTimeUpdate", ())
        events = (own.get(key) for own in stops for key in ("arrival", "departure"))
        moments = [int(event["time"]) for event in events if event]
        assert moments == sorted(moments)


def test_a_plan_for_another_timetable_is_left_out(desk):
    path = desk.write(desk.solve(now="07:50", delay="101@Brook=5min"), "out.pb")
    desk.data = json.loads(json.dumps(desk.data).replace("Brook", "Beck"))

    assert times(desk.solve(path), "101").startswith("A08:00 B08:16")
    assert "does not fit this timetable" in " ".join(desk.instance.reading_notes)


def test_anothers_extension_with_our_number_is_ignored(desk):
    path = desk.write(desk.solve(now="07:50", delay="101@Brook=5min"), "out.pb")
    path.write_bytes(path.read_bytes().replace(SIGNATURE, b"x" * len(SIGNATURE)))

    assert times(desk.solve(path), "101").startswith("A08:00 B08:16")
    assert (desk.instance.issued, list(desk.instance.reading_notes)) == (None, [])


def test_with_no_present_the_header_has_the_time_of_writing(desk):
    desk.publish(desk.solve(delay="101@Brook=5min"))

    assert abs(int(desk.header["timestamp"]) - time.time()) < 60


@pytest.mark.parametrize(
    ("bad", "note"),
    [
        (update("t1", delay=86400), "over 12 hours"),
        (update("t1", {"stop_id": "z", "arrival": {"delay": 5}}), "101 at z"),
        (update("t1", {"stop_sequence": 2}), "neither a time nor a delay"),
        (update("t1", trip={"start_date": "today"}), "start_date cannot be read"),
        (update("x", stop("a", "09:00"), relationship="ADDED"), "fewer than two"),
        (update("x", stop("a", "09:00"), stop("b", "08:00"), relationship="NEW"), "backwards"),
        (update("x", stop("a", "09:00"), relationship="NEW", trip={"route_id": "b"}), "routes"),
        (update("t1", relationship="DUPLICATED"), "no start_time"),
    ],
)
def test_what_cannot_be_used_is_counted_and_named(desk, bad, note):
    instance = recovery.read(desk.data, incidents={"realtime": desk.snapshot("07:00", bad)})

    assert (instance.feed_use.used, instance.situation.observations) == (0, [])
    assert note in instance.notes[0]


@pytest.mark.slow
def test_barts_real_snapshot_is_used_but_for_trips_that_the_feed_lacks(tmp_path):
    folder = shared("gtfs", "bart-2019")
    desk = Desk(tmp_path, feed=folder / "gtfs.zip", date=datetime.date(2019, 8, 7))

    result = desk.solve(folder / "trip-updates.pb")

    # 26 updates are of trips that trips.txt lacks, and one added trip has a single stop.
    assert (desk.instance.feed_use, result.counts["trains"]["added"]) == ((1033, 1060), 7)


def test_a_trip_that_is_cancelled_under_way_keeps_the_stops_that_it_has_made(desk):
    issued = desk.solve(desk.snapshot("07:50"))

    result = desk.solve(
        desk.snapshot("08:15", update("t1", relationship="CANCELED")), issued=issued
    )

    assert times(result, "101") == "A08:00 B08:11 C08:21"
    # Its vehicle turns for 5 min, runs on empty for 570 s, turns again and forms 102 at 08:40:30.
    assert (result.breakdown["empty_run"], result.breakdown["delay"]) == (900 + 2 * 570, 30)


def test_a_train_that_is_reported_behind_one_in_a_dead_end_still_gets_a_plan(desk):
    # 101 would be on the last section to Dale, which has one platform, and come back as 102.
    stops = stop("b1", "08:20"), stop("c", "08:29"), stop("d", "08:38")

    result = desk.solve(desk.snapshot("08:25", update("x", *stops, relationship="NEW")))

    assert result.cost is not None


def _relationships(path):
    updates = (entity.trip_update for entity in rt.FeedMessage.FromString(path.read_bytes()).entity)
    stop, trip = rt.TripUpdate.StopTimeUpdate.ScheduleRelationship, rt.TripDescriptor
    return {
        own.trip.trip_id: [stop.Name(each.schedule_relationship) for each in own.stop_time_update]
        or trip.ScheduleRelationship.Name(own.trip.schedule_relationship)
        for own in updates
    }


@pytest.mark.parametrize("name", ["out.pb", "out.json"])
@pytest.mark.parametrize("present", [{"now": "07:50"}, {}], ids=str)
def test_our_own_cuts_are_published_and_do_not_come_back_as_incidents(desk, present, name):
    desk.data["defaults"]["skip_gain"] = "1min"
    pins = ["101@Brook,skips", "102@Brook,ends", "X1,cancelled"]
    first = desk.solve(pin=pins, delay="101@Alder=5min", **present)
    path = desk.write(first, "out.pb")

    assert _relationships(path) == {
        "t1": ["SCHEDULED", "SKIPPED", "SCHEDULED", "SCHEDULED"],
        "t2": ["SCHEDULED", "SCHEDULED", "SCHEDULED", "SKIPPED"],
        "t3": "CANCELED",
    }
    again = desk.solve(desk.write(first, name))
    assert (again.plan["trains"], again.cost) == (first.plan["trains"], first.cost)
    assert not desk.instance.feed_use.is_partial
    texts = " ".join(notice.text for notice in desk.instance.situation.incidents)
    assert "skipped" not in texts and "cancelled" not in texts


def test_what_incidents_cut_comes_back_as_incidents_and_empty_runs_are_not_published(desk):
    first = desk.solve(
        now="07:50", cancel="101", forecast="102@Cedar=skipped", pin="102@Dale,starts"
    )
    path = desk.write(first, "out.pb")

    assert any("like" in train for train in first.plan["trains"])
    assert _relationships(path).keys() == {"t1", "t2", "t3"}
    assert desk.solve(path).plan["trains"] == first.plan["trains"]
    texts = " ".join(notice.text for notice in desk.instance.situation.incidents)
    assert "101=cancelled" in texts and "102@Cedar=skipped" in texts
