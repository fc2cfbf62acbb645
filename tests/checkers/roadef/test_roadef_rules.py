"""Each rule, on both sides of its boundary. The window is 10:00 to 04:00 the next day."""

import pytest

from checkers.roadef import check, read_problem
from tests.airlines import TODAY, TOMORROW, aircraft, airline, plan, shuttle

OUT, BACK = "1 AAA BBB 12:00 13:00 a", "2 BBB AAA 14:00 15:00 a"
ONWARD = "2 BBB CCC 14:00 15:00 b"
PAST = "1 AAA BBB 09:00 10:00 a"
SPARE = aircraft("s", "AAA")
LONG_WINDOW = f"{TODAY} 10:00 10/01/06 04:00"


def judge(files, solution):
    return check(read_problem(files), solution)


def broken(files, *changes, lines=None):
    verdict = judge(files, plan(files, *changes, lines=lines))
    return [violation.rule for violation in verdict.violations]


def with_rotations(files, old, new):
    solution = plan(files)
    solution["sol_rotations.csv"] = solution["sol_rotations.csv"].replace(old, new)
    return [violation.rule for violation in judge(files, solution).violations]


def maintained(*flights, at="BBB", period=("13:00", "14:00"), minutes=600, day=TODAY, **keys):
    due = f"{at}-{day}-{period[0]}-{day}-{period[1]}-{minutes}"
    return airline(*flights, fleet=[aircraft("a", "AAA", maintenance=due)], **keys)


