"""Pins: in the checker, in the methods, and when they clash."""

from pathlib import Path

import pytest

import recovery
from recovery.text.errors import InputError
from tests.airlines import aircraft, airline, plan
from tests.domains.air.schedules import SPARE, faults, tables

FLIGHTS = (
    *("1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"),
    *("3 BBB CCC 13:30 14:30 b", "4 CCC BBB 16:00 17:00 b"),
)
PARTIES = [f"A 100 10 {number}:E" for number in (1, 2, 3, 4)]
DAY = airline(*FLIGHTS, itineraries=PARTIES)
MINUTE, LOSS, HOUR = 10 * 0.05, 10 * (100 + 250 + 250), 1000
"""What a flight's ten passengers cost, late or lost, and what flying it costs."""
METHODS = ("right-shift", "search", "auto")


def solved(files, method="auto", start_from=None, **incidents):
    instance = recovery.read(files, incidents=incidents)
    result = recovery.solve(
        instance, method=method, iterations=1500, workers=1, start_from=start_from
    )
    assert not any("refused" in note for note in result.notes)
    return result


def line_of(result, number):
    lines = result.plan["sol_rotations.csv"].splitlines()
    return next(line.split() for line in lines if line.startswith(f"{number} "))


@pytest.mark.parametrize(
    ("flags", "changes", "message"),
    [
        ({"pin": "1=12:20"}, [], 'at 2006-01-07T12:00Z with a, despite --pin "1=12:20"'),
        ({"pin": "1=12:00"}, ["1 AAA BBB 12:01 13:01 a"], "leaves at 2006-01-07T12:01Z"),
        ({"pin": "2,aircraft=b"}, [], 'with a, despite --pin "2,aircraft=b"'),
        ({"pin": "2,cancelled"}, [], 'with a, despite --pin "2,cancelled"'),
        ({"pin": "2,flown"}, ["2 cancelled"], 'is cancelled, despite --pin "2,flown"'),
        ({"protect": "1>3"}, ["1 AAA BBB 12:01 13:01 a"], "holds it until 2006-01-07T13:31Z"),
        ({"protect": "4>2"}, ["4 cancelled"], "Flight 4 is cancelled, despite --pr"),
    ],
)
def test_the_checker_names_a_broken_pin(flags, changes, message):
    files = airline(*FLIGHTS)
    assert recovery.check(files, plan(files, *changes)).valid
    (violation,) = recovery.check(
        recovery.read(files, incidents=flags), plan(files, *changes)
    ).violations
    assert violation.rule == "pin"
    assert message in violation.message


def test_pins_that_are_kept_cost_nothing():
    flags = {"pin": ["1=12:00,aircraft=a", "2,flown"], "protect": "1>3"}
    assert recovery.check(recovery.read(DAY, incidents=flags), plan(DAY)).cost == 0


@pytest.mark.parametrize("method", METHODS)
def test_a_time_holds_the_flight_and_what_follows(method):
    # Flight 1 is 50 min late. It lands at 13:50, so flight 2 leaves at 14:20.
    result = solved(DAY, method, pin="1=12:50")
    assert (result.cost, result.pin_cost) == (70 * MINUTE, 70 * MINUTE)


@pytest.mark.parametrize("method", METHODS)
def test_a_protected_connection_holds_the_onward_flight(method):
    # Flight 1 lands at 13:20, so flight 3 waits until 13:50.
    result = solved(DAY, method, delay="1=20min", protect="1>3")
    assert (result.cost, result.pin_cost) == (40 * MINUTE, 20 * MINUTE)


@pytest.mark.parametrize("method", METHODS)
def test_another_aircraft_takes_the_flight_by_a_swap_of_tails(method):
    result = solved(DAY, method, pin="2,aircraft=b")
    assert [line_of(result, number)[-1] for number in (1, 2, 3, 4)] == ["a", "b", "a", "a"]
    assert result.cost == 0


@pytest.mark.parametrize("method", METHODS)
def test_an_aircraft_from_elsewhere_is_ferried(method):
    files = airline(FLIGHTS[0], itineraries=PARTIES[:1], fleet=[aircraft("c", "BBB")])
    assert solved(files, method, pin="1,aircraft=c").breakdown["operating_increase"] == HOUR


@pytest.mark.parametrize("method", METHODS)
def test_no_copy_stands_in_for_a_cancelled_flight(method):
    files = airline(*FLIGHTS[:2], itineraries=PARTIES[:2])
    result = solved(files, method, pin="2,cancelled")
    assert line_of(result, 2)[-1] == "cancelled"
    # Right-shift flies out and stays. A relief flight leaves three hours later, after a meal.
    relieved = 180 * MINUTE + 10 * 15
    assert result.cost == (LOSS - HOUR if method == "right-shift" else relieved)


