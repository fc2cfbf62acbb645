"""A GTFS schedule read to the letter: links, transfers, portions, and the day before."""

import datetime

import pytest

import recovery
from tests.feeds import importing, names, recovered, trip_tables, way

TRANSFERS = (
    "from_stop_id,to_stop_id,from_trip_id,to_trip_id,transfer_type,from_route_id,to_route_id\n"
)


@pytest.fixture
def imported(tmp_path):
    def run(*changes, rules="", tables=None, date=datetime.date(2023, 3, 7), **trips):
        own = trip_tables(**trips) | {"transfers": TRANSFERS + rules} | (tables or {})
        return importing(tmp_path)(*changes, date=date, **own)

    return run


def start(plan, name):
    return way(plan, name).split(",")[0]


def connections(found):
    return [(own["from"], own["to"]) for own in found.timetable["connections"]]


@pytest.mark.parametrize("kind", [4, 5])
def test_a_linked_trip_waits_for_its_vehicle(imported, kind):
    found = imported(rules=f",,a,b,{kind}", a="A 8:00, B 8:20", b="B 8:30, C 8:50")

    # 30 min late, less 5% of the run, and 5 min to turn.
    assert start(recovered(found, delay="a@Alder=30min"), "b") == "Brook 08:54"


def test_a_link_overrules_a_block(imported):
    blocks = ("trips", "a,\nr,week,b,", "a,x\nr,week,b,x")
    trips = {"a": "A 8:00, B 8:20", "b": "B 8:30, C 8:50", "c": "B 8:40, C 9:00"}

    found = imported(blocks, rules="B,B,a,c,5", **trips)

    assert [(own["from"], own["to"]) for own in found.timetable["turn_rounds"]] == [("a", "c")]
    assert found.notes == []


def test_both_trips_of_a_split_wait_for_the_train(imported):
    trips = {"a": "A 8:00, C 8:20", "b": "C 8:25, D 8:45", "c": "C 8:28, E 8:50"}

    plan = recovered(imported(rules="C,C,a,b,4\nC,C,a,c,4", **trips), delay="a@Alder=30min")

    assert (start(plan, "b"), start(plan, "c")) == ("Cedar 08:54", "Cedar 08:54:30")


def test_a_train_waits_for_both_trips_that_merge_into_it(imported):
    trips = {"a": "D 8:00, C 8:20", "b": "E 8:03, C 8:23", "c": "C 8:30, A 8:50"}

    plan = recovered(imported(rules="C,C,a,c,4\nC,C,b,c,4", **trips), delay="b@Elm=30min")

    assert start(plan, "c") == "Cedar 08:57"


@pytest.mark.parametrize("stops", ["C,C", ","])
def test_a_trip_that_leaves_another_in_mid_trip_cuts_it_in_two(imported, stops):
    found = imported(rules=f"{stops},a,b,4", a="A 8:00, C 8:20 8:24, D 8:40", b="C 8:27, E 8:50")

    first, second, _ = found.timetable["trains"]
    assert names(found) == ["a", "a from Cedar", "b"]
    assert (second["trip_id"], second["start_time"]) == ("a", first["start_time"])
    assert [call["stop_sequence"] for call in second["calls"]] == [2, 3]
    assert found.timetable["couplings"] == [
        {"from": ["a"], "to": ["a from Cedar", "b"], "min_time": "4min"}
    ]


@pytest.mark.parametrize("onward", ["C 8:25, E 8:50", "B 8:40, A 8:50"])
def test_a_link_that_is_not_at_one_platform_still_holds_the_trip(imported, onward):
    trips = {"a": "A 8:00, C 8:20", "b": "C 8:25, D 8:45", "c": onward}
    found = imported(rules=f",,a,b,4\nC,{onward[0]},a,c,4", **trips)

    assert start(recovered(found, delay="a@Alder=30min"), "c").endswith(" 08:54")


