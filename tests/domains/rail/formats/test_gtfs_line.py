"""The line and the vehicles that an import infers, and the table that corrects them."""

import random

import pytest

import recovery
from domains.rail.formats.gtfs.importer import import_feed
from domains.rail.formats.gtfs.routes import Selection
from recovery.text.clock import format_clock
from tests.feeds import TUESDAY, importing, recovered, trip_tables, way
from tests.random_feeds import random_table, write_random_feed
from tests.shared_data import shared

DOUBLE = {"up": "A 8:00, B 8:06, C 8:12, D 8:18", "down": "D 8:01, C 8:07, B 8:13, A 8:19"}
DOUBLE_TRACK = "from,to,tracks,crossovers,direction\nAlder,Brook,2\nBrook,Cedar,2\nCedar,Dale,2\n"
NO_CROSSOVERS = "Brook,,,no\nCedar,,,no"
CLOSED = {"close": "Brook..Cedar,07:00-12:00,tracks=1"}


@pytest.fixture
def imported(tmp_path):
    def run(*changes, line=None, **trips):
        return importing(tmp_path)(*changes, line=line, **trip_tables(**trips))

    return run


def turns(found):
    return [
        (own["from"], own["to"], own["min_time"], own["shunted"])
        for own in found.timetable["turn_rounds"]
    ]


def used(timetable, name, key="track"):
    (train,) = (train for train in timetable["trains"] if train["name"] == name)
    return [call[key] for call in train["calls"] if key in call]


def station(found, name):
    (own,) = (own for own in found.timetable["stations"] if own["name"] == name)
    return own


def turning(found):
    """The stations at which trains can turn, each with its note."""
    stations = found.timetable["stations"]
    return {own["name"]: own.get("note") for own in stations if own.get("can_turn")}


def shuttle(minutes, every, count):
    """Trains from Alder to Cedar in 20 min, and those that go back so many minutes later."""

    def run(ends, start):
        return f"{ends[0]} {format_clock(60 * start)}, {ends[1]} {format_clock(60 * start + 1200)}"

    starts = range(480, 480 + every * count, every)
    out = {f"out{n}": run("AC", start) for n, start in enumerate(starts)}
    return out | {f"in{n}": run("CA", start + 20 + minutes) for n, start in enumerate(starts)}


def test_a_return_working_waits_for_its_vehicle(imported):
    found = imported(**shuttle(10, 60, 1))

    assert turns(found) == [("out0", "in0", "5min", False)]
    # 15 min late, less 5% of the run, and 5 min to turn.
    assert way(recovered(found, delay="out0=15min"), "in0").startswith("Cedar 08:39,")


def test_a_short_turn_round_is_believed_where_service_is_sparse_but_not_where_it_is_dense(imported):
    assert ("out0", "in0", "3min", False) in turns(imported(**shuttle(3, 60, 3)))
    assert ("out0", "in1", "5min", False) in turns(imported(**shuttle(3, 5, 40)))
    assert turns(imported(**shuttle(1, 60, 1))) == []


def test_no_vehicle_is_inferred_against_the_feeds_blocks_or_for_another_mode(imported):
    blocks = ("trips", "out0,", "out0,x"), ("trips", "in0,", "in0,y")

    assert turns(imported(*blocks, **shuttle(10, 60, 1))) == []
    assert turns(imported(out="A 8:00, C 8:20", metro="C 8:30, A 8:50")) == []


@pytest.mark.parametrize(
    ("minutes", "row", "expected"),
    [
        (30, ",,,", [("out0", "in0", "5min", False)]),
        (90, ",,,", [("out0", "in0", "5min", True)]),
        (90, "0,,,", [("out0", "in0", "5min", False)]),
        (30, ",12min,,", [("out0", "in0", "12min", False)]),
        (30, ",31min,,", []),
        (30, ",,no,", []),
    ],
)
def test_the_table_says_how_vehicles_turn(imported, minutes, row, expected):
    table = f"from,to,sidings,turn_round,can_turn,platforms\nCedar,,{row}"

    assert turns(imported(line=table, **shuttle(minutes, 60, 1))) == expected


def test_vehicles_take_the_platforms_then_the_sidings_and_the_rest_are_named(imported):
    trips = {f"out{n}": f"A 8:{n}0, C 8:{n + 2}0" for n in range(3)}
    trips |= {f"in{n}": f"C 9:{n}0, A 9:{n + 2}0" for n in range(3)}

    found = imported(line="from,to,platforms,sidings\nCedar,,2,2", **trips)

    assert (station(found, "Cedar")["sidings"], found.notes) == (2, [])
    assert sorted(turn[3] for turn in turns(found)) == [False, True, True]
    found = imported(line="from,to,platforms,sidings\nCedar,,1,1", **trips)
    assert "Cedar has no room for" in found.notes[0]


def test_a_vehicle_turns_back_clear_of_a_double_line(imported):
    found = imported(**DOUBLE, out="A 9:00, B 9:06", back="B 9:13, A 9:19", line=DOUBLE_TRACK)

    assert used(found.timetable, "out", "platform")[-1] == "3"


