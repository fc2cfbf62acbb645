"""`recover import bts`, on invented days in each layout and on Southwest's real one."""

import bz2
import csv
import json
import zipfile

import pytest

import recovery
from tests import inputs
from tests.shared_data import shared

HEADING = (
    "Year,Month,DayofMonth,UniqueCarrier,FlightNum,TailNum,Origin,Dest,CRSDepTime,CRSArrTime,"
    "CRSElapsedTime,DepDelay,ArrDelay,Cancelled,CancellationCode,Diverted,"
    "CarrierDelay,WeatherDelay,NASDelay,SecurityDelay,LateAircraftDelay"
)
LAYOUTS = {
    "short": f"""{HEADING}
2015,1,4,ZZ,7,N1ZZ,MDW,BWI,5,305,120,40,35,0,,0,0,35,0,0,0
2015,1,4,ZZ,7,N1ZZ,BWI,MDW,2300,2400,120,NA,NA,1,A,0,NA,NA,NA,NA,NA
""",
    "monthly": """\
"Year","Quarter","Month","DayofMonth","FlightDate","Reporting_Airline",\
"IATA_CODE_Reporting_Airline","Tail_Number","Flight_Number_Reporting_Airline","Origin",\
"OriginCityName","Dest","CRSDepTime","DepDelay","DepDelayMinutes","CRSArrTime","ArrDelay",\
"Cancelled","CancellationCode","Diverted","CRSElapsedTime","CarrierDelay","WeatherDelay",\
"NASDelay","SecurityDelay","LateAircraftDelay",
2015,1,1,4,2015-01-04,"ZZ","ZZ","N1ZZ","7","MDW","Chicago, IL","BWI","0005",40.00,40.00,"0305",\
35.00,0.00,"",0.00,120.00,0.00,35.00,0.00,0.00,0.00,
2015,1,1,4,2015-01-04,"ZZ","ZZ","N1ZZ","7","BWI","Baltimore, MD","MDW","2300",,,"2400",\
,1.00,"A",0.00,120.00,,,,,,
""",
    "kaggle": """\
YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,TAIL_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,\
SCHEDULED_DEPARTURE,DEPARTURE_DELAY,SCHEDULED_TIME,SCHEDULED_ARRIVAL,ARRIVAL_DELAY,DIVERTED,\
CANCELLED,CANCELLATION_REASON,AIR_SYSTEM_DELAY,SECURITY_DELAY,AIRLINE_DELAY,LATE_AIRCRAFT_DELAY,\
WEATHER_DELAY
2015,1,4,ZZ,7,N1ZZ,MDW,BWI,0005,40,120,0305,35,0,0,,0,0,0,0,35
2015,1,4,ZZ,7,N1ZZ,BWI,MDW,2300,,120,0000,,0,1,A,,,,,
""",
    "picker": """\
ORIGIN_CITY_NAME,FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER,TAIL_NUM,OP_CARRIER_FL_NUM,ORIGIN,DEST,\
CRS_DEP_TIME,DEP_DELAY,CRS_ARR_TIME,ARR_DELAY,CANCELLED,CANCELLATION_CODE,CRS_ELAPSED_TIME,\
CARRIER_DELAY,WEATHER_DELAY,NAS_DELAY,SECURITY_DELAY,LATE_AIRCRAFT_DELAY
"Chicago, IL",1/4/2015 12:00:00 AM,ZZ,ZZ,N1ZZ,7.0,MDW,BWI,5.00,40.00,305.00,35,0.0,,120,0,35,0,0,0
"Baltimore, MD",1/4/2015 12:00:00 AM,ZZ,ZZ,N1ZZ,7.0,BWI,MDW,2300.00,,2400.00,,1.0,A,120,,,,,
""",
}
TWO_LEGS = ["ZZ7 MDW BWI 00:05 03:05 N1ZZ", "ZZ7 BWI MDW 23:00 00:00+1 N1ZZ"]


