"""Importing GTFS."""

import datetime
import json
import shutil

import pytest
from click.testing import CliRunner

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from recovery.cli.main import recover
from tests.feeds import TABLES, TUESDAY, importing, names, way, write_feed
from tests.shared_data import shared


@pytest.fixture
def imported(tmp_path):
    return importing(tmp_path)


def test_a_day_has_its_trains_stations_passes_and_turn_rounds(imported):
    found = imported()
    timetable = found.timetable

    assert way(timetable, "101") == "Alder 08:00, Brook 08:10 08:11, Cedar 08:21 08:21, Dale 08:31"
    assert way(timetable, "X1") == "Alder 23:50, Brook 23:56, Cedar 24:02, Dale 24:08"
    assert [train["calls"][1]["platform"] for train in timetable["trains"][:1]] == ["1a"]
    assert timetable["turn_rounds"] == [
        {"from": "101", "to": "102", "min_time": "5min", "shunted": False}
    ]
    assert [section["tracks"] for section in timetable["sections"]] == [["1"]] * 3
    assert found.notes == [
        '1 bus trip is left out, of the route "Bus". To take them, name their --mode too.',
        "Of the day before, trains with only their last stop after midnight are left out: X1.",
    ]
    assert recovery.solve(timetable, iterations=100).changes == []


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({"routes": ["express"]}, ["X1"]),
        ({"modes": ["bus"]}, ["B1"]),
        ({"agencies": ["Rails"], "start": 8 * 3600 + 35 * 60, "end": 12 * 3600}, ["102"]),
    ],
)
def test_filters_choose_the_trains(imported, selection, expected):
    assert names(imported(selection=selection)) == expected


def test_a_date_with_no_service_gets_the_dates_that_have_some(imported):
    with pytest.raises(recovery.InputError) as raised:
        imported(date=datetime.date(2023, 3, 8))

    nearest = "2023-03-06, 2023-03-07, 2023-03-09, 2023-03-10"
    assert f"from 2023-03-01 to 2023-03-31, the nearest on {nearest}." in str(raised.value)


def test_frequencies_repeat_a_trip_up_to_their_end(imported):
    found = imported(
        frequencies="trip_id,start_time,end_time,headway_secs\nt3,10:00:00,11:00:00,1800"
    )

    assert names(found) == ["101", "102", "X1 10:00", "X1 10:30"]
    assert way(found.timetable, "X1 10:30").endswith("Dale 10:48")


def test_a_timed_transfer_joins_an_arrival_to_the_next_departure_that_goes_on(imported):
    onward = (
        "t3,23:50:00,23:50:00,a,1\nt3,24:08:00,24:08:00",
        "t3,8:15:00,8:15:00,b2,1\nt3,8:35:00,8:35:00",
    )
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nb,b,1,120\na,a,2,60"

    (change,) = imported(("stop_times", *onward), transfers=transfers).timetable["connections"]

    assert [change[key] for key in ("from", "to", "station", "min_time")] == [
        "101",
        "X1",
        "Brook",
        "2min",
    ]


@pytest.mark.parametrize(
    ("change", "error"),
    [
        (
            ("stop_times", "09:00:00,09:01:00", "08:45:00,09:01:00"),
            'line 8, field "arrival_time": time runs',
        ),
        (("stop_times", "t2,09:10:00,09:10:00", "t2,,"), "an end of the trip has no time"),
        (("stop_times", "08:50:00,c", "08:50:00,z"), 'stops.txt has no "z"'),
        (("stop_times", "08:50:00,c,2", "08:50:00,c,1"), "has this number twice"),
        (("stop_times", "08:50:00,c,2", "08:50:00,c,-1"), "-1 is out of range"),
        (("trips", "week,t2", "never,t2"), 'no calendar has "never"'),
    ],
)
def test_a_broken_trip_is_named_and_left_out_or_stops_a_strict_import(imported, change, error):
    found = imported(change)

    assert names(found) == ["101", "X1"]
    assert found.notes[0].startswith('Trip "t2" is left out') and error in found.notes[0]
    with pytest.raises(recovery.InputError, match='trip "t2"'):
        imported(change, selection={"is_strict": True})


