import random
import zipfile
from datetime import date, datetime

import openpyxl
import pytest

import recovery
from domains.air import DOMAIN
from domains.air.problem.entities import DAY, Route
from domains.air.problem.hourly import HourlyLimits, reduced_limits, usual_limits
from recovery.text.errors import InputError
from tests.airlines import TODAY, airline, write
from tests.domains.air.schedules import (
    AIRCRAFT,
    EVERYTHING,
    FLIGHTS,
    JUNK,
    ZONES,
    damaged,
    faults,
    settings,
    tables,
)

CASES = 600
MIDNIGHT = date(2025, 3, 10).toordinal() * DAY
LOCAL = FLIGHTS.replace("+01:00", "").replace("Z,", ",")


def problem(source):
    return recovery.read(source).problem


def test_defaults():
    read = problem(tables())
    assert (read.start, read.end) == (MIDNIGHT + 7 * 60, MIDNIGHT + 14 * 60 + 45 + 6 * 60)
    assert read.routes["LHR", "CDG"] == Route(75, "D")
    assert read.aircraft["F-GKXA"][3:10] == ((0, 0, 174), 10**6, 2000, 30, 30, "CDG", ())
    assert read.positions == {"CDG": [("Airbus A320", (0, 0, 174), 1)]}
    assert [(i.fare, i.passengers) for i in read.itineraries.values()] == [(150, 100)] * 4
    assert read.replays_past


def test_optional_tables():
    read, hour = problem(EVERYTHING), MIDNIGHT // 60
    assert [h for h, limits in enumerate(usual_limits(read, "CDG")) if not limits.departures] == [
        *(0, 1, 2, 3, 4, 22, 23)
    ]
    assert reduced_limits(read) == {("NCE", hour + h): HourlyLimits(10**6, 0) for h in (12, 13)}
    assert read.outages == {"F-GKXA": [(MIDNIGHT + 15 * 60, read.end)]}
    assert (read.prices.delay["E", "D"], read.prices.delay["F", "I"]) == (0.5, 1)
    assert [i.passengers for i in read.itineraries.values()] == [4, 100, 96, 96, 100]


def test_counted_passengers_fill_the_lowest_cabin_first():
    read = problem(tables(aircraft="aircraft,model,seats,business_seats\nF-GKXA,A320,102,12\n"))
    parties = [(i.passengers, i.legs[0].cabin) for i in read.itineraries.values()]
    assert parties == [(90, "E"), (10, "B")] * 4


@pytest.mark.parametrize(
    "texts",
    [
        {
            "flights": "\ufeffSummer schedule\r\n\r\n"
            + FLIGHTS.replace(",", ";").replace("\n", "\r")
        },
        {"flights": FLIGHTS.replace("flight,origin", "Flight Number, FROM").replace("F-G", "f-g")},
        {"flights": FLIGHTS.replace("0T", "0 ").replace("+01:00", ":00 +0100")},
        {"flights": FLIGHTS.replace("2025-03-10T", "10 Mar 2025 ").replace("Z,", " UTC,")},
        {"flights": LOCAL, "airports": ZONES},
        {
            "flights": LOCAL.replace("2025-03-10T", "")
            .replace(",100", ",100,2025-03-10")
            .replace("passengers", "passengers,date"),
            "airports": ZONES,
        },
    ],
)
def test_ways_of_writing_make_no_difference(texts):
    assert problem(tables(**texts)) == problem(tables())


def test_workbook_with_date_cells_and_a_zipped_folder(tmp_path):
    book = openpyxl.Workbook()
    for name, text in {"Flights": LOCAL, "Aircraft": AIRCRAFT, "Airports": ZONES}.items():
        sheet = book.create_sheet(name)
        for row in (line.split(",") for line in text.splitlines()):
            sheet.append([datetime.fromisoformat(c) if c[:4] == "2025" else c for c in row])
    book.save(tmp_path / "day.xlsx")
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        for name, text in tables().items():
            archive.writestr(f"day/{name}", text.encode("utf-16"))
    assert problem(tmp_path / "day.xlsx") == problem(tmp_path / "day.zip") == problem(tables())