class TestFlights:
    def test_each_has_one_line(self):
        files, line = airline(OUT), f"1 AAA BBB 12:00 13:00 0 {TODAY} a\n"
        cancelled = line.replace(" a\n", " cancelled\n")
        assert with_rotations(files, line, line) == []
        assert with_rotations(files, line, "") == ["flight_missing"]
        assert with_rotations(files, line, line + line) == ["flight_duplicate"]
        assert with_rotations(files, line, line + cancelled) == ["flight_duplicate"]

    @pytest.mark.parametrize("flown_by", ["a", "cancelled"])
    @pytest.mark.parametrize(
        ("change", "rules"),
        [
            ("1 AAA BBB 12:01 13:01 {}", []),
            ("1 AAA CCC 12:00 13:00 {}", ["flight_route"]),
            ("1 AAA BBB 12:00 13:01 {}", ["flight_duration"]),
            ("1 AAA BBB 12:00 12:59 {}", ["flight_duration"]),
            ("1 AAA BBB 11:59 12:59 {}", ["flight_early"]),
        ],
    )
    def test_planned_flight_stays_the_same_flight(self, change, rules, flown_by):
        assert broken(airline(OUT), change.format(flown_by)) == rules

    def test_link_is_kept(self):
        assert broken(airline(OUT, f"{BACK} 1"), f"{BACK} 0") == ["flight_link"]

    @pytest.mark.parametrize("change", ["1 cancelled", "1 s", "1 AAA BBB 10:30 11:30 a"])
    def test_frozen_only_strictly_before_the_window(self, change):
        assert broken(airline("1 AAA BBB 09:59 10:59 a", fleet=[SPARE]), change) == [
            "frozen_flight"
        ]
        assert broken(airline("1 AAA BBB 10:00 11:00 a", fleet=[SPARE]), change) == []

    def test_imposed_delay_is_exact_even_inside_the_window(self):
        files = airline(PAST, fleet=[SPARE], alt_flights=[f"1 {TODAY} 90"])
        assert broken(files, "1 AAA BBB 10:30 11:30 a") == []
        for change in (PAST, "1 AAA BBB 10:31 11:31 a", "1 AAA BBB 10:30 11:30 s", "1 cancelled"):
            assert broken(files, change) == ["imposed_delay"]

    def test_imposed_cancellation(self):
        files = airline(PAST, alt_flights=[f"1 {TODAY} -1"])
        assert broken(files, "1 cancelled") == []
        assert broken(files) == ["imposed_cancellation"]

    @pytest.mark.parametrize(
        "change", ["1 cancelled", "1 t", "1 AAA BBB 12:01 13:01 a", "9 BBB AAA 16:00 17:00 a"]
    )
    def test_shuttle_trips_are_fixed(self, change):
        files = airline(OUT, fleet=[shuttle("a", "AAA"), shuttle("t", "AAA")])
        assert broken(files, change) == ["surface_fixed"]

    def test_disruption_may_hit_a_shuttle_trip(self):
        fleet = [shuttle("a", "AAA")]
        delayed = airline(OUT, fleet=fleet, alt_flights=[f"1 {TODAY} 5"])
        assert broken(delayed, "1 AAA BBB 12:05 13:05 a") == []
        assert broken(airline(OUT, fleet=fleet, alt_flights=[f"1 {TODAY} -1"]), "1 cancelled") == []

    def test_window_end(self):
        assert broken(airline(OUT), "1 AAA BBB 03:00+1 04:00+1 a") == []
        assert broken(airline(OUT), "1 AAA BBB 03:01+1 04:01+1 a") == ["window_end"]
        assert broken(airline("1+ AAA BBB 12:00 13:00 a"), "1+ cancelled") == []

    def test_unknown_aircraft(self):
        assert broken(airline(OUT), "1 z") == ["unknown_aircraft"]
        assert broken(airline(OUT), "9 AAA BBB 12:00 13:00 z") == ["unknown_aircraft"]

    def test_family_binds_planned_flights_only(self):
        fleet = [aircraft("b", "AAA", model="M2"), aircraft("c", "AAA", model="M3", family="F2")]
        files = airline(OUT, fleet=fleet)
        assert broken(files, "1 b") == []
        assert broken(files, "1 c") == ["swap_family"]
        assert broken(files, "1 cancelled", "9 AAA BBB 12:00 13:00 c") == []

    @pytest.mark.parametrize(
        ("change", "rules"),
        [
            ("9 AAA BBB 10:00 11:00 s", []),
            ("9+ AAA BBB 01:00 02:00 s", []),
            ("0 AAA BBB 10:00 11:00 s", ["created_number"]),
            ("1+ AAA BBB 01:00 02:00 s", ["created_number"]),
            ("9 AAA BBB 10:00 11:01 s", ["created_duration"]),
            ("9 AAA BBB 10:00 10:59 s", ["created_duration"]),
            ("9 AAA ZZZ 10:00 11:00 s", ["created_duration"]),
            ("9 BBB AAA 16:00 17:00 a 1", ["created_link"]),
            ("9 AAA BBB 10:00 11:00 cancelled", ["created_cancelled"]),
            ("9 AAA BBB 01:00+1 02:00+1 s", ["created_date"]),
            ("9 AAA BBB 09:59 10:59 s", ["created_before_window"]),
        ],
    )
    def test_created_flight(self, change, rules):
        assert broken(airline(OUT, fleet=[SPARE]), change) == rules

    def test_created_number_is_used_on_one_date_only(self):
        changes = "9 BBB AAA 16:00 17:00 a", "9+ AAA BBB 01:00 02:00 a"
        assert broken(airline(OUT), *changes) == ["created_number"] * 2