@pytest.mark.parametrize("method", ["search", "auto"])
def test_a_flight_that_does_not_pay_is_flown(method):
    files = airline(*FLIGHTS[:2], positions=["AAA M1 2/5/20 1"])
    result = solved(files, method, pin="2,flown")
    assert (result.cost, result.cost_without_pins) == (0, -2 * HOUR)


def test_the_starting_plan_is_mended_and_not_thrown_away():
    files = airline(*FLIGHTS)
    start = plan(files, "1 cancelled", "2 cancelled", "4 cancelled")
    result = solved(files, "right-shift", start, pin="2,aircraft=a")
    assert [line_of(result, number)[-1] for number in (1, 2, 4)] == ["a", "a", "cancelled"]
    assert (result.cost, result.cost_without_pins) == (-HOUR, -3 * HOUR)


def test_an_airline_pins_in_its_own_names_and_local_times():
    result = solved(tables(aircraft=SPARE), pin="af 7700=12:10,aircraft=f-gkxb")
    row = "AF7700,2025-03-10,CDG,NCE,2025-03-10T12:10+01:00,2025-03-10T13:40+01:00,F-GKXB"
    assert row in result.plan["plan_flights.csv"]


@pytest.mark.parametrize(
    ("flags", "obstacle"),
    [
        ({"pin": ["1,flown", "1,cancelled"]}, '--pin "1,flown"'),
        ({"pin": ["1=12:10", "1=12:20"]}, '--pin "1=12:10"'),
        ({"pin": ["1,aircraft=a", "1,aircraft=b"]}, '--pin "1,aircraft=a"'),
        ({"pin": ["2=14:00,aircraft=a", "3=13:30,aircraft=a"]}, "a cannot fly both"),
        ({"pin": "1,cancelled", "protect": "1>3"}, '--pin "1,cancelled"'),
        ({"pin": ["1=12:10", "3=13:30"], "protect": "1>3"}, '"3=13:30", given --pin "1=12:10"'),
        ({"pin": "1,flown", "cancel": "1"}, "the disruption that cancels 1"),
        ({"pin": "1=12:10", "delay": "1=20min"}, "the delay of 1"),
        ({"pin": "1,aircraft=a", "ground": "a"}, "the outage of a"),
        ({"pin": "1=12:10", "capacity": "AAA,12:00-13:00,departures=0"}, "the limits of AAA"),
        ({"pin": "1,cancelled", "now": "12:01"}, "the past: 1 left"),
        ({"pin": "1=11:00"}, "never earlier"),
        ({"pin": "1=03:30+1"}, "the window's end"),
    ],
)
def test_a_plain_clash_names_both_sides(flags, obstacle):
    (fault,) = faults(DAY, **flags)
    assert fault.startswith(("--pin", "--protect"))
    assert obstacle in fault.partition("it clashes with")[2]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"pin": "1"}, "it decides nothing"),
        ({"pin": "1,canceld"}, 'Did you mean "cancel'),
        ({"pin": "1,aircraft="}, "cannot be read"),
        ({"pin": "1,aircraft=z"}, 'no aircraft "z"'),
        ({"pin": "1=soon"}, "is not a time"),
        ({"pin": "1=12:00,cancelled"}, "Keep one decision"),
        ({"protect": "1"}, "two flights"),
        ({"protect": "1>4"}, "lands at BBB, but 4 leaves from CCC"),
    ],
)
def test_a_pin_that_cannot_be_read_says_how_to_write_it(flags, message):
    assert message in faults(DAY, **flags)[0]


def test_a_deeper_clash_names_only_the_pins_in_it():
    # Flight 1 lands at BBB at 15:30, too late for its aircraft to leave CCC at 16:00.
    clashing = ["1=14:30,aircraft=a", "4=16:00,aircraft=a"]
    result = solved(DAY, pin=["3,flown", *clashing])
    assert result.status == "unknown"
    assert list(result.clash) == [f'--pin "{text}"' for text in clashing]


@pytest.mark.parametrize("method", ["milp", "local-branching", "sapi"])
def test_the_models_refuse_pins(method):
    with pytest.raises(InputError, match="cannot model what instance has: pins"):
        solved(DAY, method, pin="1,flown")


def test_converting_drops_no_pin(tmp_path):
    with pytest.raises(InputError, match="1,flown"):
        recovery.read(DAY, incidents={"pin": "1,flown"}).converted("csv", tmp_path)


def test_two_workers_keep_every_kind_of_pin():
    pins = ["XQ103=14:00", "XQ109,aircraft=X-RCA", "XQ122,flown", "XQ114,cancelled"]
    path = Path(__file__).parents[4] / "instances" / "air" / "own-schedule"
    instance = recovery.read(path, incidents={"pin": pins, "protect": "XQ108>XQ117"})
    result = recovery.solve(instance, iterations=4000, workers=2)
    assert not any("refused" in note for note in result.notes)
    assert recovery.check(instance, result.plan).cost == result.cost < result.first_plan_cost