def day(*flights, date="2015,1,4", carrier="ZZ"):
    """Each flight is "number tail origin destination departure arrival elapsed outcome..."."""
    rows = (",".join([date, carrier, *flight.split()]).replace("_", "") for flight in flights)
    return "\n".join([HEADING, *rows, ""])


@pytest.fixture
def run(tmp_path):
    def run(source, *flags):
        if isinstance(source, str):
            (tmp_path / "day.csv").write_text(source)
            source = tmp_path / "day.csv"
        return inputs.run("import", "bts", source, "-o", tmp_path / "out", *flags)

    return run


@pytest.fixture
def rows(tmp_path):
    def rows(table, columns="flight origin destination departure arrival aircraft"):
        lines = (tmp_path / "out" / f"{table}.csv").read_text().splitlines()
        listed = ([row[column] for column in columns.split()] for row in csv.DictReader(lines))
        return [" ".join(filter(None, row)) for row in listed]

    return rows


INCIDENT = "kind flight delay_minutes extraordinary"


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_day(run, rows, tmp_path, layout):
    assert run(LAYOUTS[layout], "--incidents").exit_code == 0
    assert rows("flights") == TWO_LEGS
    assert rows("disruptions", INCIDENT) == ["delay ZZ7@MDW 40 yes", "cancel ZZ7@BWI"]
    problem = recovery.read(tmp_path / "out").problem
    assert [flight.duration for flight in problem.flights.values()] == [120, 120]
    assert [fact.is_extraordinary for fact in problem.facts] == [True, False]


def test_a_zip_is_read_past_its_readme(run, rows, tmp_path):
    with zipfile.ZipFile(tmp_path / "month.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.html", "<p>" * 1000)
        archive.writestr("airlines.csv", "IATA_CODE,AIRLINE\n")
        archive.writestr("On_Time_(1987_present)_2015_1.csv", LAYOUTS["monthly"])
    run(tmp_path / "month.zip")
    assert rows("flights") == TWO_LEGS


def test_a_compressed_file_is_read_and_a_cut_one_refused(run, rows, tmp_path):
    packed, path = bz2.compress(LAYOUTS["short"].encode()), tmp_path / "2015.csv.bz2"
    path.write_bytes(packed[:-20])
    assert "cannot be unpacked" in run(path).output
    path.write_bytes(packed)
    run(path)
    assert rows("flights") == TWO_LEGS


MONTH = (
    day("1 N1ZZ MDW STL 800 900 60")
    + day("2 N2ZZ MDW STL 800 900 60", date="2015,1,5")
    + day("3 N3YY MDW STL 800 900 60", date="2015,1,5", carrier="YY")
    + day("4 N2ZZ STL MDW 1000 1100 60", date="2015,1,5")
)


@pytest.mark.parametrize(
    ("flags", "error"),
    [
        ("", "has 2015-01-04, 2015-01-05. Name one."),
        ("--date 2015-01-06", "has no 2015-01-06, but 2015-01-04, 2015-01-05."),
        ("--date 2015-01-05", "has YY, ZZ. Name one."),
        ("--date 2015-01-04 --carrier YY", "has no YY, but ZZ."),
        ("--load 80", "Write one such as 80% or 0.8."),
        ("--delays-over 5", "needs --incidents"),
    ],
)
def test_a_missing_choice_lists_what_there_is(run, flags, error):
    done = run(MONTH, *flags.split())
    assert (done.exit_code, error in done.output) == (2, True)


def test_a_choice_takes_its_rows_wherever_they_are(run, rows):
    run(MONTH, "--date", "2015-01-05", "--carrier", "zz", "--seats", "137", "--load", "60%")
    assert rows("flights", "flight passengers") == ["ZZ2 82", "ZZ4 82"]
    assert rows("aircraft", "aircraft seats") == ["N2ZZ 137"]


