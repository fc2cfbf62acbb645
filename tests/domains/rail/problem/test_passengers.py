"""Demand and buses, from the file or a flag to the plan and its verdict."""

import json
import lzma

import pytest

import recovery
from tests.checkers.timetables import plan_for
from tests.feeds import trip_tables, write_feed
from tests.inputs import run
from tests.lines import example, late, line, train

HEADING = "origin,destination,hour,journeys\n"


def flow(origin, destination, journeys, hour=7):
    return {"origin": origin, "destination": destination, "hour": hour, "journeys": journeys}


def shuttles(**top):
    """Those of hour 7 all take the first."""
    trains = train("One", "A 08:00, B 08:10"), train("Two", "A 08:30, B 08:40")
    return line(*trains, **{"demand": [flow("A", "B", 10)], **top})


def changing(**top):
    return line(
        train("Feeder", "A 08:00, B 08:10"),
        train("Onward", "B 08:13, C 08:23", platform="2"),
        train("Later", "B 08:43, C 08:53", platform="2"),
        stations="ABC",
        **top,
    )


def solved(data, method="auto", **flags):
    instance = recovery.read(data, incidents=flags)
    result = recovery.solve(instance, method=method, iterations=2000, workers=1)
    assert sum(change.cost for change in result.changes) == pytest.approx(result.cost)
    assert result.progress[-1][1] == pytest.approx(result.cost, abs=1e-3)
    assert result.lower_bound <= result.cost
    return result


def leaves(result, name):
    return next(own for own in result.plan["trains"] if own["name"] == name)["calls"][0][
        "departure"
    ]


def test_a_quiet_day_costs_nothing_and_is_optimal():
    result = solved(shuttles(defaults={"train_capacity": 6}))

    assert (result.cost, result.status) == (0, "optimal")


def test_a_late_train_costs_its_passengers_minutes_and_a_share_of_its_own():
    # 10 passengers lose 5 min at 2. The train is 300 s late at A, and twice at B: 900 * 0.05.
    verdict = recovery.check(data := shuttles(), plan_for(data, One="-08:05 08:15-"))

    assert verdict.breakdown["passenger_delay"] == 100
    assert verdict.cost == 145
    assert "10 late, 0 stranded, 50 minutes lost" in verdict.notes[0]


def test_those_who_do_not_fit_into_the_last_train_are_stranded():
    # Two takes 6, who lose 30 min. The other 4 lose 3 h each.
    data = shuttles()
    data["trains"][1]["capacity"] = 6

    result = solved(data, cancel="One")

    assert result.breakdown["passenger_delay"] == 2 * 6 * 30
    assert result.breakdown["stranded_passengers"] == 2 * 4 * 180
    assert result.counts["passengers"] == {
        **{"journeys": 10, "late": 6, "stranded": 4, "minutes_lost": 900},
        **{"missed_changes": 0, "left_behind": 4},
    }


@pytest.mark.parametrize(("full", "empty"), [("Up", "Down"), ("Down", "Up")])
def test_the_full_train_takes_the_single_track_first(full, empty):
    ends = "AB" if full == "Up" else "BA"
    data = line(
        train("Up", "A 08:00, B 08:10"),
        train("Down", "B 08:11, A 08:21", platform="2"),
        demand=[flow(*ends, 200), flow(*ends[::-1], 3)],
        incidents=[late("Up", "A", "10min")],
    )

    result = solved(data)

    assert leaves(result, full) < leaves(result, empty)


@pytest.mark.parametrize(("aboard", "departure", "missed"), [(10, "08:17", 0), (900, "08:13", 50)])
def test_a_train_waits_for_a_change_only_if_more_is_gained_than_lost(aboard, departure, missed):
    # 50 would lose 30 min, and not 4. To wait costs each of those aboard 4 min.
    data = changing(demand=[flow("A", "C", 50), flow("B", "C", aboard)])

    result = solved(data, delay="Feeder@A=5min")

    assert leaves(result, "Onward") == departure
    assert result.counts["passengers"]["missed_changes"] == missed


def test_a_published_connection_shortens_the_change_and_keeps_a_share_of_its_price():
    link = {"from": "Feeder", "to": "Onward", "station": "B", "min_time": "30s", "break_cost": 1000}
    data = changing(demand=[flow("A", "C", 1)], connections=[link])

    kept = recovery.check(data, plan_for(data, Feeder="-08:02 08:12:30-"))
    broken = recovery.check(data, plan_for(data, Feeder="-08:02 08:12:31-"))

    assert kept.breakdown["passenger_delay"] == 0
    assert (broken.breakdown["passenger_delay"], broken.breakdown["broken_connection"]) == (60, 50)


def test_the_bound_counts_those_who_must_wait_for_the_line():
    # They cannot arrive before 08:30, which is 20 min late. The train's share is 3600 * 0.05.
    result = solved(shuttles(), "right-shift", close="A..B,07:00-08:20")

    assert result.lower_bound == 10 * 20 * 2
    assert result.cost == pytest.approx(400 + 180 + 4.5)  # Two leaves 30 s after One is in


