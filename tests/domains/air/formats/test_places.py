"""Zones, positions and EU membership from airports' codes, and when they are not believed."""

from datetime import UTC

import airportsdata
import pytest

import recovery
from domains.air.formats.airline.places import LOCAL_TIMES
from domains.air.formats.gazetteer import place_of
from domains.air.problem.zones import iso
from tests.domains.air.schedules import converted, faults, settings, tables
from tests.shared_data import shared

HEADING = "flight,origin,destination,departure,arrival,date,aircraft,passengers\n"
LISBON = "1,LIS,MAD,08:00,10:15", "2,MAD,LIS,11:00,11:20"


def schedule(*flights, **others):
    rows = "".join(f"ZZ{flight},2025-01-10,F-GKXA,100\n" for flight in flights)
    return tables(flights=HEADING + rows, **others)


def departures(instance):
    return [iso(flight.departure, UTC)[11:16] for flight in instance.problem.flights.values()]


def test_the_quick_reading_agrees_with_the_packages_own():
    for code, airport in list(airportsdata.load("IATA").items())[::20]:
        zone, position, *_ = place_of(code.lower())
        assert (str(zone), position) == (airport["tz"], (airport["lat"], airport["lon"]))
    assert place_of("LPPT") is None


def test_eu261_reaches_the_outermost_regions_and_not_the_united_kingdom():
    inside = [
        "LIS",
        "KEF",
        "OSL",
        "ZRH",
        "LPA",
        "FNC",
        "PDL",
        "RUN",
        "PTP",
        "FDF",
        "CAY",
        "DZA",
        "SFG",
        "MHQ",
    ]
    outside = ["LHR", "GIB", "JER", "FAE", "LYR", "SBH", "SXM", "PPT", "CUR", "IST", "JFK"]
    assert [code for code in inside + outside if place_of(code).is_in_eu] == inside


def test_a_time_is_in_the_zone_of_the_row_or_else_the_settings_or_else_the_code():
    by_code = recovery.read(schedule(*LISBON))
    by_settings = recovery.read(schedule(*LISBON[:1], settings=settings(time_zone="+02:00")))
    by_row = recovery.read(schedule(*LISBON, airports="airport,time_zone\nLIS,+00:10\n"))
    assert [departures(own) for own in (by_code, by_settings, by_row)] == [
        *(["08:00", "10:00"], ["06:00"], ["07:50", "10:00"])
    ]
    assert [own.notes.count(LOCAL_TIMES) for own in (by_code, by_settings, by_row)] == [1, 0, 1]


def test_flags_follow_the_flights_offsets_where_those_have_any():
    cut = {"capacity": ["MAD,10:00-11:00,departures=0"]}
    local = recovery.read(schedule(*LISBON), incidents=cut)
    in_utc = recovery.read(schedule("1,LIS,MAD,08:00Z,09:15Z"), incidents=cut)
    starts = [iso(own.problem.facts[0].start, UTC) for own in (local, in_utc)]
    assert starts == ["2025-01-10T09:00Z", "2025-01-10T10:00Z"]


def test_real_zones_survive_converting(tmp_path):
    instance = recovery.read(schedule(*LISBON))
    back = converted(instance, "csv", tmp_path / "copy")
    assert back.problem == instance.problem
    assert str(back.problem.names.zones.stated("MAD")) == "Europe/Madrid"


@pytest.mark.parametrize(
    ("flights", "cause"),
    [
        (("1,LIS,FRA,08:00,11:00", "2,FRA,LIS,12:00,15:10"), "all times are in one zone"),
        (("1,BBB,CCC,08:00,10:00", "2,CCC,BBB,11:00,11:00"), "do not fit the real BBB, CCC"),
        (("1,AAA,BBB,08:00,09:00",), "Add its offset"),
    ],
)
def test_zones_that_the_flying_times_belie_are_refused(flights, cause):
    (fault,) = faults(schedule(*flights))
    assert 'flights.csv, line 2, field "departure"' in fault
    assert cause in fault


def test_only_the_airport_with_an_invented_code_loses_its_position():
    flights = "1,MAD,LIS,06:00Z,07:15Z", "2,LIS,HUB,08:00Z,09:00Z", "3,HUB,LIS,10:00Z,11:00Z"
    instance = recovery.read(schedule(*flights))
    airports = instance.problem.airports
    assert {code for code, own in airports.items() if own.position and own.is_in_eu} == {
        "LIS",
        "MAD",
    }
    assert airports["HUB"].position is None
    assert any("do not fit the real HUB," in note for note in instance.notes)


def test_an_arrival_may_be_on_the_day_before():
    source = schedule("1,AKL,RAR,09:40,14:30-1")
    (flight,) = recovery.read(source).problem.flights.values()
    assert (iso(flight.arrival, UTC), flight.duration) == ("2025-01-10T00:30Z", 230)
    assert "could be a period" in faults(source, pin=["ZZ1=12:30-1"])[0]


@pytest.mark.slow
def test_southwest_needs_no_airports_table():
    folder = shared("airlines", "southwest-2008-01-04")
    texts = {name: (folder / name).read_text() for name in ("flights.csv", "aircraft.csv")}
    assert recovery.read(texts).problem.flights == recovery.read(folder).problem.flights
