"""Each cost term, worked out by hand from the prices of tests/airlines.py."""

import pytest

from checkers.roadef import check, read_problem
from tests.airlines import TODAY, aircraft, airline, plan

OUT, ONWARD = "1 AAA BBB 12:00 13:00 a", "2 BBB CCC 14:00 15:00 b"
PAST = "1 AAA BBB 09:00 10:00 a"


def terms(files, *changes, lines=None):
    """Those that are not zero."""
    verdict = check(read_problem(files), plan(files, *changes, lines=lines))
    assert list(verdict.violations) == []
    return {term: amount for term, amount in verdict.breakdown.items() if amount}


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def flight_of(minutes, delay=0):
    return f"1 AAA BBB {clock(600 + delay)} {clock(600 + delay + minutes)} a"


def test_undisturbed_plan_and_empty_delayed_flight_are_free():
    assert terms(airline(OUT, ONWARD, itineraries=["A 100 3 1:E 2:B"])) == {}
    assert terms(airline(OUT), "1 AAA BBB 20:00 21:00 a") == {}


@pytest.mark.parametrize(("minutes", "hours"), [(1, 1), (60, 1), (61, 2)])
def test_operations_are_paid_by_the_started_hour(minutes, hours):
    fleet = [aircraft("cheap", "AAA", cost=700), aircraft("dear", "AAA", cost=1500)]
    files = airline(flight_of(minutes), fleet=fleet, routes=[f"AAA BBB {minutes} D"])
    created = f"9 AAA BBB 10:00 {clock(600 + minutes)} dear"

    assert terms(files, "1 cancelled") == {"operating_decrease": -1000 * hours}
    assert terms(files, created) == {"operating_increase": 1500 * hours}
    assert terms(files, "1 dear") == {"operating_swap": 500 * hours}
    assert terms(files, "1 cheap") == {"operating_swap": -300 * hours}


def test_disruptions_in_the_past_are_paid_for():
    delayed = airline(PAST, itineraries=["A 100 2 1:E"], alt_flights=[f"1 {TODAY} 10"])
    assert terms(delayed, "1 AAA BBB 09:10 10:10 a") == {"pax_delay": 1}  # 2 x 10 x 0.05
    cancelled = airline(PAST, alt_flights=[f"1 {TODAY} -1"])
    assert terms(cancelled, "1 cancelled") == {"operating_decrease": -1000}


def test_delay_rate_is_that_of_the_best_cabin_and_the_longest_kind():
    # Business on one leg, intercontinental on the other: 3 x 10 min x 0.9.
    files = airline(OUT, ONWARD, itineraries=["A 100 3 1:E 2:B"], routes=["AAA BBB 60 I"])
    assert terms(files, "2 BBB CCC 14:10 15:10 b") == {"pax_delay": 27}


def test_early_arrival_earns_nothing():
    files = airline(OUT, ONWARD, "3 AAA CCC 12:00 13:00 c", itineraries=["A 100 3 1:E 2:E"])
    assert terms(files, lines=["1 A 100 3 3:E"]) == {}


@pytest.mark.parametrize(
    ("minutes", "delay", "each"),
    [
        (119, 120, 0),
        (119, 121, 15),
        (120, 180, 0),
        (269, 181, 15),
        (270, 240, 0),
        (270, 241, 15),
        (60, 300, 15),
        (60, 301, 75),
    ],
)
def test_legal_delay(minutes, delay, each):
    files = airline(flight_of(minutes), itineraries=["A 100 2 1:E"])
    assert terms(files, flight_of(minutes, delay)).get("legal_delay", 0) == 2 * each


@pytest.mark.parametrize(("minutes", "due"), [(119, 250), (120, 400), (269, 400), (270, 600)])
def test_cancelled_passenger_gets_the_price_and_a_compensation(minutes, due):
    files = airline(flight_of(minutes), itineraries=["A 87.5 2 1:E"])
    expected = {"legal_cancel": 2 * (87.5 + due), "cancel_outbound": 2 * 250}
    assert terms(files, lines=["1 A 87.5 2 cancelled"]) == expected


def test_band_leaves_out_the_connection():
    # 60 + 59 minutes in the air, in a trip of 179.
    files = airline(OUT, "2 BBB CCC 14:00 14:59 b", itineraries=["R 100 1 1:E 2:B"])
    expected = {"legal_cancel": 100 + 250, "cancel_inbound": 4500}
    assert terms(files, lines=["1 R 100 1 cancelled"]) == expected


@pytest.mark.parametrize(
    ("legs", "expected"),
    [
        ("1:E", {"legal_cancel": 500, "cancel_inbound": 750}),
        ("1:E cancelled", {"legal_cancel": 500, "cancel_inbound": 750}),
        ("1:E 2:E cancelled", {}),
    ],
)
def test_stranded_goes_by_the_last_airport_and_pays_the_inbound_rate(legs, expected):
    files = airline(PAST, ONWARD, itineraries=["A 100 1 1:E 2:E"])
    assert terms(files, lines=[f"1 A 100 1 {legs}"]) == expected