@pytest.mark.parametrize(
    ("flight", "times", "note"),
    [
        ("LAX JFK 2230 650 320", "22:30 06:50+1", None),
        ("ATL BHM 10 2355 45", "00:10 23:55-1", None),
        ("GUM HNL 700 1815 435", "07:00 18:15-1", None),
        ("HNL GUM 1400 1800 480", "14:00 18:00+1", None),
        ("MDW STL 2400 100 60", "00:00+1 01:00+1", None),
        ("MDW STL 800 900 -23", "08:00 09:00", "Elapsed times that differ"),
        ("MDW STL 800 900 120", "08:00 09:00", "Elapsed times that differ"),
        ("MDW STL 800 755 65", "08:00 09:05", "follow from the elapsed time: 1"),
        ("MDW STL 800 NA NA", "08:00 09:00", "follow from the distance: 1"),
    ],
)
def test_arrivals_get_their_day(run, rows, tmp_path, flight, times, note):
    notes = json.loads(run(day(f"1 N1ZZ {flight}"), "--json").stdout)["notes"]
    assert rows("flights", "departure arrival") == [times]
    assert [note in own for own in notes if own.endswith(": 1.")] == [True] * bool(note)
    assert not recovery.read(tmp_path / "out").flaws


def test_the_elapsed_time_tells_the_hour_that_comes_twice(run, rows):
    run(day("1 N1ZZ MDW STL 30 130 60", "2 N2ZZ MDW DFW 10 130 140", date="2015,11,1"))
    assert rows("flights", "arrival") == ["2015-11-01T01:30-05:00", "2015-11-01T01:30-06:00"]


@pytest.mark.parametrize("code", ["Q9Q", "AAA"], ids=["closed since", "now an atoll's"])
def test_an_old_code_gets_its_zone_from_the_elapsed_times(run, rows, code):
    done = run(day(f"1 N1ZZ ATL {code} 800 805 65", f"2 N1ZZ {code} ATL 900 1105 65"))
    assert f"their IATA codes: {code}." in done.output
    assert {*rows("airports", "airport time_zone")} == {"ATL America/New_York", f"{code} UTC-06:00"}


def test_numbered_airports_get_their_zones_from_a_hub(run, rows):
    run(day("1 N1ZZ 10397 10599 800 750 50", "2 N1ZZ 10599 14107 900 1130 210"))
    zones = ["10397 America/New_York", "10599 UTC-06:00", "14107 UTC-07:00"]
    assert rows("airports", "airport time_zone") == zones