class TestAircraft:
    def test_flights_chain_from_the_origin(self):
        files = airline(OUT, BACK, "3 AAA BBB 16:00 17:00 a")
        assert broken(files, "1 cancelled") == ["initial_position"]
        assert broken(files, "2 cancelled") == ["continuity"]
        assert broken(files, "1 cancelled", "2 cancelled") == []

    def test_order_of_lines_plays_no_part(self):
        assert broken(airline(BACK, OUT, fleet=[aircraft("a", "AAA")])) == []

    def test_turn_round_of_30_minutes(self):
        assert broken(airline(OUT, BACK), "1 AAA BBB 12:30 13:30 a") == []
        assert broken(airline(OUT, BACK), "1 AAA BBB 12:31 13:31 a") == ["turn_round"]

    def test_transit_of_20_minutes_after_whichever_flight(self):
        files = airline(OUT, f"{BACK} 1")
        assert broken(files, "1 AAA BBB 12:40 13:40 a") == []
        assert broken(files, "1 AAA BBB 12:41 13:41 a") == ["transit"]
        assert broken(files, "1 cancelled", "9 AAA BBB 12:40 13:40 a") == []

    def test_later_leg_is_not_a_first_flight(self):
        files = airline(OUT, f"{BACK} 1", fleet=[aircraft("b", "BBB")])
        assert broken(files, "2 b") == ["multi_leg"]

    def test_range(self):
        assert broken(airline(OUT, fleet=[aircraft("a", "AAA", range=60)])) == []
        assert broken(airline(OUT, fleet=[aircraft("a", "AAA", range=59)])) == ["range"]

    def test_maintenance_place(self):
        assert broken(maintained(OUT, BACK)) == []
        assert broken(maintained(OUT, BACK, at="AAA")) == ["maintenance_place"]
        assert broken(maintained(OUT), "1 cancelled") == ["maintenance_place"]
        assert broken(maintained(OUT, at="AAA"), "1 cancelled") == []

    @pytest.mark.parametrize("period", [("12:59", "14:00"), ("13:00", "14:01")])
    def test_maintenance_time(self, period):
        assert broken(maintained(OUT, BACK, period=period)) == ["maintenance_time"]

    def test_maintenance_minutes_include_the_past(self):
        due = {"at": "AAA", "period": ("16:00", "17:00")}
        assert broken(maintained(PAST, BACK, **due, minutes=120)) == []
        assert broken(maintained(PAST, BACK, **due, minutes=119)) == ["maintenance_minutes"]

    def test_first_of_two_flights_after_a_maintenance_counts(self):
        due = {"at": "AAA", "period": ("10:00", "11:00")}
        files = maintained(OUT, BACK, **due, minutes=59)
        assert broken(files) == ["maintenance_minutes"]
        assert broken(files, "2 cancelled") == []
        assert broken(maintained(OUT, BACK, **due, minutes=60)) == []

    def test_yesterdays_flight_does_not_follow_todays_maintenance(self):
        files = maintained(OUT, BACK, day=TOMORROW, period=("01:00", "02:00"))
        delayed = "2 BBB AAA 02:00+1 03:00+1 a"
        assert broken(files, delayed) == ["maintenance_date"]
        assert broken(files, "2 cancelled", "9+ BBB AAA 02:00 03:00 a") == []

    @pytest.mark.parametrize(
        ("outage", "is_barred"),
        [
            (f"{TODAY} 13:00 {TOMORROW} 02:00", False),
            (f"{TODAY} 12:59 {TOMORROW} 02:00", True),
            (f"06/01/06 20:00 {TODAY} 12:00", False),
            (f"06/01/06 20:00 {TODAY} 12:01", True),
            (f"06/01/06 20:00 {TOMORROW} 02:00", True),
            (f"{TODAY} 10:00 {TODAY} 11:00", True),
            (f"{TODAY} 16:00 {TODAY} 17:00", True),
        ],
    )
    def test_outage_takes_its_whole_dates(self, outage, is_barred):
        files = airline(OUT, alt_aircraft=[f"a {outage}"])
        assert broken(files) == ["aircraft_outage"] * is_barred


class TestAirports:
    TWO = (OUT, "2 AAA BBB 12:59 13:59 b")

    @pytest.mark.parametrize(
        ("airport", "rule"), [("AAA 1 9", "airport_departures"), ("BBB 9 1", "airport_arrivals")]
    )
    def test_limits_go_by_clock_hour(self, airport, rule):
        files = airline(*self.TWO, airports=[f"{airport} 00:00 00:00"])
        assert broken(files) == [rule]
        assert broken(files, "2 AAA BBB 13:00 14:00 b") == []
        assert broken(files, "2 cancelled") == []

    def test_shuttles_do_not_count(self):
        files = airline(*self.TWO, fleet=[shuttle("b", "AAA")], airports=["AAA 1 1 00:00 00:00"])
        assert broken(files) == []

    def test_disruption_replaces_the_limits_until_its_end(self):
        closed = airline(OUT, alt_airports=[f"AAA {TODAY} 11:00 {TODAY} 13:00 0 9"])
        assert broken(closed) == ["airport_departures"]
        assert broken(closed, "1 AAA BBB 13:00 14:00 a") == []
        opened = [f"AAA {TODAY} 12:00 {TODAY} 13:00 1 0"]
        assert broken(airline(OUT, airports=["AAA 0 0 00:00 00:00"], alt_airports=opened)) == []

    def test_arrival_at_the_end_counts_in_the_next_hour(self):
        files = airline(OUT, airports=["BBB 9 9 00:00 04:00 0 0 04:00 05:00 9 9 05:00 00:00"])
        assert broken(files, "1 AAA BBB 02:59+1 03:59+1 a") == []
        assert broken(files, "1 AAA BBB 03:00+1 04:00+1 a") == ["airport_arrivals"]


