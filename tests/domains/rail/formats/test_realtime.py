"""GTFS-Realtime TripUpdates, in both directions."""

import datetime
from zoneinfo import ZoneInfo

import pytest
from google.protobuf import json_format
from google.transit import gtfs_realtime_pb2 as rt

import recovery
from tests.feeds import importing

TUESDAY = datetime.date(2023, 3, 7)


@pytest.fixture
def imported(tmp_path):
    return importing(tmp_path)


def at(clock, date=TUESDAY):
    time = datetime.time.fromisoformat(clock)
    return int(datetime.datetime.combine(date, time, ZoneInfo("Europe/Warsaw")).timestamp())


def updated(timetable, folder, update, trip=None, now=None):
    entity = {"id": "1", "tripUpdate": {"trip": trip or {"tripId": "t2"}, **update}}
    header = {"gtfsRealtimeVersion": "2.0", "timestamp": now or at("07:00")}
    message = json_format.ParseDict({"header": header, "entity": [entity]}, rt.FeedMessage())
    (folder / "live.pb").write_bytes(message.SerializeToString())
    (folder / "live.json").write_text(json_format.MessageToJson(message))
    one, other = (
        recovery.read(timetable, incidents={"realtime": folder / name})
        for name in ("live.pb", "live.json")
    )
    assert one.data == other.data
    return one


def stops(*updates):
    return {"stopTimeUpdate": list(updates)}


@pytest.mark.parametrize(
    ("update", "expected"),
    [
        (stops({"stopSequence": 3, "arrival": {"delay": 60}}), "B a 1min, B d 1min, A a 1min"),
        (
            stops({"stopId": "b2", "departure": {"time": at("09:03"), "delay": 5}}),
            "B d 2min, A a 2min",
        ),
        (stops({"stopSequence": 3, "arrival": {"delay": -60}}), ""),
        ({"delay": 30} | stops({"stopSequence": 2, "departure": {"delay": 0}}), "D d 30s"),
        (
            stops(
                {"stopSequence": 1, "departure": {"delay": 9}},
                {"stopSequence": 2, "scheduleRelationship": "NO_DATA"},
            ),
            "D d 9s",
        ),
        (
            stops(
                {"stopSequence": 2, "departure": {"delay": 9}},
                {"stopSequence": 3, "scheduleRelationship": "SKIPPED"},
            ),
            "C d 9s, A a 9s",
        ),
    ],
)
def test_a_delay_holds_until_the_next_update(imported, tmp_path, update, expected):
    incidents = updated(imported().timetable, tmp_path, update).data.get("incidents", ())

    delays = (i for i in incidents if i["type"] == "late")
    assert ", ".join(f"{i['station'][0]} {i['event'][0]} {i['delay']}" for i in delays) == expected


def test_skipped_stops_and_cancelled_trips_come_back_in_the_plans_updates(imported, tmp_path):
    timetable, skipping = (
        imported().timetable,
        [{"stopSequence": n, "scheduleRelationship": "SKIPPED"} for n in (1, 3)],
    )
    instance = updated(timetable, tmp_path, {"delay": 120} | stops(*skipping))
    calls = [(call.place.name, call.is_pass) for call in instance.timetable.named["102"].calls]
    assert calls == [("Cedar", False), ("Brook", True), ("Alder", False)]
    instance = recovery.read(instance.data, incidents={"cancel": "X1"})

    plan = recovery.solve(instance, iterations=200).plan
    message = rt.FeedMessage.FromString(
        instance.exporter("trip-updates", tmp_path / "out.pb")(plan)
    )

    updates = {entity.trip_update.trip.trip_id: entity.trip_update for entity in message.entity}
    assert updates["t3"].trip.schedule_relationship == rt.TripDescriptor.CANCELED
    listed = [
        (s.stop_sequence, s.schedule_relationship, s.arrival.time)
        for s in updates["t2"].stop_time_update
    ]
    assert listed == [(1, 1, 0), (2, 0, 0), (3, 1, 0), (4, 0, at("09:12"))]


def test_a_trip_is_found_by_its_route_and_start_and_others_are_named(imported, tmp_path):
    timetable = imported().timetable
    trip = {
        "routeId": "r",
        "directionId": 1,
        "startTime": "08:40:00",
        "scheduleRelationship": "CANCELED",
    }

    assert [*updated(timetable, tmp_path, {}, trip).timetable.named] == ["101", "X1"]
    assert (
        "for another day: t2"
        in updated(timetable, tmp_path, {}, {"tripId": "t2", "startDate": "20230306"}).notes[0]
    )
    with pytest.raises(recovery.InputError, match=r"\+7 days from 2023-03-07"):
        updated(timetable, tmp_path, {}, now=at("07:00") + 7 * 86400)


def test_when_the_clocks_change_times_count_from_twelve_hours_before_noon(imported, tmp_path):
    sunday = datetime.date(2023, 3, 26)  # 02:00 became 03:00
    found = imported(("stop_times", "t1,8:00:00,8:00:00", "t1,1:00:00,1:00:00"), date=sunday)
    update = stops({"stopSequence": 4, "arrival": {"time": at("09:11", sunday)}})

    data = updated(found.timetable, tmp_path, update, now=at("00:00", sunday)).data

    assert (data["now"], data["incidents"][0]["delay"]) == ("01:00", "1min")
    assert "The clocks change" in found.notes[-1]


def test_a_train_with_no_report_is_held_for_a_late_one_on_single_track(imported, tmp_path):
    timetable = imported(
        ("trips", "unit", ""), line="from,to,platforms,can_turn\nDale,,2,no"
    ).timetable
    update = stops({"stopSequence": 1, "departure": {"delay": 1500}})

    instance = updated(timetable, tmp_path, update, {"tripId": "t1"}, at("08:45"))

    assert "Train 102 is taken to be held at Dale" in instance.notes[0]
    assert recovery.solve(instance, iterations=200).cost is not None


def test_a_train_that_made_up_time_is_where_the_feed_last_saw_it(imported, tmp_path):
    update = stops(
        {"stopSequence": 1, "departure": {"delay": 300}},
        {"stopSequence": 2, "arrival": {"delay": 60}},
    )
    instance = updated(imported().timetable, tmp_path, update, now=at("08:55"))

    calls = recovery.solve(instance, iterations=200).plan["trains"][1]["calls"]

    assert (calls[1]["departure"], instance.notes) == ("08:51", [])


def test_on_a_loop_an_arrival_is_for_the_visit_that_has_one(imported, tmp_path):
    timetable = imported(("stop_times", "09:10:00,09:10:00,a,4", "09:30:00,09:30:00,d,4")).timetable
    update = stops({"stopId": "d", "arrival": {"time": at("09:33")}})

    (incident,) = updated(timetable, tmp_path, update).data["incidents"]

    assert (incident["visit"], incident["delay"]) == (2, "3min")
