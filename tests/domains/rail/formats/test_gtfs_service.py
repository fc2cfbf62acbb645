"""What an import gives a blockage: prices, turning times, fleets and spares."""

import pytest

import recovery
from tests.feeds import importing, trip_tables

ROUTES = "route_id,agency_id,route_short_name,route_type\nr,R,Red,2\nm,R,Metro,1\ns,R,Shuttle,2"
SHUTTLE = ("routes", "route_id,route_type\nr,2\nm,1", ROUTES), ("trips", "r,week,s,", "s,week,s,")
MAIN = {"up": "A 8:00, B 8:06, C 8:12", "down": "C 8:20, B 8:26, A 8:32"}


@pytest.fixture
def imported(tmp_path):
    def run(*changes, line=None, selection=None, **trips):
        return importing(tmp_path)(*changes, line=line, selection=selection, **trip_tables(**trips))

    return run


def lost_stops(found):
    base = found.timetable["costs"]["lost_stop"]
    return {
        train["name"]: [
            call.get("lost_stop", train.get("lost_stop", base))
            for call in train["calls"]
            if "pass" not in call
        ]
        for train in found.timetable["trains"]
    }


def types(found):
    return {train["name"]: train.get("vehicle_type") for train in found.timetable["trains"]}


def test_a_stop_is_worth_the_wait_for_the_next_train_that_stops_there_that_way(imported):
    trips = {
        "first": "A 8:00, B 8:06, C 8:12",
        "fast": "A 8:10, C 8:20",
        "back": "C 8:30, B 8:36, A 8:42",
        "last": "A 9:10, B 9:16, C 9:22",
    }

    # After the first, Alder and Cedar wait under 30 min, and Brook 70 min.
    assert lost_stops(imported(**trips)) == {
        "first": [1800, 4500, 1800],
        "fast": [3600, 3600],
        "back": [10800] * 3,
        "last": [10800] * 3,
    }
    morning = imported(**trips, selection={"end": 8 * 3600 + 60})
    assert lost_stops(morning) == {"first": [1800, 4500, 1800]}


def test_a_station_turns_trains_in_the_time_of_its_row_or_its_mode(imported):
    found = imported(**MAIN, metro="D 8:00, E 8:10", line="from,to,turn_round\nBrook,,7min")

    times = {own["name"]: own["turn_time"] for own in found.timetable["stations"]}
    assert (times["Alder"], times["Brook"], times["Elm"]) == ("5min", "7min", "3min")


def test_routes_are_one_fleet_if_they_share_a_section_or_a_turn_round(imported):
    apart = imported(*SHUTTLE, **MAIN, s="C 9:00, E 9:10", metro="A 8:00, B 8:06")
    assert types(apart) == {"up": "rail", "down": "rail", "s": "Shuttle", "metro": "metro"}

    sharing = imported(*SHUTTLE, **MAIN, s="B 9:00, C 9:06, E 9:16")
    block = ("trips", "week,up,", "week,up,x"), ("trips", "week,s,", "week,s,x")
    turning = imported(*SHUTTLE, *block, **MAIN, s="C 9:00, E 9:10")
    assert {*types(sharing).values(), *types(turning).values()} == {None}


def test_another_agency_on_the_same_line_has_its_own_fleet(imported):
    other = ("routes", "s,R,", "s,S,"), ("agency", "Warsaw", "Warsaw\nS,Steam,Europe/Warsaw")

    found = imported(*SHUTTLE, *other, **MAIN, s="B 9:00, C 9:06")

    assert types(found) == {"up": "rail", "down": "rail", "s": "Shuttle"}


def test_spares_are_of_the_fleet_at_their_station(imported):
    table = "from,to,spares\nCedar,,2\nElm,,1\nAlder,,0"

    found = imported(*SHUTTLE, **MAIN, s="C 9:00, E 9:10", line=table)

    assert sorted(tuple(own.values()) for own in found.timetable["spares"]) == [
        ("Cedar spare 1", "Cedar", "rail"),
        ("Cedar spare 2", "Cedar", "rail"),
        ("Elm spare 1", "Elm", "Shuttle"),
    ]


def test_a_fixed_service_has_no_prices_for_changing_it(imported):
    found = imported(**MAIN, line="from,to,spares\nCedar,,1", selection={"is_service_fixed": True})

    assert recovery.read(found.timetable).timetable.prices.service is None
    assert found.timetable["spares"] == []
    assert "spares are not used" in found.notes[0]