class TestPassengers:
    TRIP = ("A 100 3 1:E 2:E",)

    @pytest.mark.parametrize(
        ("lines", "rules"),
        [
            (["1 A 100 1 cancelled", "1 A 100.0 2 1:E 2:F"], []),
            (["1 A 100 3 3:E"], []),
            ([], ["passenger_count"]),
            (["1 A 100 4 3:E"], ["passenger_count"]),
            (["1 A 100 3 3:E", "1 A 100 0 cancelled"], ["passenger_count"]),
            (["1 A 100 4 3:E", "1 A 100 -1 cancelled"], ["passenger_count"]),
            (["1 A 100 3 3:E", "7 A 100 1 cancelled"], ["itinerary_unknown"]),
            (["1 R 100 3 cancelled"], ["itinerary_type"]),
            (["1 A 99 3 cancelled"], ["itinerary_price"]),
            (["1 A 100 3"], ["itinerary_empty"]),
            (["1 A 100 3 cancelled 3:E"], ["leg_after_cancelled"]),
            (["1 A 100 3 3+:E"], ["unknown_flight"]),
            (["1 A 100 3 2:E"], ["itinerary_origin"]),
            (["1 A 100 3 4:E"], ["itinerary_early"]),
            (["1 A 100 3 1:E 3:E"], ["itinerary_continuity"]),
            (["1 A 100 3 1:E"], ["itinerary_destination"]),
            (["1 A 100 3 3:E cancelled"], ["itinerary_destination"]),
            (["1 A 100 3 3:F"], ["seat_capacity"]),
        ],
    )
    def test_lines(self, lines, rules):
        others = "3 AAA CCC 16:00 17:00 c", "4 AAA CCC 11:59 12:59 d"
        assert broken(airline(OUT, ONWARD, *others, itineraries=self.TRIP), lines=lines) == rules

    def test_cancelled_flight_used(self):
        files = airline(OUT, ONWARD, itineraries=self.TRIP)
        assert broken(files, "2 cancelled") == ["cancelled_flight_used"]

    def test_connection_takes_30_minutes_even_on_one_aircraft(self):
        files = airline(OUT, "2 BBB CCC 14:00 15:00 a 1", itineraries=self.TRIP)
        assert broken(files, "1 AAA BBB 12:30 13:30 a") == []
        assert broken(files, "1 AAA BBB 12:31 13:31 a") == ["connection_time"]

    @pytest.mark.parametrize(
        ("legs", "rules"),
        [
            ("1:E", []),
            ("1:E cancelled", []),
            ("1:E 2:B", []),
            ("cancelled", ["frozen_itinerary"]),
            ("1:B 2:E", ["frozen_itinerary"]),
        ],
    )
    def test_started_passengers_may_be_stranded_but_not_cancelled(self, legs, rules):
        files = airline(PAST, ONWARD, itineraries=self.TRIP)
        assert broken(files, lines=[f"1 A 100 3 {legs}"]) == rules

    @pytest.mark.parametrize(("delay", "rules"), [(30, ["frozen_itinerary"]), (31, [])])
    def test_fixed_part_stops_at_a_missed_connection(self, delay, rules):
        flights = "1 AAA BBB 06:00 07:00 a", "2 BBB CCC 08:00 09:00 b"
        files = airline(*flights, itineraries=self.TRIP, alt_flights=[f"1 {TODAY} {delay}"])
        delayed = f"1 AAA BBB 06:{delay} 07:{delay} a"
        assert broken(files, delayed, lines=["1 A 100 3 1:E"]) == rules

    @pytest.mark.parametrize(
        ("delay", "change", "rules"),
        [
            (59, "1 AAA BBB 09:59 10:59 a", ["frozen_itinerary"]),
            (60, "1 AAA BBB 10:00 11:00 a", []),
            (-1, "1 cancelled", []),
        ],
    )
    def test_disruption_can_keep_passengers_from_starting(self, delay, change, rules):
        files = airline(PAST, itineraries=["A 100 3 1:E"], alt_flights=[f"1 {TODAY} {delay}"])
        assert broken(files, change, lines=["1 A 100 3 cancelled"]) == rules

    @pytest.mark.parametrize(("times", "rules"), [("09:59", ["past_boarding"]), ("10:00", [])])
    def test_nobody_is_moved_to_a_past_flight(self, times, rules):
        other = f"2 AAA BBB {times} 11:00 b"
        files = airline(PAST, other, itineraries=["A 100 3 1:E"], alt_flights=[f"1 {TODAY} -1"])
        assert broken(files, "1 cancelled", lines=["1 A 100 3 2:E"]) == rules

    @pytest.mark.parametrize(
        ("trip", "kind", "times", "rules"),
        [
            ("A", "C", "06:00+1 07:00+1", []),
            ("A", "C", "06:01+1 07:01+1", ["max_delay"]),
            ("A", "I", "00:00+2 01:00+2", []),
            ("A", "I", "00:01+2 01:01+2", ["max_delay"]),
            ("R", "C", "12:00+2 13:00+2", []),
        ],
    )
    def test_max_delay(self, trip, kind, times, rules):
        booked = {"itineraries": [f"{trip} 100 3 1:E"], "routes": [f"AAA BBB 60 {kind}"]}
        assert broken(airline(OUT, window=LONG_WINDOW, **booked), f"1 AAA BBB {times} a") == rules

    def test_max_delay_goes_by_the_legs_taken(self):
        # Booked on a domestic flight, and 20 hours late by way of an intercontinental one.
        flights = OUT, "2 AAA III 14:00 15:00 b", "3+ III BBB 08:00 09:00 b"
        booked = {"itineraries": ["A 100 3 1:E"], "window": LONG_WINDOW}
        lines = ["1 A 100 3 2:E 3+:E"]
        assert broken(airline(*flights, **booked), lines=lines) == ["max_delay"]
        assert broken(airline(*flights, **booked, routes=["AAA III 60 I"]), lines=lines) == []

    def test_started_passengers_have_no_max_delay(self):
        files = airline(PAST, ONWARD, itineraries=self.TRIP, window=LONG_WINDOW)
        assert broken(files, "2 BBB CCC 14:00+2 15:00+2 b") == []

    def test_seats_are_those_of_the_aircraft_that_flies(self):
        fleet = [aircraft("b", "AAA", seats="9/9/19"), aircraft("c", "AAA", seats="0/0/-1")]
        files = airline(OUT, fleet=fleet, itineraries=["A 100 12 1:E", "R 100 8 1:E"])
        assert broken(files) == []
        assert broken(files, "1 b") == ["seat_capacity"]
        assert broken(files, "1 c") == []


def test_violations_are_all_listed_in_an_operators_words():
    files = airline(OUT, BACK, itineraries=["A 100 3 1:E 2:F"], airports=["BBB 9 0 00:00 00:00"])

    verdict = judge(files, plan(files, "1 AAA BBB 12:45 13:45 a"))

    assert verdict.cost is None
    assert [violation.message for violation in verdict.violations] == [
        "Flight 2 of 07/01/06 leaves at 07/01/06 14:00, but a lands from flight 1 of 07/01/06 "
        "at 07/01/06 13:45 and needs 30 min on the ground.",
        "BBB has 1 arrival (1) in the hour from 07/01/06 13:00, but allows none.",
        "Flight 2 of 07/01/06 carries 3 passengers in cabin F, where a has 2 seats.",
        "Itinerary 1 (line 1 of sol_itineraries.csv) lands at 07/01/06 13:45 and needs 30 min "
        "to connect, but flight 2 of 07/01/06 leaves at 07/01/06 14:00.",
    ]