def test_a_link_that_cannot_be_is_named(imported):
    found = imported(rules=",,a,b,4\nZ,Z,a,b,4", a="A 8:00, B 8:20", b="B 8:10, C 8:50")

    assert [note.rpartition(", ")[2] for note in found.notes] == ["line 3.", "line 2."]


def test_a_link_leads_from_the_day_before_into_this_one(imported):
    found = imported(rules=",,a,b,4", a="A 24:00, B 24:20", b="B 0:30, C 0:50")

    (turn,) = found.timetable["turn_rounds"]
    assert (turn["from"], turn["to"], found.notes) == ("a (2023-03-06)", "b", [])


CHANGING = {"a": "A 8:00, B1 8:20", "b": "B 8:22, C 8:42", "c": "B 8:30, C 8:50"}


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ("B,B,,,1", [("a", "b")]),
        ("B,B,,,1\nB,B,a,b,3", [("a", "c")]),
        ("B,B,,,1\nB,B,,,2,r,r", []),
        ("B,B,,,1\nB1,B,,,3", []),
        ("B,B,,,1\nB2,B,,,3", [("a", "b")]),
        ("B,B,,,3,r,r\nB,B,,c,1", [("a", "c")]),
        ("B,B,a,,3,,r\nB,B,a,c,1", [("a", "c")]),
    ],
)
def test_the_most_specific_transfer_rule_holds(imported, rules, expected):
    assert connections(imported(rules=rules, **CHANGING)) == expected


@pytest.mark.parametrize(
    ("types", "expected"),
    [("1,1", "ac"), ("1,0", "ac bc"), ("0,1", "ab"), ("2,3", "ab bc")],
)
def test_nobody_changes_where_a_train_neither_picks_up_nor_sets_down(imported, types, expected):
    heading = ("stop_times", "departure_time", "departure_time,pickup_type,drop_off_type")
    trips = {"a": "A 8:00, C 8:20", "b": "E 8:02, C 8:22, D 8:42", "c": "C 8:30, D 8:50"}

    found = imported(
        heading, ("stop_times", "22,8:22", f"22,8:22,{types}"), rules="C,C,,,1", **trips
    )

    assert sorted(map("".join, connections(found))) == expected.split()


PORTIONS = {
    "p": "A 8:00, B 8:12 8:13, C 8:25 8:30, D 8:40",
    "q": "A 8:00, B 8:12 8:13, C 8:25 8:33, E 8:45",
    "back": "C 9:00, B 9:12, A 9:25",
}


def test_coupled_portions_are_one_train_until_they_split(imported):
    found = imported(**PORTIONS)

    assert names(found) == ["p", "p from Cedar", "q from Cedar", "back"]
    (portion,) = found.timetable["portions"]
    assert (portion["train"], portion["name"], portion["stop_sequences"]) == ("p", "q", [1, 2, 3])
    assert found.timetable["sections"][0]["tracks"] == ["1"]
    assert found.notes == [
        "Trips with the same stops and times run coupled, as one train: p and q."
    ]
    # 15 min late, less 5% of 24 min of running; then 5 min to split, and 30 s behind the other.
    assert start(recovered(found, delay="p@Alder=15min"), "q from Cedar") == "Cedar 08:44:18"


def test_trains_that_share_a_short_run_by_chance_are_not_coupled(imported):
    found = imported(p="A 8:00, B 8:10, C 8:15, D 8:25", q="B 8:10, C 8:15, E 8:30")

    assert (names(found), found.timetable["portions"]) == (["p", "q"], [])


def test_the_day_befores_train_runs_on_from_its_first_stop_after_midnight(imported):
    found = imported(n="A 23:40, B 23:58 24:02, C 24:20, D 24:40")

    earlier, own = found.timetable["trains"]
    assert way(found.timetable, "n (2023-03-06)") == "Brook 00:02, Cedar 00:20 00:20, Dale 00:40"
    assert (earlier["service_date"], earlier["start_time"]) == ("2023-03-06", "23:40")
    assert (own["name"], "service_date" in own) == ("n", False)
    assert names(imported(n="A 23:40, C 24:20, D 24:40", date=datetime.date(2023, 3, 6))) == ["n"]


