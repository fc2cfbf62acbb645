"""Passenger rights, worked out by hand from the regulation's table of distances and delays."""

from math import degrees

import pytest

import recovery
from tests.checkers.airline.days import at, plan, schedule, terms
from tests.shared_data import shared

FARE = 100
F5, F6 = "F5 AAA DDD 08:00 09:00 s", "F6 AAA DDD 08:00 09:00 t"
FLEET = {"t": {"airport": "AAA"}}


def day(kilometres, *, in_eu="no", rights="eu261", flights=(F5, F6), booked="F5", **tables):
    """One passenger from AAA to DDD, which is so far to its north."""
    north = f"{degrees(kilometres / 6371):.8f}"
    airports = [
        {"airport": "AAA", "latitude": 0, "longitude": 0, "in_eu": "yes"},
        {"airport": "DDD", "latitude": north, "longitude": 0, "in_eu": in_eu},
    ]
    return schedule(
        *flights,
        parties=[f"X 1 {booked}"],
        fleet=FLEET,
        airports=airports,
        settings={"passenger_rights": rights},
        **tables,
    )


def elsewhere(in_eu):
    """The same trip outside the EU, of an airline that has one more airport."""
    airports = [{"airport": code, "in_eu": "no"} for code in ("AAA", "DDD")]
    airports.append({"airport": "EEE", "in_eu": in_eu})
    settings = {"passenger_rights": "eu261"}
    return schedule(F5, F6, parties=["X 1 F5"], fleet=FLEET, airports=airports, settings=settings)


def late(flight, delay):
    name, origin, destination, *times, aircraft = flight.split()
    minutes = (60 * int(time[:2]) + delay for time in times)
    clocks = (f"{time // 60:02}:{time % 60:02}" for time in minutes)
    return " ".join([name, origin, destination, *clocks, aircraft])


def paid(tables, delay, *, is_rerouted=False, **news):
    """Compensation, and care with the hotel."""
    flights = (F5, late(F6, delay)) if is_rerouted else (late(F5, delay), F6)
    found = terms(plan(*flights, parties=["X 1 F6" if is_rerouted else "X 1 F5"]), tables, **news)
    return found.get("compensation", 0), found.get("legal_delay", 0)


def if_lost(tables, flights=(F5, F6), **news):
    return terms(plan(*flights, parties=["X 1"]), tables, **news)["legal_cancel"] - FARE


@pytest.mark.parametrize(
    ("kilometres", "in_eu", "amount"),
    [
        (1499.9, "no", 250),
        (1500.1, "no", 400),
        (1500.1, "yes", 400),
        (3499.9, "no", 400),
        (3500.1, "no", 600),
        (3500.1, "yes", 400),
    ],
)
def test_eu261_goes_by_the_great_circle_distance(kilometres, in_eu, amount):
    tables = day(kilometres, in_eu=in_eu)

    assert if_lost(tables) == paid(tables, 300)[0] == amount


@pytest.mark.parametrize(
    ("kilometres", "delay", "as_booked", "rerouted", "care"),
    [
        (1000, 119, 0, 0, 0),
        (1000, 120, 0, 125, 15),
        (1000, 121, 0, 250, 15),
        (1000, 179, 0, 250, 15),
        (1000, 180, 250, 250, 15),
        (2000, 119, 0, 0, 0),
        (2000, 120, 0, 200, 0),
        (2000, 179, 0, 200, 0),
        (2000, 180, 400, 200, 15),
        (2000, 181, 400, 400, 15),
        (5000, 119, 0, 0, 0),
        (5000, 120, 0, 300, 0),
        (5000, 179, 0, 300, 0),
        (5000, 180, 300, 300, 0),
        (5000, 239, 300, 300, 0),
        (5000, 240, 300, 300, 15),
        (5000, 241, 600, 600, 15),
        (5000, 479, 600, 600, 15),
        (5000, 480, 600, 600, 115),
    ],
)
def test_eu261_at_each_threshold_of_delay(kilometres, delay, as_booked, rerouted, care):
    tables = day(kilometres)

    assert paid(tables, delay) == (as_booked, care)
    assert paid(tables, delay, is_rerouted=True) == (rerouted, care)


def test_round_trip_goes_by_its_farthest_stop():
    flights = F5, "F6 DDD AAA 10:00 11:00 s"
    assert if_lost(day(2000, flights=flights, booked="F5+F6"), flights) == 400