def test_what_air_recognises(tmp_path):
    own = write(tables(), tmp_path / "own")
    assert DOMAIN.files(own) == [own / "aircraft.csv", own / "flights.csv"]
    assert not DOMAIN.recognises(write(tables(calls="train\n"), tmp_path / "rail"))
    assert not DOMAIN.recognises(tmp_path)


def test_legs_that_share_a_name_are_told_apart():
    flights = FLIGHTS.replace("AF7701", "AF7700") + (
        "AF1234,CDG,LHR,2025-03-11T08:00+01:00,2025-03-11T08:15Z,F-GKXA,100\n"
    )
    source = tables(flights=flights)
    read = recovery.read(source, incidents={"cancel": ["af 7700@NCE", "AF1234@2025-03-11"]}).problem
    departures = {read.flights[key].departure - MIDNIGHT for key in read.cancellations}
    assert departures == {13 * 60 + 15, DAY + 7 * 60}
    assert '"AF7700@CDG" or "AF7700@NCE"' in faults(source, cancel="AF7700")[0]


@pytest.mark.parametrize(
    ("texts", "words"),
    [
        (
            {"flights": LOCAL.replace("CDG", "Q1")},
            'line 2, field "departure": the time could be local or UTC',
        ),
        ({"flights": FLIGHTS.replace("2025-03-10T", "10/03/2025 ")}, "day or the month first"),
        ({"flights": LOCAL.replace("10T08:00", "30T02:30"), "airports": ZONES}, "twice or never"),
        ({"flights": FLIGHTS.replace("08:15Z", "06:15Z")}, "would take -45 min"),
        ({"flights": FLIGHTS.replace(",100", ",")}, "it has no passengers"),
        ({"flights": FLIGHTS.replace(",100", ","), "bookings": "flights,pax"}, "no passengers"),
        ({"settings": settings(version=3)}, "version 3 is newer than 2"),
        ({"settings": settings(end="2025-05-10T08:00Z")}, "to 31 days"),
        ({"disruption": "kind,flight\ncancel,AF1234\n"}, 'Call it "disruptions"'),
        ({"disruptions": "kind,flight,delay\ncancel,AF1234,5\n"}, "has no use for it"),
        ({"bookings": "flights,passengers\nAF7700 AF1234,2\n"}, "List legs that connect"),
        ({"bookings": "flights,passengers\nAF7700,101\n"}, "the bookings put 101"),
        ({"costs": "cost,amount,to_cabin\ndelay,1,economy\n"}, "no such case"),
    ],
)
def test_fault_names_its_cause(texts, words):
    assert words in faults(tables(**texts))[0]


def test_all_faults_come_in_one_pass_without_their_consequences():
    source = tables(
        flights=FLIGHTS.replace("08:15Z,F-GKXA,100", "late,F-GKXZ,many"),
        aircraft=AIRCRAFT.replace("174", "-1"),
        bookings="flights,passengers\nAF1234,2\nAF9,2\n",
        disruptions="kind,flight,aircraft\ncancel,AF1234\nground,,F-GKXA\nstrike\n",
    )
    assert [fault.split(":")[0] for fault in faults(source)] == [
        *(f'flights.csv, line 2, field "{c}"' for c in ("aircraft", "passengers", "arrival")),
        'aircraft.csv, line 2, field "seats"',
        'bookings.csv, line 3, field "flights"',
        'disruptions.csv, line 4, field "kind"',
    ]


