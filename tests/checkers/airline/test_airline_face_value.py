"""A ROADEF folder with news: the airline checker judges it, and no challenge rule applies."""

import pytest

import recovery
from tests.airlines import TODAY, TOMORROW, aircraft, airline, plan

OUT, BACK = "1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"


def verdicts(files, *changes, lines=None):
    """With no news, and with none but that the window has opened."""
    solution = plan(files, *changes, lines=lines)
    return [recovery.read(files, incidents=news).check(solution) for news in ({}, {"now": "10:00"})]


def broken(files, *changes):
    return [[found.rule for found in own.violations] for own in verdicts(files, *changes)]


def amounts(term, files, lines):
    return [verdict.breakdown[term] for verdict in verdicts(files, lines=lines)]


def maintained(due):
    return airline(OUT, BACK, fleet=[aircraft("a", "AAA", maintenance=due)])


def test_later_leg_may_be_a_first_flight():
    files = airline(OUT, f"{BACK} 1", fleet=[aircraft("b", "BBB")])
    assert broken(files, "2 b") == [["multi_leg"], []]


def test_flight_after_a_maintenance_takes_none_of_its_minutes():
    files = maintained(f"AAA-{TODAY}-10:00-{TODAY}-11:00-59")
    assert broken(files) == [["maintenance_minutes"], []]


def test_yesterdays_flight_may_follow_todays_maintenance():
    files = maintained(f"BBB-{TOMORROW}-01:00-{TOMORROW}-02:00-600")
    assert broken(files, "2 BBB AAA 02:00+1 03:00+1 a") == [["maintenance_date"], []]


@pytest.mark.parametrize(
    ("outage", "is_barred"),
    [
        (f"{TODAY} 13:00 {TOMORROW} 02:00", False),
        (f"{TODAY} 12:59 {TOMORROW} 02:00", True),
        (f"06/01/06 20:00 {TODAY} 12:00", False),
        (f"06/01/06 20:00 {TODAY} 12:01", True),
        (f"06/01/06 20:00 {TOMORROW} 02:00", True),
        (f"{TODAY} 10:00 {TODAY} 11:00", False),
        (f"{TODAY} 16:00 {TODAY} 17:00", False),
    ],
)
def test_outage_bars_only_its_own_hours(outage, is_barred):
    files = airline(OUT, alt_aircraft=[f"a {outage}"])
    assert broken(files)[1] == ["aircraft_outage"] * is_barred


@pytest.mark.parametrize(
    ("change", "rules"),
    [
        ("1 AAA BBB 12:29 13:29 a", ["least_delay"]),
        ("1 AAA BBB 12:31 13:31 a", []),
        ("1 AAA BBB 12:30 13:30 s", []),
        ("1 cancelled", []),
    ],
)
def test_delay_is_a_least_delay(change, rules):
    files = airline(OUT, fleet=[aircraft("s", "AAA")], alt_flights=[f"1 {TODAY} 30"])
    assert broken(files, change) == [["imposed_delay"], rules]


def test_order_of_lines_does_not_change_the_rate_of_a_loss():
    flights = "1 AAA BBB 09:00 10:00 a", "2 BBB CCC 14:00 15:00 b"
    files = airline(*flights, itineraries=["A 100 2 1:E 2:E", "A 100 2 2:E"])
    lines = ["1 A 100 1 1:E 2:E", "1 A 100 1 1:E", "2 A 100 2 cancelled"]

    assert amounts("cancel_inbound", files, lines) == [3 * 750, 750]
    assert amounts("cancel_outbound", files, lines) == [0, 2 * 250]


@pytest.mark.parametrize(
    ("booked", "taken", "downgrades"),
    [("1:B 2:B 1+:B", "1:B 2:B 1+:E", [0, 150]), ("1:B 2:B 1+:E", "3:B 4:B 1+:E", [150, 0])],
)
def test_every_leg_of_a_repeated_number_is_looked_at(booked, taken, downgrades):
    others = "1+ AAA BBB 12:00 13:00 a", "3 AAA CCC 12:00 13:00 b", "4 CCC AAA 14:00 15:00 b"
    window = f"{TODAY} 10:00 09/01/06 04:00"
    files = airline(OUT, BACK, *others, window=window, itineraries=[f"A 9 1 {booked}"])

    assert amounts("downgrade", files, [f"1 A 9 1 {taken}"]) == downgrades