def test_cancelled_lines_after_a_stranded_one_pay_the_inbound_rate():
    files = airline(PAST, ONWARD, itineraries=["A 100 2 1:E 2:E", "A 100 2 2:E"])
    stranded, delivered, cancelled = "1 A 100 1 1:E", "1 A 100 1 1:E 2:E", "2 A 100 1 cancelled"
    legal = {"legal_cancel": 500 + 2 * 350}
    fair = legal | {"cancel_inbound": 750, "cancel_outbound": 2 * 250}
    unlucky = [delivered, stranded, cancelled, cancelled]

    assert terms(files, lines=unlucky) == legal | {"cancel_inbound": 3 * 750}
    assert terms(files, lines=[cancelled, cancelled, stranded, delivered]) == fair
    assert terms(files, lines=[stranded, delivered, cancelled, cancelled]) == fair


@pytest.mark.parametrize(
    ("legs", "each"),
    [
        ("1:E 2:F", 0),
        ("1:F 2:F", 0),
        ("1:B 2:F", 150),  # better than booked on this leg, but below the best cabin
        ("3:E 2:F", 200),
        ("1:E 2:B", 400),
        ("3:E 2:E", 200 + 500),
    ],
)
def test_downgrade_is_from_the_best_cabin_at_the_kind_of_the_leg(legs, each):
    flights = OUT, ONWARD, "3 AAA BBB 12:00 13:00 c"
    files = airline(*flights, itineraries=["A 100 2 1:E 2:F"], routes=["BBB CCC 60 C"])
    assert terms(files, lines=[f"1 A 100 2 {legs}"]).get("downgrade", 0) == 2 * each


class TestRepeatedNumber:
    FLIGHTS = (OUT, "2 BBB AAA 14:00 15:00 a", "1+ AAA BBB 12:00 13:00 a")
    WINDOW = f"{TODAY} 10:00 09/01/06 04:00"

    def downgrades(self, booked, taken):
        other = "3 AAA CCC 12:00 13:00 b", "4 CCC AAA 14:00 15:00 b"
        files = airline(*self.FLIGHTS, *other, window=self.WINDOW, itineraries=[f"A 9 1 {booked}"])
        return terms(files, lines=[f"1 A 9 1 {taken}"]).get("downgrade", 0)

    def test_second_leg_taken_is_not_looked_at(self):
        assert self.downgrades("1:B 2:B 1+:B", "1:B 2:B 1+:E") == 0

    def test_second_leg_booked_is_not_looked_at(self):
        assert self.downgrades("1:B 2:B 1+:E", "3:B 4:B 1+:E") == 150


@pytest.mark.parametrize(
    ("wanted", "penalty"),
    [
        ("BBB M1 2/5/20 1", 0),
        ("BBB M1 0/0/30 1", 1000),
        ("BBB M3 2/5/20 1", 5000),
        ("BBB M4 2/5/20 1", 20000),
        ("AAA M1 2/5/20 1", 20000),
        ("AAA M4 2/5/20 1", 0),
        ("BBB M1 2/5/20 3", 0 + 5000 + 20000),
        ("BBB M3 2/5/20 1 M1 0/0/30 1 M1 2/5/20 1", 5000 + 20000),  # the exact match goes first
        ("BBB M3 2/5/20 2 M2 0/0/30 1", 1000 + 5000 + 20000),  # and the model before the family
    ],
)
def test_position(wanted, penalty):
    # An M1 flies to BBB, where an M2 of its family stands.
    fleet = [
        aircraft("b", "BBB", model="M2"),
        aircraft("c", "CCC", model="M3"),
        aircraft("d", "AAA", model="M4", family="F2"),
    ]
    assert terms(airline(OUT, fleet=fleet, positions=[wanted])).get("position", 0) == penalty


def test_all_ten_terms_are_weighted_and_add_up():
    files = airline(
        OUT,
        ONWARD,
        fleet=[aircraft("c", "AAA", cost=1100)],
        itineraries=["A 100 1 1:B", "A 100 1 2:E", "R 100 1 2:E"],
        positions=["CCC M1 2/5/20 1"],
        weights="2 3 5",
    )
    changes = "1 AAA BBB 14:10 15:10 c", "2 cancelled", "9 AAA BBB 12:00 13:00 a"
    lines = ["2 A 100 1 cancelled", "3 R 100 1 cancelled", "1 A 100 1 1:E"]

    verdict = check(read_problem(files), plan(files, *changes, lines=lines))

    assert verdict.breakdown == {
        "legal_cancel": 2 * (350 + 350),
        "legal_delay": 2 * 15,
        "operating_decrease": 2 * -1000,
        "operating_increase": 2 * 1000,
        "operating_swap": 2 * 100,
        "pax_delay": 3 * 104,  # 130 min x 0.8
        "cancel_outbound": 3 * 250,
        "cancel_inbound": 3 * 750,
        "downgrade": 3 * 150,
        "position": 5 * 20000,
    }
    assert verdict.cost == 2 * 815 + 3 * 1254 + 5 * 20000
