"""The names by which flags find trains and stations, and trains that flags add."""

import pytest

import recovery
from tests.checkers.timetables import call, line, train


def running(name, *calls, **keys):
    return train(name, *(call(*own.split()) for own in calls), **keys)


@pytest.fixture
def day():
    """Two trips numbered 401 and one 410. Trips P and Q run coupled from A to B."""
    data = line(
        running("401 (am)", "A -08:00", "B 08:10-", trip_id="am"),
        running("401 (pm)", "A -18:00", "B 18:10-18:11", "C 18:20-", trip_id="pm"),
        running("410", "C -09:00", "B 09:10-", trip_id="x"),
        running("P", "A -12:00", "B 12:10-", trip_id="p"),
        running("P from B", "B -12:15", "C 12:25-", trip_id="p"),
        running("Q from B", "B -12:18", "A 12:28-", trip_id="q"),
        couplings=[{"from": ["P"], "to": ["P from B", "Q from B"], "min_time": "3min"}],
        portions=[{"train": "P", "name": "Q", "trip_id": "q", "stop_sequences": [1, 2]}],
    )
    data["stations"][2]["code"] = "CDR"
    return data


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ({"delay": "401@cdr=5min"}, ["401 (pm)"]),
        ({"delay": "401@A=5min", "now": "17:30"}, ["401 (pm)"]),
        ({"actual": "401@A=08:02", "now": "13:00"}, ["401 (am)"]),
        ({"delay": "P@C=5min"}, ["P from B"]),
        ({"delay": "Q@B=5min"}, ["Q from B"]),
        ({"delay": "Q@B=5min,event=arrival"}, ["P"]),
        ({"delay": "Q=5min"}, ["P"]),
        ({"breakdown": "P@B..C=5min"}, ["P from B"]),
        ({"cancel": "Q"}, ["P", "Q from B"]),
        ({"cancel": "Q from B"}, ["Q from B"]),
    ],
)
def test_a_name_finds_its_train_by_the_station_and_the_time(day, flags, expected):
    data = recovery.read(day, incidents=flags).data

    assert [own["train"] for own in data.get("incidents") or data["observations"]] == expected


def test_a_shared_number_is_never_guessed_and_is_recorded_in_full(day):
    with pytest.raises(recovery.InputError, match=r'"401 \(am\)" at 08:00, "401 \(pm\)" at 18:00'):
        recovery.read(day, incidents={"delay": "401@A=5min"})

    timed = recovery.read(day, incidents={"delay": "401@A=5min", "now": "07:30"})

    assert timed.situation.incidents[0].text == "401 (am)@A=5min"


def test_a_coupling_holds_among_the_trains_that_are_not_cancelled(day):
    # P arrives at 12:20, and its one remaining portion leaves 3 min later, 8 min late.
    flags = {"cancel": "Q from B", "delay": "P@A=10min"}

    result = recovery.solve(recovery.read(day, incidents=flags), iterations=100)

    assert result.plan["trains"][4]["calls"][0]["departure"] == "12:23"


def test_an_added_train_survives_conversion_to_tables(day, tmp_path):
    flags = {"add-train": "X@A=14:00; CDR=14:20", "delay": "X@C=2min"}
    for path, content in recovery.read(day, incidents=flags).converted("csv", tmp_path).items():
        path.write_bytes(content)

    result = recovery.solve(tmp_path, iterations=100)

    assert (result.cost, len(result.plan["trains"][-1]["calls"])) == (240, 3)
    with pytest.raises(recovery.InputError, match="has a train 410"):
        recovery.read(day, incidents={"add-train": "410@A=14:00; C=14:20"})