def test_without_a_crossover_a_train_keeps_its_track_from_end_to_end(imported):
    found = imported(**DOUBLE, line=DOUBLE_TRACK + NO_CROSSOVERS)

    assert used(recovered(found, **CLOSED), "up") == ["2", "2", "2"]
    assert "21 km from Alder to Dale" in found.guesses[-1]
    assert turning(found) == {"Alder": None, "Dale": None}


def test_crossovers_are_assumed_where_most_trains_stop_until_they_are_near_enough(imported):
    # Cedar is 7 km from Alder and from Dale, with Brook half way to it.
    places = (
        ("stops", "Alder,52.0,21.0", "Alder,52.0,21.1"),
        ("stops", "21.1,,,\nB1", "21.15,,,\nB1"),
    )
    trips = {"up": "A 8:00, B 8:03, C 8:06, D 8:12", "fast": "A 9:00, C 9:05, D 9:11"}

    found = imported(*places, **trips, line=DOUBLE_TRACK)

    assert turning(found) == {"Alder": None, "Cedar": "assumed crossovers", "Dale": None}
    assert 'assumed, at the station "Cedar"' in found.guesses[-1]
    assert b"Cedar,,,2,,30s,,,assumed,,,,assumed," in found.assumptions
    overruled = found.assumptions.decode().replace("assumed", "no", 1)
    assert turning(imported(*places, **trips, line=overruled)) == {"Alder": None, "Dale": None}


def test_trains_can_turn_at_a_loop_unless_the_table_says_no(imported):
    trips = {"up": "A 8:00, B 8:06 8:08, C 8:14, D 8:20", "down": "D 7:54, C 8:00, B 8:07, A 8:13"}

    found = imported(**trips)

    assert turning(found) == {"Alder": None, "Brook": "assumed turning at its loop", "Dale": None}
    assert "Brook" not in turning(imported(**trips, line="from,to,can_turn\nBrook,,no"))


def test_crossovers_in_the_table_shorten_single_line_working(imported):
    found = imported(**DOUBLE, line=DOUBLE_TRACK + "Brook,,,yes\nCedar,,,yes")

    assert used(recovered(found, **CLOSED), "up") == ["1", "2", "1"]
    assert turning(found) == dict.fromkeys(["Alder", "Brook", "Cedar", "Dale"])


def test_a_train_that_ends_at_a_station_shows_its_crossovers(imported):
    found = imported(**DOUBLE, short="A 9:00, B 9:06", line=DOUBLE_TRACK + "Cedar,,,no")

    assert used(recovered(found, **CLOSED), "up") == ["1", "2", "2"]


def test_sides_hold_where_sections_are_written_towards_each_other(imported):
    table = DOUBLE_TRACK.replace("Brook,Cedar", "Cedar,Brook") + NO_CROSSOVERS

    found = imported(**DOUBLE, line=table)

    assert used(found.timetable, "up") == ["1", "2", "1"]
    assert "Alder to Dale" in found.guesses[-1]


def test_on_one_way_tracks_a_train_waits_and_is_offered_only_its_own_side(imported):
    found = imported(**DOUBLE, line=DOUBLE_TRACK.replace(",2\n", ",2,,one way\n") + NO_CROSSOVERS)

    assert used(found.timetable, "up", "allowed_platforms") == [["1"], ["1"]]
    assert "Brook 08:06 12:00" in way(recovered(found, **CLOSED), "up")


def test_an_overtaking_gets_a_third_track_and_not_the_wrong_line(imported):
    timetable = imported(slow="A 8:00, B 8:20", fast="A 8:05, B 8:11").timetable

    assert used(timetable, "fast") == ["3"]


def test_an_express_is_taken_to_overtake_where_the_slow_train_stands(imported):
    found = imported(slow="A 8:00, B 8:10 8:16, C 8:26", fast="A 8:02, C 8:16")

    # At an even speed it would pass Brook at 08:09, before the slow train is there.
    assert way(found.timetable, "fast") == "Alder 08:02, Brook 08:11, Cedar 08:16"
    assert [len(own["tracks"]) for own in found.timetable["sections"]] == [2, 2]
    assert used(found.timetable, "fast", "platform") == ["1", "3", "1"]


def test_the_table_limits_a_section_and_names_a_station(imported):
    table = "from,to,capacity,max_wait,code\nAlder,Brook,1,2min\nBrook,,2,,BRK\nCedar,,,,D"

    found = imported(**DOUBLE, line=table)

    section = found.timetable["sections"][0]
    assert (section["capacity"], section["max_wait"]) == (1, "2min")
    assert station(found, "Brook")["capacity"] == 2
    assert [own.get("code") for own in found.timetable["stations"]] == ["ALD", "BRK", "D", None]