@pytest.mark.parametrize(
    ("flight", "error"),
    [
        ("1 N1ZZ MDW STL 860 900 60", 'line 2, field "CRSDepTime": "860" is not a time'),
        ("1 N1ZZ MDW Chicago 800 900 60", 'line 2, field "Dest": "Chicago" is not an airport'),
        ("1 N1ZZ MDW Q9Q 800 900 NA", 'line 2, field "Dest": the zone of Q9Q is unknown'),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(run, tmp_path, flight, error):
    assert error in run(day(flight)).output
    assert not (tmp_path / "out").exists()


def test_a_repeated_row_is_one_flight_and_a_repeated_number_two(run, rows):
    out, back = "1 N1ZZ MDW STL 800 900 60", "1 N1ZZ STL MDW 930 1030 60"
    run(day("1 _ MDW STL 800 900 60", out, back, "1 N1ZZ MDW STL 1100 1200 60"))
    assert rows("flights", "flight origin aircraft") == [
        *("ZZ1 MDW N1ZZ", "ZZ1 STL N1ZZ", "ZZ1-2 MDW N1ZZ")
    ]


def test_flights_with_no_tail_fill_gaps_before_they_get_an_aircraft(run, rows, tmp_path):
    run(
        day(
            *("1 N1ZZ MDW STL 600 700 60", "4 N1ZZ DAL HOU 1200 1300 60"),
            *("2 NA STL MCI 730 830 60", "3 000000 MCI DAL 900 1030 90"),
            "5 N2ZZ MDW STL 605 705 60",  # it has landed later, but has no gap to fill
            *("6 UNKNOW HOU DAL 1400 1500 60", "7 _ MCI MDW 400 520 80", "8 _ LAX SFO 800 920 80"),
        )
    )
    assert rows("flights", "flight aircraft") == [
        *(f"ZZ{number} N1ZZ" for number in (7, 1, 2, 3, 4, 6)),
        *("ZZ5 N2ZZ", "ZZ8 ASSUMED1"),
    ]
    stated = (tmp_path / "out" / "ASSUMPTIONS.md").read_text()
    assert "Tails that are no registration are taken as unknown: 2, on lines 5, 7." in stated


def test_a_swap_on_the_day_is_undone(run, rows):
    """N1ZZ flew ZZ2 an hour late, in place of N2ZZ."""
    early, late = "3 N2ZZ MCI STL 700 800 60", "1 N1ZZ MDW STL 800 900 60"
    run(day(early, late, "2 N1ZZ STL DAL 830 1010 100"))
    assert rows("flights", "flight aircraft") == ["ZZ1 N1ZZ", "ZZ3 N2ZZ", "ZZ2 N2ZZ"]


def test_only_first_delays_are_incidents(run, rows):
    flights = (
        "1 N1ZZ MDW STL 600 700 60 50 75 0 _ 0 50 0 25 0 0",  # airspace held it only in the air
        "2 N1ZZ STL MDW 730 830 60 70 70 0 _ 0 5 0 0 0 65",
        "3 N1ZZ MDW STL 900 1000 60 60 10 0 _ 0 NA NA NA NA NA",  # ready at 10:00
        "4 N1ZZ STL MDW 1100 1200 60 21 5 0 _ 0 NA NA NA NA NA",
        "5 N1ZZ MDW STL 1230 1330 60 20 20 0 _ 0 20 0 0 0 0",
        "6 N1ZZ STL MDW 1400 1500 60 900 900 0 _ 0 0 0 890 0 10",
        "7 _ MDW STL 1600 1700 60 NA NA 1 B 0",
    )
    run(day(*flights), "--incidents", "--delays-over", "20")
    assert rows("disruptions", INCIDENT) == [
        *("delay ZZ1@MDW 50", "delay ZZ4@STL 21", "cancel ZZ7@MDW yes", "delay ZZ6@STL 890 yes")
    ]
    # The window ends 890 min and six hours after 21:00Z.
    assert rows("settings", "value") == ["USD", "1", "2015-01-05T17:50Z"]


def test_on_time_data_given_as_an_instance_points_to_the_import(tmp_path):
    (tmp_path / "day.csv").write_text(LAYOUTS["short"])
    assert "`recover import bts`" in inputs.run("air", tmp_path / "day.csv").output


def test_what_the_user_has_changed_is_not_written_over(run, tmp_path):
    assert [run(LAYOUTS["short"]).exit_code for _ in range(2)] == [0, 0]
    (tmp_path / "out" / "aircraft.csv").write_text("mine")
    assert "is already there" in run(LAYOUTS["short"]).output


@pytest.mark.slow
def test_southwests_day_needs_no_change(run, tmp_path):
    run(shared("airlines", "bts-2008-01-04.csv"))
    instance = recovery.read(tmp_path / "out")
    assert (len(instance.problem.flights), instance.flaws) == (3438, [])
    assert recovery.solve(instance, method="right-shift").cost == 0


@pytest.mark.slow
def test_southwests_real_incidents_get_a_valid_plan(run, tmp_path):
    run(shared("airlines", "bts-2008-01-04.csv"), "--incidents")
    instance = recovery.read(tmp_path / "out")
    assert len(instance.problem.cancellations) == 81
    assert recovery.check(instance, recovery.solve(instance, method="right-shift").plan).valid