def test_a_journey_of_several_days_is_on_the_line_once_for_each(imported):
    found = imported(
        n="A 23:00, B 30:00 39:00, C 46:00 52:00, D 59:00", date=datetime.date(2023, 3, 3)
    )

    assert way(found.timetable, "n (2023-03-01)") == "Cedar 04:00, Dale 11:00"
    assert len(names(found)) == 3


def test_each_run_of_a_frequency_says_whether_it_is_exact(imported):
    periods = """trip_id,start_time,end_time,headway_secs,exact_times
f,8:00,8:30,1800,1
f,9:00,9:30,1800,"""

    found = imported(tables={"frequencies": periods}, f="A 0:00, B 0:10", g="A 10:00, B 10:10")

    assert [train.get("exact_times") for train in found.timetable["trains"]] == [True, False, None]


def test_a_blank_distance_is_not_nought(imported):
    times = """trip_id,stop_sequence,stop_id,arrival_time,departure_time,shape_dist_traveled
a,1,A,8:00,8:00,0
a,2,B,8:20,8:20,
a,3,C,,,30
a,4,D,9:00,9:00,40"""

    found = imported(tables={"stop_times": times}, a="A 8:00")

    assert "Cedar 08:40 08:40" in way(found.timetable, "a")


def test_two_stops_of_one_station_are_one_call_that_keeps_both_rows(imported):
    timetable = imported(a="A 8:00, B1 8:20, B2 8:24, C 8:45").timetable

    assert way(timetable, "a") == "Alder 08:00, Brook 08:20 08:24, Cedar 08:45"
    rows = timetable["trains"][0]["calls"][1]["stop_times"]
    assert [tuple(row.values()) for row in rows] == [
        ("B1", 2, "08:20", "08:20"),
        ("B2", 3, "08:24", "08:24"),
    ]


MEETING = {"a": "A 8:00, B 8:06, C 8:13", "b": "C 8:30, B 8:37, A 8:43"}


@pytest.mark.parametrize(
    ("times", "problem"),
    [
        ("A 2:00, B 14:06, C 14:13", "it takes 12h 6min, and others 6min"),
        ("A 7:00, B 10:06, C 10:13", "it takes 3h 6min, and others 6min"),
        ("A 8:39:00, B 8:39:02, C 8:50", "it runs 6.8 km in 2s"),
        ("A 8:40, B 8:40, C 8:50", "it runs 6.8 km in 0s"),
        ("A 2:00, B 2:06 14:06, C 14:13", "it stands at Brook for 12h"),
    ],
)
def test_one_absurd_time_is_left_out_and_doubles_no_track(imported, times, problem):
    found = imported(**MEETING, x=times)

    assert found.notes[0].startswith('Trip "x" is left out') and problem in found.notes[0]
    assert [section["tracks"] for section in found.timetable["sections"]] == [["1"], ["1"]]


def test_a_station_at_a_wrong_position_costs_no_trains(imported):
    found = imported(("stops", "Cedar,52.0", "Cedar,25.0"), **MEETING)

    assert names(found) == ["a", "b"]
    assert "Brook - Cedar" in found.notes[0] and "stops.txt" in found.notes[0]


def test_a_feed_of_nothing_but_absurd_times_is_refused(imported):
    with pytest.raises(recovery.InputError, match=r'line 3, .*trip "x": .* km in 2s'):
        imported(x="A 8:00:00, B 8:00:02")


def test_a_bus_on_a_trains_route_is_left_out_and_named(imported):
    marks = ("trips", "block_id", "block_id,trip_route_type"), ("trips", "x,", "x,,714")

    found = imported(*marks, **MEETING, x="A 8:25, B 8:40, C 8:55")

    assert names(found) == ["a", "b"]
    assert found.notes[0].startswith('1 bus trip is left out, of the route "r".')
