"""Each cell of the regulations' tables, held against the checker and against the solvers' rules."""

from datetime import datetime, timedelta
from functools import cache

import pytest

import recovery
from domains.air.problem.crews.regulations import REGULATIONS
from tests.checkers.airline.crew_days import roster_rows
from tests.checkers.airline.days import table

DUTY_PERIODS = """
    easa 06:00 13:29    13    13    12.5  12    11.5  11    10.5  10    9.5   9
    easa 13:30 13:59    12.75 12.75 12.25 11.75 11.25 10.75 10.25 9.75  9.25  9
    easa 14:00 14:29    12.5  12.5  12    11.5  11    10.5  10    9.5   9     9
    easa 14:30 14:59    12.25 12.25 11.75 11.25 10.75 10.25 9.75  9.25  9     9
    easa 15:00 15:29    12    12    11.5  11    10.5  10    9.5   9     9     9
    easa 15:30 15:59    11.75 11.75 11.25 10.75 10.25 9.75  9.25  9     9     9
    easa 16:00 16:29    11.5  11.5  11    10.5  10    9.5   9     9     9     9
    easa 16:30 16:59    11.25 11.25 10.75 10.25 9.75  9.25  9     9     9     9
    easa 17:00 04:59    11    11    10.5  10    9.5   9     9     9     9     9
    easa 05:00 05:14    12    12    11.5  11    10.5  10    9.5   9     9     9
    easa 05:15 05:29    12.25 12.25 11.75 11.25 10.75 10.25 9.75  9.25  9     9
    easa 05:30 05:44    12.5  12.5  12    11.5  11    10.5  10    9.5   9     9
    easa 05:45 05:59    12.75 12.75 12.25 11.75 11.25 10.75 10.25 9.75  9.25  9
    faa  00:00 03:59    9     9     9     9     9     9     9     9
    faa  04:00 04:59    10    10    10    10    9     9     9     9
    faa  05:00 05:59    12    12    12    12    11.5  11    10.5  10.5
    faa  06:00 06:59    13    13    12    12    11.5  11    10.5  10.5
    faa  07:00 11:59    14    14    13    13    12.5  12    11.5  11.5
    faa  12:00 12:59    13    13    13    13    12.5  12    11.5  11.5
    faa  13:00 16:59    12    12    12    12    11.5  11    10.5  10.5
    faa  17:00 21:59    12    12    11    11    10    9     9     9
    faa  22:00 22:59    11    11    10    10    9     9     9     9
    faa  23:00 23:59    10    10    10    9     9     9     9     9
"""
"""First and last report, and hours by sectors. The column for 7 or more is given for 7 and 8."""
ROWS = [line.split() for line in DUTY_PERIODS.strip().splitlines()]
FLYING = ("00:00", "04:59", 8), ("05:00", "19:59", 9), ("20:00", "23:59", 8)
"""Table A of `faa`."""
DAY, HOP = 24 * 60, 10
LOCAL = 5 * 60 + 30
"""The airports' clocks are so far ahead of UTC, in which the times are written."""


def minutes_of(clock):
    return 60 * int(clock[:2]) + int(clock[3:])


def flight_rows(departures, last_minutes=HOP):
    """One aircraft's hops between two airports, at minutes from a local midnight."""
    midnight = datetime(2025, 3, 10) - timedelta(minutes=LOCAL)
    lengths = [HOP] * (len(departures) - 1) + [last_minutes]
    return [
        {"flight": f"F{n}", "date": "2025-03-10", "aircraft": "a"}
        | {"origin": ("AAA", "BBB")[n % 2], "destination": ("BBB", "AAA")[n % 2]}
        | {"departure": f"{midnight + timedelta(minutes=time):%FT%H:%MZ}"}
        | {"arrival": f"{midnight + timedelta(minutes=time + length):%FT%H:%MZ}"}
        for n, (time, length) in enumerate(zip(departures, lengths, strict=True))
    ]