def test_a_bad_heading_or_cell_hides_no_other_fault():
    flights = FLIGHTS.replace("passengers", "pasengers").replace("08:15Z,F-GKXA", "06:15Z,F-GKXZ")
    bookings = "flights,passengers\nAF1235 + AF7701,some\n"
    assert [
        fault.split(":")[0] for fault in faults(tables(flights=flights, bookings=bookings))
    ] == [
        "flights.csv, line 1",
        *(f'flights.csv, line 2, field "{column}"' for column in ("aircraft", "arrival")),
        *(f'bookings.csv, line 2, field "{column}"' for column in ("passengers", "flights")),
    ]


def test_all_faults_of_a_roadef_folder_come_in_one_pass():
    files = airline(
        "1 AAA BBB 12:00 13:70 a",
        "2 BBB AAA 14:00 15:00 a",
        itineraries=["A 100 3 1:E", "X 100 3 2:E"],
        alt_flights=[f"9 {TODAY} 45"],
        weights="1 one 1",
    )
    assert [fault.split(":")[0] for fault in faults(files | {"position.csv": ""})] == [
        'config.csv, line 7, field "beta"',
        'flights.csv, line 1, field "arrival"',
        'alt_flights.csv, line 1, field "number"',
        'itineraries.csv, line 2, field "type"',
        "position.csv",
    ]


def test_doubtful_schedule_gets_notes():
    flights = FLIGHTS.replace("AF7700,CDG", "AF7700,ORY").replace(",100\nAF1235", ",200\nAF1235")
    notes = " ".join(recovery.read(tables(flights=flights), incidents={"delay": "AF7701=9h"}).notes)
    assert "No flight takes F-GKXA from CDG to ORY" in notes
    assert "AF1234 has 200 passengers for 174 economy seats" in notes
    assert "AF7701 lands after the window ends" in notes


def test_incident_periods():
    incidents = {
        "ground": ["f-gkxa,23:00-01:30", "F-GKXA,2025-03-10T09:00Z..10:00"],
        "capacity": "LHR, 09:00-10:00, departures=1",
    }
    until_morning = settings(time_zone="Europe/Paris", end="2025-03-11 06:00")
    source = tables(settings=until_morning, airports=ZONES)
    read = recovery.read(source, incidents=incidents).problem
    outages = [(start - MIDNIGHT, end - MIDNIGHT) for start, end in read.outages["F-GKXA"]]
    assert outages == [(22 * 60, DAY + 30), (9 * 60, 10 * 60)]
    assert reduced_limits(read) == {("LHR", MIDNIGHT // 60 + 9): HourlyLimits(1, 10**6)}


@pytest.mark.parametrize(
    ("flag", "text", "words"),
    [
        ("delay", "AF1243=5min", 'Did you mean "AF1234"?'),
        ("delay", "AF1234=5", "with its unit"),
        ("ground", "F-GXKA", 'Did you mean "F-GKXA"?'),
        ("ground", "F-GKXA,10:00-12:00", "either of two zones"),
        ("capacity", "CGD,arrivals=1", 'Did you mean "CDG"?'),
        ("capacity", "CDG,01:00-02:00,arrivals=1", "before the window opens"),
    ],
)
def test_bad_incident(flag, text, words):
    [fault] = faults(tables(), **{flag: text})
    assert fault.startswith(f'--{flag} "{text}"')
    assert words in fault


@pytest.mark.slow
def test_random_damage_ends_in_an_instance_or_a_located_error():
    rng, read = random.Random(8), 0
    for _ in range(CASES):
        source, incidents = dict(EVERYTHING), {}
        for name in rng.sample(sorted(source), rng.randint(1, 2)):
            source[name] = damaged(source[name], rng)
        if rng.random() < 0.3:
            text = "".join(rng.choice(JUNK) + rng.choice(",=-@") for _ in range(3))[:-1]
            incidents[rng.choice(sorted(DOMAIN.incidents))] = text
        try:
            read += len(recovery.read(source, incidents=incidents).network.flights) > 0
        except InputError as error:
            places = [fault.where for fault in (error, *error.others)]
            assert all(place.startswith((*source, "tables", "--")) for place in places)
    assert CASES / 50 < read < CASES / 2