def test_assumptions_that_the_timetable_breaks_say_where_and_what_would_fit(imported):
    assert imported(line=imported().assumptions.decode()).timetable == imported().timetable
    assert imported(line="To;From;Tracks\nBrook;Alder;3").timetable["sections"][0]["tracks"] == [
        "1",
        "2",
        "3",
    ]

    with pytest.raises(recovery.InputError) as raised:
        imported(line="from,to,tracks,separation\nCedar,Dale,1,10min")

    assert str(raised.value).endswith(
        'line 2, field "tracks": at Cedar - Dale, the timetable has no room for 102 '
        "(08:40 to 08:50) beside 101 (08:21 to 08:31). "
        "It would fit with 2 tracks or a separation of 9min."
    )


def test_trains_may_cross_in_the_same_minute_on_single_track(imported):
    found = imported(
        ("stop_times", "08:40:00,08:40:00", "08:31:00,08:31:00"), ("trips", "unit", "")
    )

    assert way(found.timetable, "101").endswith("Dale 08:30:59")
    assert found.timetable["sections"][2]["tracks"] == ["1"]


def test_a_feed_as_people_save_it_gives_the_same_timetable(imported, tmp_path):
    folder = tmp_path / "packed" / "My Feed"
    folder.mkdir(parents=True)
    for name, text in TABLES.items():
        heading, *rows = (" ; ".join(reversed(row.split(","))) + ";x" for row in text.split("\n"))
        lines = [
            "Export",
            "",
            heading.upper(),
            *(row.replace("52.0", "52,0") for row in rows),
            ";;",
        ]
        (folder / f"{name.title()}.TXT").write_bytes("\r\n".join(lines).encode("utf-16"))
    archive = shutil.make_archive(tmp_path / "feed", "zip", tmp_path / "packed")

    assert import_feed(tmp_path / archive, Selection(TUESDAY)).timetable == imported().timetable


def test_a_second_import_replaces_only_what_the_user_has_not_changed(tmp_path, monkeypatch):
    write_feed(tmp_path / "feed")
    monkeypatch.chdir(tmp_path)

    def run(*options):
        return CliRunner().invoke(
            recover, ["import", "gtfs", "feed", "--date", "2023-03-07", "-o", "day.json", *options]
        )

    assert (run().exit_code, run("--route", "r").exit_code) == (0, 0)
    table, instance = tmp_path / "day.line.csv", tmp_path / "day.json"
    table.write_text(table.read_text().replace("Alder,Brook,1", "Alder,Brook,2"))
    assert "Add --line day.line.csv" in run().stderr
    assert run("--line", "day.line.csv").exit_code == 0
    instance.write_text(instance.read_text().replace("Rails", "Mine"))
    assert "not just as it was imported" in run("--line", "day.line.csv").stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("feed", "date", "trains", "incidents"),
    [
        ("caltrain-2023", "2023-11-07", 108, {"realtime": "realtime/trip-updates.pb"}),
        (
            "caltrain-2023",
            "2023-11-07",
            108,
            {"close": "Palo Alto..Menlo Park,17:00-18:00,tracks=1"},
        ),
        ("wkd-2023", "2023-05-10", 176, {"delay": "113@Kazimierówka=15min"}),
    ],
)
def test_real_feeds_cost_nothing_and_recover_from_real_incidents(feed, date, trains, incidents):
    folder = shared("gtfs", feed)
    timetable = import_feed(folder, Selection(datetime.date.fromisoformat(date))).timetable
    given = {
        flag: folder / text if flag == "realtime" else text for flag, text in incidents.items()
    }
    instance = recovery.read(json.loads(json.dumps(timetable)), incidents=given)

    calm, shifted = (recovery.solve(one, method="right-shift") for one in (timetable, instance))

    assert (len(timetable["trains"]), calm.cost, calm.changes) == (trains, 0, [])
    assert 0 < recovery.solve(instance, method="search", iterations=2000).cost <= shifted.cost


def test_patterns_that_skip_different_stops_share_one_line(imported):
    times = """trip_id,arrival_time,departure_time,stop_id,stop_sequence
t1,8:00,8:00,a,1
t1,8:10,8:10,b1,2
t1,8:30,8:30,d,3
t3,9:00,9:00,a,1
t3,9:20,9:20,c,2
t3,9:30,9:30,d,3"""

    found = imported(("trips", "r,week,t2,102,1,unit\n", ""), stop_times=times)

    assert way(found.timetable, "X1") == "Alder 09:00, Brook 09:10, Cedar 09:20 09:20, Dale 09:30"
    assert len(found.timetable["sections"]) == 3


def test_a_stop_at_no_real_position_does_not_bend_the_line(imported):
    found = imported(("stops", "Cedar,52.0,21.2", "Cedar,0,0"))

    assert [call["station"][0] for call in found.timetable["trains"][2]["calls"]] == list("ABCD")