def test_a_blocked_line_is_planned_for_its_passengers():
    data = example("blocked-line")
    stations = [own["name"] for own in data["stations"]]
    pairs = [(a, b) for a in stations for b in stations if a != b]
    hour = int(data["trains"][0]["calls"][0]["departure"][:2])
    data["demand"] = [flow(a, b, [200] * 3, hour) for a, b in pairs]
    closure = {"close": f"{stations[1]}..{stations[2]},{hour:02}:30-{hour + 2:02}:00"}
    data["incidents"] = []

    ours, waiting = solved(data, **closure), solved(data, "right-shift", **closure)

    assert ours.counts["trains"]["cut_short"]
    assert ours.counts["passengers"]["minutes_lost"] < waiting.counts["passengers"]["minutes_lost"]


def test_a_line_with_few_passengers_still_turns_its_trains():
    demand = [flow("Alder", "Fern", 30, 8), flow("Fern", "Alder", 6, 8)]

    result = solved(example("blocked-line") | {"demand": demand})

    # Each of four trains pays 0.05 of a cut, 7,200, and of the one stop that it loses, 1,800.
    assert result.counts["trains"]["cut_short"] == 4
    assert result.breakdown["cut_short"] == 4 * (360 + 90)


@pytest.mark.parametrize("method", ["milp", "cp", "iterated-greedy", "reopt", "portfolio", "sapi"])
def test_other_methods_refuse_demand_by_name(method):
    with pytest.raises(recovery.InputError, match="passengers"):
        recovery.solve(shuttles(), method=method, iterations=10)


BUS = "A..B,08:00-08:20,run=25min,every=10min,capacity=3"


def test_passengers_take_a_bus_where_it_is_sooner_and_has_room():
    # 3 arrive at 08:25, 3 at 08:35, and the other 4 by Two at 08:40.
    result = solved(shuttles(), cancel="One", bus=BUS)

    assert result.counts["passengers"]["minutes_lost"] == 3 * 15 + 3 * 25 + 4 * 30
    assert result.counts["passengers"]["by_bus"] == 6
    assert recovery.check(shuttles(), result.plan).cost == result.cost


def test_a_bus_in_the_file_can_be_lifted_and_one_by_flag_replaced():
    bus = {"type": "replacement_bus", "between": ["B", "A"], "from": "08:00"}
    data = shuttles(incidents=[bus | {"run": "25min", "every": "10min"}])

    def minutes(**flags):
        return solved(data, cancel="One", **flags).counts["passengers"]["minutes_lost"]

    assert minutes() == 10 * 15
    assert minutes(lift="F1") == 10 * 30
    assert minutes(bus="A..B,08:00-09:00,run=12min,every=1h") == 10 * 2


def test_a_bus_that_is_lifted_while_it_runs_keeps_its_past_runs():
    # Lifting once took away the 08:00 bus, whose three passengers were already on their way.
    data = shuttles()
    first = solved(data, bus=BUS, cancel="One")

    instance = recovery.read(data, incidents={"now": "08:05", "lift": "I1"}, issued=first.plan)
    second = recovery.solve(instance, iterations=200, workers=1)

    assert second.counts["passengers"]["minutes_lost"] == 3 * 15 + 7 * 30
    assert recovery.check(data, second.plan).cost == second.cost


def test_a_bus_without_demand_gets_a_note():
    result = solved(shuttles(demand=None), bus=BUS)

    assert result.cost == 0
    assert any("changes no plan" in note and "--demand" in note for note in result.notes)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A..B,run=5min,every=5min", "period"),
        ("A..B,-09:00,run=5min,every=5min", "a start"),
        ("A..B,08:00-09:00,run=5min", '"every"'),
        ("A..A,08:00-09:00,run=5min,every=5min", "ends where it starts"),
        ("A..X,08:00-09:00,run=5min,every=5min", 'no station "X"'),
        ("A..B,08:00-09:00,run=5min,every=0", "under a minute"),
        ("A..B,08:00-09:00,run=5min,every=5min,capacity=0", "1 or more"),
        ("A..B,08:00-09:00,run=5min,every=5min,seats=9", "seats"),
    ],
)
def test_a_faulty_bus_is_refused(text, message):
    with pytest.raises(recovery.InputError, match=message):
        recovery.read(shuttles(), incidents={"bus": text})


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        (flow("A", "X", 1), 'no station "X"'),
        (flow("A", "A", 1), "end where they start"),
        (flow("A", "B", -1), "0 or more"),
        (flow("A", "B", 1.5), "whole number"),
        (flow("A", "B", [4_000_000] * 2), "5,000,000"),
    ],
)
def test_faulty_demand_is_refused(entry, message):
    with pytest.raises(recovery.InputError, match=message):
        recovery.read(shuttles(demand=[entry]))