@pytest.mark.parametrize(("arrival", "amount"), [("10:30", 250), ("10:31", 400)])
def test_without_positions_the_distance_follows_from_the_flying_time(arrival, amount):
    flight = f"F5 AAA Nowhere 08:00 {arrival} s"  # 12.5 km for each minute beyond the first 30
    tables = schedule(flight, parties=["X 1 F5"], settings={"passenger_rights": "eu261"})

    assert if_lost(tables, [flight]) == amount


def test_with_no_rights_a_lost_passenger_gets_only_the_fare():
    tables = day(1000, rights="none")

    assert (paid(tables, 600), if_lost(tables)) == ((0, 0), 0)


def test_own_table_pays_the_greatest_amount_of_each_right():
    columns = "right", "amount", "delay_minutes", "over_km"
    rows = "compensation 50 60", "compensation 90 100", "compensation 999 60 1200", "hotel 70 100"
    rights = [dict(zip(columns, row.split(), strict=False)) for row in rows]
    tables = day(1000, rights="own") | {"rights.csv": schedule(rights=rights)["rights.csv"]}

    assert [paid(tables, delay) for delay in (59, 60, 100)] == [(0, 0), (50, 0), (90, 70)]
    assert if_lost(tables) == 90


def test_the_challenges_objective_keeps_its_own_rights():
    assert paid(day(1000), 301, objective="challenge") == (0, 15 + 60)


@pytest.mark.parametrize(
    ("kind", "text", "is_excused"),
    [
        ("delay", "F5=10min", True),
        ("delay", "F6=10min", False),
        ("slot", "F5=10:00-13:00", True),
        ("ground", "s,08:59-10:00", True),
        ("ground", "s,09:00-10:00", False),
        ("capacity", "DDD,09:00-10:00,arrivals=5", True),
        ("capacity", "DDD,08:00-09:00,arrivals=5", False),
    ],
)
def test_extraordinary_incident_lifts_compensation_but_not_care(kind, text, is_excused):
    changed, tables = plan(late(F5, 240), late(F6, 10), parties=["X 1 F5"]), day(1000)

    ordinary, extraordinary = (
        terms(changed, tables, **{kind: text + mark}) for mark in ("", ",extraordinary")
    )

    assert (ordinary["compensation"], ordinary["legal_delay"]) == (250, 15)
    assert extraordinary.get("compensation", 0) == (0 if is_excused else 250)
    assert extraordinary["legal_delay"] == 15


@pytest.mark.parametrize(
    ("times", "news", "amount"),
    [
        ("07:59+1 08:59+1", {}, 0),
        ("08:00+1 09:00+1", {}, 250),
        ("12:00 13:00", {"capacity": "DDD,11:00-13:00,departures=5"}, 0),
        ("12:00 13:00", {"slot": "F6=11:50-12:10"}, 250),
    ],
)
def test_excuse_passes_to_the_aircrafts_flights_for_a_day_or_until_an_incident_of_their_own(
    times, news, amount
):
    back = f"F6 DDD AAA {times} s"
    tables = day(1000, flights=(F5, back), booked="F6")
    incidents = {"delay": "F5=10min,extraordinary", "now": at("06:00")} | news

    assert if_lost(tables, (late(F5, 10), back), **incidents) == amount


@pytest.mark.slow
def test_four_hours_from_porto_to_paris_cost_250_for_each_of_72_passengers():
    folder = shared("cases") / "airline" / "no-eu261-on-delay" / "in"
    instance = recovery.read(folder, incidents={"delay": "TP458=4h"})

    result = recovery.solve(instance, method="right-shift")

    assert result.breakdown["compensation"] == 72 * 250


@pytest.mark.parametrize(("in_eu", "amount"), [("yes", 0), ("no", 250)])
def test_eu261_is_for_trips_that_touch_the_eu_unless_no_airport_does(in_eu, amount):
    tables = elsewhere(in_eu)
    assert paid(tables, 200)[0] == if_lost(tables) == amount
    instance = recovery.read(tables, incidents={"delay": "F5=200min"})
    result = recovery.solve(instance, method="right-shift")
    assert result.progress[-1][1] == pytest.approx(result.cost, abs=0.01)