@pytest.mark.parametrize(
    ("column", "row", "problem"),
    [
        ("capacity", "Brook,Cedar,1", "down (08:07 to 08:13) beside up (08:06 to 08:12)"),
        ("capacity", "Brook,Cedar,21", "Give 1 to 20"),
        ("direction", "Brook,Cedar,forward", "no room for down (08:07 to 08:13)"),
        ("direction", "Brook,Cedar,up", "Write both or one_way or forward or backward"),
        ("crossovers", "Brook,Cedar,yes", "Move it to the row of a station"),
        ("crossovers", "Brook,,maybe", "Write yes or no"),
        ("turn_round", "Brook,,5", "unit"),
        ("spares", "Brook,,21", "Give 0 to 20"),
        ("spares", "Brook,Cedar,1", "Move it to the row of a station"),
        ("code", "Brook,,cedar", 'it stands for "Cedar"'),
    ],
)
def test_a_bad_cell_gets_its_place_and_the_fix(imported, column, row, problem):
    with pytest.raises(recovery.InputError) as raised:
        imported(**DOUBLE, line=f"from,to,{column}\n{row}")

    assert raised.value.where.endswith(f'line 2, field "{column}"')
    assert problem in raised.value.problem


def test_a_row_for_a_station_off_the_days_line_is_named(imported):
    (note,) = imported(**DOUBLE, line="from,to,sidings\nElm,,2").notes

    assert '"Elm" are not used' in note


def test_modes_share_neither_platforms_nor_tracks(imported):
    found = imported(rail="A 8:00, B 8:10", metro="A 8:00, B 8:11")

    assert station(found, "Alder")["platforms"] == ["1", "2", "metro 1", "metro 2"]
    assert used(found.timetable, "metro", "allowed_tracks") == [["metro 1", "metro 2"]]
    assert way(recovered(found, breakdown="rail@Alder..Brook=1h"), "metro").endswith("08:11")


def test_a_triangle_has_its_third_side_and_is_named(imported):
    corner = ("stops", "Cedar,52.0,", "Cedar,52.02,")

    found = imported(
        corner, a="B 8:00, C 8:10, E 8:20", b="D 9:00, C 9:10, E 9:20", c="B 10:00, D 10:20"
    )

    assert way(found.timetable, "c") == "Brook 10:00, Dale 10:20"
    assert "ring through Brook, Cedar and Dale" in found.notes[0]


@pytest.mark.parametrize(("direct", "is_triangle"), [(2, True), (1, False)])
def test_a_terminus_that_most_trips_cut_off_is_on_a_triangle(imported, direct, is_triangle):
    corner = ("stops", "Cedar,52.0,", "Cedar,52.02,")
    trips = {"in": "B 6:00, C 6:10", "out": "C 6:30, B 6:40", "both": "B 7:00, C 7:10, D 7:20"}
    trips |= {f"by{hour}": f"B {hour}:00, D {hour}:15" for hour in range(8, 8 + direct)}

    found = imported(corner, **trips)

    assert (way(found.timetable, "by8") == "Brook 08:00, Dale 08:15") == is_triangle


def test_a_pass_round_a_corner_that_no_stopping_train_takes_is_named(imported):
    corner = ("stops", "Cedar,52.0,", "Cedar,52.03,")

    found = imported(corner, a="B 8:00, C 8:10", b="C 9:00, D 9:10", c="B 10:00, D 10:20")

    assert "Brook - Dale by Cedar" in found.notes[0]


@pytest.mark.parametrize("seed", range(40))
def test_any_feed_and_table_give_a_day_that_costs_nothing_or_name_a_cell(tmp_path, seed):
    rng, table, day = random.Random(seed), tmp_path / "line.csv", Selection(TUESDAY)
    feed = write_random_feed(tmp_path / "feed", rng)
    found = [import_feed(feed, day)]
    table.write_bytes(found[0].assumptions)
    assert import_feed(feed, day, table).timetable == found[0].timetable

    table.write_text(random_table(rng))
    try:
        found.append(import_feed(feed, day, table))
    except recovery.InputError as error:
        assert error.where.startswith(f"{table}, line")
    for instance in (recovery.read(own.timetable) for own in found):
        assert recovery.check(instance, instance.as_planned()).cost == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("feed", "date"),
    [
        ("bart-2016/gtfs.zip", "2016-03-31"),
        ("bart-2019/gtfs.zip", "2019-08-07"),
        ("lirr-2025.zip", "2025-08-19"),
        ("septa-2018.zip", "2018-09-25"),
        ("db-2019.zip", "2019-03-12"),
    ],
)
def test_a_real_network_costs_nothing_and_its_table_gives_it_again(tmp_path, feed, date):
    day, table = Selection(TUESDAY.fromisoformat(date)), tmp_path / "line.csv"
    found = import_feed(shared("gtfs", feed), day)
    table.write_bytes(found.assumptions)
    instance = recovery.read(found.timetable)

    assert recovery.check(instance, instance.as_planned()).cost == 0
    assert import_feed(shared("gtfs", feed), day, table).timetable == found.timetable