def test_demand_and_buses_survive_the_tables(tmp_path):
    data = shuttles(demand=[flow("A", "B", [10, 0, 4]), flow("B", "A", 2)])
    data["trains"][1]["calls"][0]["picks_up"] = False
    data |= {"defaults": {"change_time": "1min", "train_capacity": 9}}
    data |= {"costs": {"passenger_minute": 3, "stranded_after": "1h", "train_share": 0.5}}
    (source := tmp_path / "line.json").write_text(json.dumps(data))

    run("convert", source, "--bus", BUS, "--to", "csv", "-o", tmp_path / "tables")

    by_tables = solved(tmp_path / "tables", cancel="One")
    assert by_tables.cost == solved(data, cancel="One", bus=BUS).cost > 0


def test_a_plan_carries_the_demand_of_a_flag(tmp_path):
    data, table = shuttles(demand=None), tmp_path / "od.csv.xz"
    table.write_bytes(lzma.compress(b"From;To;Hour;Trips\na;B;07:00;4\nA;B;7;6\n"))
    first = solved(data, demand=str(table), delay="One@A=5min")
    table.unlink()

    def next_round(**flags):
        instance = recovery.read(data, incidents={"now": "07:30", **flags}, issued=first.plan)
        return recovery.solve(instance, iterations=500, workers=1)

    assert first.cost == recovery.check(data, first.plan).cost == 145
    assert next_round(delay="One@A=6min").counts["passengers"]["minutes_lost"] == 60
    assert "passengers" not in next_round(lift="all").counts
    first.plan["situation"]["demand"][0]["journeys"] = [9]
    with pytest.raises(recovery.InputError, match="have changed"):
        recovery.check(data, first.plan)


def test_a_note_counts_each_kind_of_journey_that_is_left_out(tmp_path):
    rows = ["01,A,B,7,1", "01,A,A,7,2", "01,A,X,7,3", "01,A,B,3,4", "02,A,B,7,5", "01,A,B,9,6"]
    (table := tmp_path / "od.csv").write_text(
        "date," + HEADING + "".join(f"2024-03-{row}\n" for row in rows)
    )

    instance = recovery.read(shuttles(date="2024-03-01"), incidents={"demand": str(table)})

    assert instance.timetable.travel.demand == {("A", "B", 7): 1}
    for part in (
        "2 journeys are left out. They end where",
        '3 journeys are left out. The timetable has no station "X"',
        "10 journeys are left out. Trains run only from 08:00 to 08:40",
        "5 journeys are left out. The timetable is for 2024-03-01, not for 2024-03-02",
        "replaces the timetable's own",
    ):
        assert any(part in note for note in instance.notes), part


@pytest.mark.parametrize(
    "text", [HEADING + "A,B,0,2\n", "date," + HEADING + "2024-03-02,A,B,0,2\n"]
)
def test_the_small_hours_are_those_after_midnight(tmp_path, text):
    data = line(train("Day", "A 08:00, B 08:10"), train("Owl", "A 24:50, B 25:00"))
    (table := tmp_path / "od.csv").write_text(text)

    instance = recovery.read(data | {"date": "2024-03-01"}, incidents={"demand": str(table)})

    assert instance.timetable.travel.demand == {("A", "B", 24): 2}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADING + "A,B,7:30,1", 'line 2, field "hour"'),
        (HEADING + "A,B,7,1.5", "whole number"),
        (HEADING + "A,B,7,-2", "below 0"),
        (HEADING + "X,Y,7,2", 'no journeys for this timetable.*no station "X"'),
        ("origin,destination,journeys\nA,B,2", 'lacks "hour"'),
        ("date," + HEADING + "2024-03-01,A,B,7,1\n2024-03-02,A,B,7,1", "second date"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, message):
    (table := tmp_path / "od.csv").write_text(text)

    with pytest.raises(recovery.InputError, match=message):
        recovery.read(shuttles(), incidents={"demand": str(table)})


def test_an_import_takes_demand_by_codes_and_stop_ids(tmp_path):
    tables = trip_tables(up="A 8:00, B1 8:06, C 8:12", down="C 8:20, B2 8:26, A 8:32")
    tables["stop_times"] = tables["stop_times"].replace("time\n", "time,pickup_type\n")
    tables["stop_times"] = tables["stop_times"].replace("8:26,8:26", "8:26,8:26,1")
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nB1,B2,2,240"
    feed, output = write_feed(tmp_path / "feed", transfers=transfers, **tables), tmp_path / "t.json"
    (table := tmp_path / "od.csv").write_text(HEADING + "ALD,B1,7,2\nAlder,B2,7,3\nA,Brook,8,1\n")

    words = "--date", "2023-03-07", "--demand", table, "--capacity", 80, "-o", output
    assert run("import", "gtfs", feed, *words).exit_code == 0

    data = json.loads(output.read_text())
    assert data["demand"] == [flow("Alder", "Brook", [5, 1])]
    assert data["defaults"]["train_capacity"] == 80
    assert [own.get("change_time") for own in data["stations"]] == [None, "4min", None]
    assert [call.get("picks_up") for call in data["trains"][1]["calls"]] == [None, False, None]