@cache
def instance_of(rules, roster, last_minutes=HOP, operated_by_d=""):
    """As published, the legs follow one another closely from 10:00."""
    departures = [600 + HOP * n for n in range(len(roster.split()))]
    settings = {"crew_rules": rules, "end": "2025-03-13T00:00Z"}
    ground = {"turn_round_minutes": 0, "transit_minutes": 0}
    tables = {
        "settings": [{"setting": name, "value": value} for name, value in settings.items()],
        "flights": [row | {"passengers": 0} for row in flight_rows(departures, last_minutes)],
        "aircraft": [{"aircraft": "a", "model": "M1", "economy_seats": 10, **ground}],
        "airports": [{"airport": code, "time_zone": "Asia/Kolkata"} for code in ("AAA", "BBB")],
        "crews": [{"crew": name, "base": "AAA"} for name in "CD"],
        "rosters": roster_rows({"C": roster, "D": operated_by_d}),
    }
    return recovery.read({f"{name}.csv": table(rows) for name, rows in tables.items()})


def files_of(rows):
    return {"plan_flights.csv": table(rows), "plan_bookings.csv": "booking,passengers,flights\n"}


def verdict_on(rules, clock, sectors, duty_period):
    """The next day, C reports then and deadheads three times, so that no break is a rest."""
    roster = " ".join(["F0*", "F1*", "F2*", *(f"F{3 + n}" for n in range(sectors))])
    report = DAY + minutes_of(clock)
    operated = [report + duty_period - HOP * n for n in range(sectors, 0, -1)]
    rows = flight_rows(
        [report + 60, report + duty_period // 3, report + duty_period * 2 // 3, *operated]
    )
    return instance_of(rules, roster).check(files_of(rows))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row[0]}-{row[1]}")
def test_a_duty_period_is_free_at_its_limit_and_needs_an_extension_a_minute_later(row):
    rules, first, last, *cells = row
    for sectors, hours in enumerate(cells, 1):
        limit = round(60 * float(hours))
        for clock in first, last:
            assert REGULATIONS[rules].band(minutes_of(clock)).duty_period(sectors) == limit
            verdicts = (verdict_on(rules, clock, sectors, limit + over) for over in (0, 1))
            assert [own.breakdown["duty_extension"] for own in verdicts] == [0, 3000 + 30]


@pytest.mark.parametrize(("rules", "limit"), [("easa", 13 * 60), ("faa", 14 * 60)])
def test_the_commander_may_add_two_hours(rules, limit):
    assert verdict_on(rules, "08:00", 2, limit + 120).valid
    assert [v.rule for v in verdict_on(rules, "08:00", 2, limit + 121).violations] == [
        "crew_duty_period"
    ]


@pytest.mark.parametrize(("first", "last", "hours"), FLYING)
@pytest.mark.parametrize("over", [0, 1])
def test_the_flying_time_of_faa(first, last, hours, over):
    """As published C only deadheads on the long flight, so none of it is forgiven."""
    minutes = 60 * hours + over - HOP
    instance = instance_of("faa", "F0 F1*", minutes, "F0* F1")
    crews = {"plan_crews.csv": table(roster_rows({"C": "F0 F1"}))}
    for clock in first, last:
        departure = DAY + minutes_of(clock) + 60
        files = files_of(flight_rows([departure, departure + HOP], minutes)) | crews

        assert REGULATIONS["faa"].band(minutes_of(clock)).flying == 60 * hours
        assert [v.rule for v in instance.check(files).violations] == ["crew_flying"] * over


@pytest.mark.parametrize(("rules", "broken"), [("easa", ["crew_sectors"]), ("faa", [])])
def test_only_easa_stops_at_ten_sectors(rules, broken):
    hops = [f"F{n}" for n in range(11)]
    instance = instance_of(rules, " ".join(hops[:10]) + " F10*", HOP, "*  ".join(hops))
    crews = {"plan_crews.csv": table(roster_rows({"C": " ".join(hops)}))}

    verdict = instance.check(files_of(flight_rows(range(600, 710, HOP))) | crews)

    assert [violation.rule for violation in verdict.violations] == broken
    assert (REGULATIONS[rules].sectors == 10) == bool(broken)
