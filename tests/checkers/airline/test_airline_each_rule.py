"""For each rule, a plan that breaks only that one: on the first plan, and in planning again.

Where a rule has a boundary, the sound plan is on it and the broken one a minute beyond.
"""

import ast
import re
from pathlib import Path
from typing import NamedTuple

import pytest

import recovery
from checkers import airline as checker
from checkers.airline.judge import FOREIGN
from checkers.airline.schedule import SIDES
from recovery.text.errors import InputError
from tests import airlines as roadef
from tests.checkers.airline import crew_cases
from tests.checkers.airline.days import at, broken_rules, partner, plan, schedule

DOCS = Path(__file__).resolve().parents[3] / "docs"
NOW = "08:00"


class Case(NamedTuple):
    rule: str
    broken: dict
    sound: dict = plan()
    tables: dict = schedule()
    news: dict | None = None


def with_x(*parties, changes=()):
    return plan(*changes, parties=[*parties, "Y 2 F0"])


def with_y(*parties, changes=()):
    return plan(*changes, parties=["X 3 F1+F3", *parties])


def with_spare(**cells):
    return schedule(fleet={"s": {"airport": "AAA"} | cells})


def maintained(start, end, **cells):
    """The spare, with a maintenance where it stands."""
    period = {"maintenance_start": at(start), "maintenance_end": at(end)}
    return with_spare(maintenance_airport="AAA", **period, **cells)


def extra(departure, arrival, way="AAA CCC"):
    return f"NEW1 {way} {departure} {arrival} s"


def f4(departure, arrival, aircraft="c"):
    return f"F4 AAA CCC {departure} {arrival} {aircraft}"


def limited(airport, side):
    return schedule(airports=[{"airport": airport, side: 1}])


def with_f4(**cells):
    return schedule(cells={"F4": cells})


def leaving(clock, aircraft="c"):
    """A plan in which F4 leaves then."""
    return plan(f4(clock, f"{int(clock[:2]) + 1:02}{clock[2:]}", aircraft))


def curfew(airport, start, end, **cells):
    return schedule(curfews=[{"airport": airport, "start": start, "end": end} | cells])


def due(*rows):
    """The spare's maintenances, each as "airports start end minutes [flying minutes]"."""
    columns = "airports", "start", "end", "minutes", "flying_minutes"
    cells = [dict(zip(columns, row.split(), strict=False), aircraft="s") for row in rows]
    return schedule(maintenance=[c | {k: at(c[k]) for k in ("start", "end")} for c in cells])


def visiting(*visits, changes=()):
    return plan(*changes, visits=[f"s {visit}" for visit in visits])


def through(kind, *flights, **cells):
    """The aircraft c goes on from CCC to BBB by F5, as a through flight."""
    cells = {"F5": {"through": kind}} | cells
    return schedule(F5, *flights, cells=cells)


def route(kind):
    return schedule(
        distances=[{"origin": "AAA", "destination": "CCC", "minutes": 60, "kind": kind}]
    )


SHUTTLES = schedule(
    fleet={
        "c": {"model": "Bus", "surface": "yes"},
        "s": {"model": "Bus", "surface": "yes", "airport": "AAA"},
    }
)
ROUND_TRIP = extra("14:00", "15:00"), "NEW2 CCC AAA 16:00 17:00 s"
SHORT_OF_SEATS = with_spare(economy_seats=2)
F2_LATER = "F2 BBB AAA 13:00 14:00 a"
F3_LATER = "F3 BBB CCC 13:00 14:00 b"
F5, F6 = "F5 CCC BBB 16:00 17:00 c", "F6 BBB DDD 18:00 19:00 c"
SKIPPED = "F4 cancelled", "F5 CCC BBB 16:00 17:00 cancelled"
DIRECT = "F4-direct AAA BBB 14:00 15:00 c"
FERRY = f"{extra('16:00', '17:00')} ferry"
MOVABLE = due("AAA+CCC 15:00 20:00 60")
LONG_WINDOW = due("AAA 09:00 20:00 60")
OTHER_TYPE = {"s": {"airport": "AAA", "model": "M2"}}
DIVERTED = "F0 AAA CCC 06:00 07:10 e"
DIVERSION = {"divert": "F0=CCC,07:10"}

CASES = [
    Case("flight_missing", plan("F4"), plan("F4 cancelled")),
    Case("flight_duplicate", plan(also=[f4("14:00", "15:00")])),
    Case("flight_route", plan("F4 AAA BBB 14:00 15:00 c")),
    Case("flight_duration", plan(f4("14:00", "15:01"))),
    Case("flight_duration", plan(f4("14:00", "14:59", "cancelled"))),
    Case("flight_early", plan(f4("13:59", "14:59"))),
    Case("frozen_flight", plan("F0 s")),
    Case("frozen_flight", plan("F0 AAA BBB 06:01 07:01 e")),
    Case("frozen_flight", plan(), plan("F0 AAA BBB 06:10 07:10 e"), news={"actual": "F0=06:10"}),
    Case("frozen_flight", plan(), plan("F0 s"), news={"actual": "F0=06:00,aircraft=s"}),
    Case(
        "frozen_flight",
        plan(),
        plan("F0 AAA BBB 06:00 07:20 e"),
        news={"actual": "F0=07:20,event=arrival"},
    ),
    Case(
        "least_delay",
        plan(f4("14:44", "15:44")),
        plan(f4("14:45", "15:45")),
        news={"delay": "F4=45min"},
    ),
    Case("before_now", plan(extra("07:59", "08:59")), plan(extra("08:00", "09:00"))),
    Case("imposed_cancellation", plan(), plan("F4 cancelled"), news={"cancel": "F4"}),
    Case("surface_fixed", plan(f4("14:01", "15:01")), tables=SHUTTLES),
    Case("surface_fixed", plan("F4 cancelled"), tables=SHUTTLES),
    Case("surface_fixed", plan("F4 s"), tables=SHUTTLES),
    Case("surface_fixed", plan(extra("16:00", "17:00")), tables=SHUTTLES),
    Case(
        "window_end",
        plan(f4("22:01+2", "23:01+2")),
        plan(f4("22:00+2", "23:00+2")),
    ),
    Case("unknown_aircraft", plan("F4 z")),
    Case(
        "swap_family",
        plan("F4 s"),
        plan(extra("16:00", "17:00")),
        with_spare(model="M2"),
    ),
    Case("unknown_route", plan(extra("16:00", "17:00", "AAA ZZZ"))),
    Case("created_duration", plan(extra("16:00", "17:01")), plan(extra("16:00", "17:00"))),
    Case("created_cancelled", plan("NEW1 AAA CCC 16:00 17:00 cancelled")),
    Case(
        "created_too_soon",
        plan("F4 cancelled", extra("16:59", "17:59")),
        plan("F4 cancelled", extra("17:00", "18:00")),
        news={"cancel": "F4"},
    ),
    Case(
        "created_too_soon",
        plan("F4 cancelled", extra("16:59", "17:59")),
        plan("F4 cancelled", extra("17:00", "18:00")),
        news={"pin": "F4,cancelled"},
    ),
    Case(
        "created_too_soon",
        plan(f4("15:00", "16:00"), extra("14:59", "15:59")),
        plan(f4("15:00", "16:00"), extra("15:00", "16:00")),
        news={"delay": "F4=60min"},
    ),
    Case("initial_position", plan("F2 s"), plan("F4 s")),
    Case("continuity", plan("F4 e"), plan("F4 a")),
    Case(
        "turn_round",
        plan("F1 AAA BBB 10:31 11:31 a", F3_LATER),
        plan("F1 AAA BBB 10:30 11:30 a", F3_LATER),
    ),
    Case(
        "transit",
        plan("F1 AAA BBB 10:41 11:41 a", F3_LATER),
        plan("F1 AAA BBB 10:40 11:40 a", F3_LATER),
        schedule(cells={"F2": {"previous_leg": "F1"}}),
    ),
    Case(
        "range",
        plan("F4 s"),
        tables=schedule(
            fleet={"c": {"range_minutes": 60}, "s": {"airport": "AAA", "range_minutes": 59}}
        ),
    ),
    Case("maintenance_place", plan("F4 s"), plan(*ROUND_TRIP), maintained("17:00", "18:00")),
    Case(
        "maintenance_time",
        plan(f4("17:59", "18:59", "s")),
        plan(f4("18:00", "19:00", "s")),
        maintained("17:00", "18:00"),
    ),
    Case(
        "maintenance_minutes",
        plan(*ROUND_TRIP),
        tables=maintained("17:00", "18:00", maintenance_minutes=119),
    ),
    Case("aircraft_outage", plan(f4("14:01", "15:01")), news={"ground": "c,15:00-18:00"}),
    Case(
        "airport_departures",
        plan(extra("14:59", "15:59")),
        plan(extra("15:00", "16:00")),
        limited("AAA", "departures"),
    ),
    Case(
        "airport_arrivals",
        plan(extra("14:59", "15:59")),
        plan(extra("15:00", "16:00")),
        limited("CCC", "arrivals"),
    ),
    Case(
        "airport_arrivals",
        plan(f4("15:00", "16:00")),
        plan(f4("14:59", "15:59")),
        news={"capacity": "CCC,16:00-18:00,arrivals=0"},
    ),
    Case("itinerary_unknown", with_x("X 3 F1+F3", "Z 1 F4")),
    Case("passenger_count", with_x("X 2 F1+F3"), with_x("X 2 F1+F3", "X 1")),
    Case("passenger_count", with_x("X 3 F1+F3", "X 1 F4")),
    Case("passenger_count", with_x("X 3 F1+F3", "X 0")),
    Case("cancelled_flight_used", plan("F3 cancelled"), with_x("X 3 F4", changes=["F3 cancelled"])),
    Case("frozen_itinerary", with_y("Y 1 F0", "Y 1")),
    Case("frozen_itinerary", with_y("Y 2 F0 business")),
    Case("past_boarding", with_x("X 3 F0+F3")),
    Case("itinerary_origin", with_x("X 3 F3")),
    Case(
        "itinerary_early",
        with_x("X 3 NEW1", changes=[extra("09:59", "10:59")]),
        with_x("X 3 NEW1", changes=[extra("10:00", "11:00")]),
    ),
    Case("itinerary_continuity", with_x("X 3 F1+F4"), with_x("X 3 F1+F2+F4")),
    Case(
        "connection_time",
        plan("F1 AAA BBB 10:31 11:31 a", F2_LATER),
        plan("F1 AAA BBB 10:30 11:30 a", F2_LATER),
    ),
    Case("itinerary_destination", with_x("X 3 F1"), with_x("X 3")),
    Case("itinerary_destination", with_x("X 3 F1+F3 economy stranded")),
    Case(
        "max_delay",
        with_x("X 3 F4", changes=[f4("06:01+1", "07:01+1")]),
        with_x("X 3 F4", changes=[f4("06:00+1", "07:00+1")]),
    ),
    Case(
        "max_delay",
        with_x("X 3 F4", changes=[f4("00:01+2", "01:01+2")]),
        with_x("X 3 F4", changes=[f4("00:00+2", "01:00+2")]),
        route("intercontinental"),
    ),
    Case(
        "seat_capacity",
        with_x("X 3 F4", changes=["F4 s"]),
        with_x("X 2 F4", "X 1 F4 business", changes=["F4 s"]),
        SHORT_OF_SEATS,
    ),
    Case("pin", plan(f4("14:31", "15:31")), plan(f4("14:30", "15:30")), news={"pin": "F4=14:30"}),
    Case("pin", plan(), plan("F4 s"), news={"pin": "F4,aircraft=s"}),
    Case("pin", plan("F4 cancelled"), news={"pin": "F4,flown"}),
    Case("pin", plan(), plan("F4 cancelled"), news={"pin": "F4,cancelled"}),
    Case("pin", plan("F2 cancelled"), news={"protect": "F2>F4"}),
    Case(
        "pin",
        plan("F2 BBB AAA 12:31 13:31 a"),
        plan("F2 BBB AAA 12:30 13:30 a"),
        news={"protect": "F2>F4"},
    ),
    # Departure windows
    Case("flight_early", leaving("13:39"), leaving("13:40"), with_f4(early_minutes=20)),
    Case("flight_late", leaving("14:46"), leaving("14:45"), with_f4(max_delay_minutes=45)),
    Case("flight_late", leaving("14:01"), tables=schedule(settings={"max_delay_minutes": 0})),
    Case("slot", leaving("14:29"), leaving("14:30"), news={"slot": "F4=14:30-14:45"}),
    Case("slot", leaving("14:46"), leaving("14:45"), news={"slot": "F4=14:30-14:45"}),
    Case("slot", plan(), plan("F4 cancelled"), news={"slot": "F4=14:30-14:45"}),
    Case("notice", leaving("13:49"), leaving("13:50"), with_f4(early_minutes=20), {"now": "13:20"}),
    Case(
        "itinerary_early",
        with_x("X 3 F4", changes=[f4("09:59", "10:59")]),
        with_x("X 3 F1+F3", changes=["F1 AAA BBB 09:59 10:59 a"]),
        schedule(settings={"early_minutes": 300}),
    ),
    Case(
        "frozen_flight", plan(), plan("F0 AAA BBB 06:20 07:20 e"), news={"slot": "F0=06:20-06:35"}
    ),
    Case(
        "created_too_soon",
        plan(f4("15:00", "16:00"), extra("14:59", "15:59")),
        plan(f4("15:00", "16:00"), extra("15:00", "16:00")),
        news={"slot": "F4=15:00-15:15"},
    ),
    # Time on the ground
    Case(
        "connection_time",
        plan("F1 AAA BBB 10:11 11:11 a"),
        plan("F1 AAA BBB 10:10 11:10 a"),
        schedule(airports=[{"airport": "BBB", "connection_minutes": 50}]),
    ),
    Case(
        "pin",
        plan("F2 BBB AAA 12:11 13:11 a"),
        plan("F2 BBB AAA 12:10 13:10 a"),
        schedule(airports=[{"airport": "AAA", "connection_minutes": 50}]),
        {"protect": "F2>F4"},
    ),
    Case(
        "turn_round",
        plan("F1 AAA BBB 10:06 11:06 a"),
        plan("F1 AAA BBB 10:05 11:05 a"),
        schedule(turn_rounds=[{"airport": "BBB", "model": "M1", "minutes": 55}]),
    ),
    Case(
        "turn_round",
        plan("F1 AAA BBB 10:51 11:51 a", F3_LATER),
        plan("F1 AAA BBB 10:50 11:50 a", F3_LATER),
        schedule(cells={"F2": {"short_turn_minutes": 10}}),
    ),
    # Airports
    Case("curfew", leaving("14:20"), leaving("14:19"), curfew("AAA", "14:20", "16:40")),
    Case("curfew", leaving("16:39"), leaving("16:40"), curfew("AAA", "14:20", "16:40")),
    Case("curfew", leaving("21:00"), leaving("20:59"), curfew("CCC", "22:00", "05:00")),
    Case(
        "curfew",
        plan(f4("03:59+1", "04:59+1")),
        plan(f4("04:00+1", "05:00+1")),
        curfew("CCC", "22:00", "05:00", applies_to="arrivals"),
        {"capacity": "CCC,21:00..,arrivals=9"},
    ),
    Case(
        "curfew",
        plan(extra("16:00", "17:00"), "NEW2 CCC AAA 18:00 19:00 s"),
        plan(extra("16:00", "17:00")),
        curfew("CCC", "16:00", "20:00", applies_to="departures"),
    ),
    Case(
        "airport_departures",
        leaving("15:24"),
        leaving("15:25"),
        news={"capacity": "AAA,14:10-15:25,departures=0"},
    ),
    Case(
        "airport_departures",
        plan(extra("14:04", "15:04")),
        plan(extra("14:05", "15:05")),
        news={"capacity": "AAA,13:50-16:00,departures=1,per=15min"},
    ),
    Case(
        "airport_movements",
        plan(extra("13:59", "14:59")),
        plan(extra("12:59", "13:59")),
        limited("AAA", "movements"),
    ),
    Case(
        "stands",
        plan(extra("14:59", "15:59"), "NEW2 CCC AAA 16:00 17:00 c"),
        plan(extra("15:00", "16:00"), "NEW2 CCC AAA 16:00 17:00 c"),
        schedule(airports=[{"airport": "CCC", "stands": 2}]),
    ),
    Case(
        "stands",
        leaving("15:59"),
        leaving("16:00"),
        news={"capacity": "CCC,14:00-17:00,stands=1"},
    ),
    # Maintenance
    Case("maintenance_visit", plan(), visiting("1 AAA 15:00"), MOVABLE),
    Case("maintenance_window", visiting("1 AAA 14:59"), visiting("1 AAA 15:00"), MOVABLE),
    Case("maintenance_window", visiting("1 AAA 19:01"), visiting("1 AAA 19:00"), MOVABLE),
    Case(
        "maintenance_place",
        visiting("1 AAA 15:00", changes=["F4 s"]),
        visiting("1 CCC 15:00", changes=["F4 s"]),
        MOVABLE,
    ),
    Case(
        "maintenance_place",
        visiting("1 BBB 17:00", changes=[extra("14:00", "15:00", "AAA BBB")]),
        visiting("1 CCC 17:00", changes=[extra("14:00", "15:00")]),
        MOVABLE,
    ),
    Case(
        "maintenance_time",
        visiting("1 AAA 15:01", changes=[extra("16:00", "17:00")]),
        visiting("1 AAA 15:00", changes=[extra("16:00", "17:00")]),
        MOVABLE,
    ),
    Case(
        "maintenance_minutes",
        visiting("1 AAA 17:00", changes=ROUND_TRIP),
        visiting("1 CCC 15:00", changes=ROUND_TRIP),
        due("AAA+CCC 15:00 20:00 60 60"),
    ),
    Case(
        "maintenance_order",
        visiting("1 AAA 16:01"),
        visiting("1 AAA 16:00"),
        due("AAA 15:00 20:00 60", "AAA 17:00 18:00 60"),
    ),
    Case(
        "maintenance_place",
        plan(extra("16:00", "17:00")),
        plan(extra("20:00", "21:00")),
        due("AAA 09:00 10:00 60", "AAA 19:00 20:00 60"),
    ),
    # The fleet
    Case("ban", plan("F4 s"), tables=schedule(bans=[{"aircraft": "s", "airport": "CCC"}])),
    Case(
        "ban",
        plan(*ROUND_TRIP),
        plan("F4 s"),
        schedule(bans=[{"model": "M1", "origin": "CCC", "destination": "AAA"}]),
    ),
    Case(
        "swap_family",
        plan("F4 s"),
        tables=schedule(
            fleet=OTHER_TYPE,
            costs=[{"cost": "type_swap", "amount": 9, "model": "M2", "to_model": "M1"}],
        ),
    ),
    Case(
        "seat_capacity",
        with_x("X 3 F4", changes=["F4 s"]),
        with_x("X 2 F4", "X 1", changes=["F4 s"]),
        schedule(
            fleet={"s": OTHER_TYPE["s"] | {"economy_seats": 2}},
            costs=[{"cost": "type_swap", "amount": 9, "model": "M1", "to_model": "M2"}],
        ),
    ),
    # Through flights
    Case("through_flight", plan("F5 CCC BBB 16:00 17:00 b"), plan(F5), through("yes")),
    Case(
        "through_flight",
        plan(
            "NEW1 CCC AAA 15:30 16:30 c", "NEW2 AAA CCC 17:00 18:00 c", "F5 CCC BBB 19:00 20:00 c"
        ),
        plan("F4 cancelled", "F5 CCC BBB 16:00 17:00 b"),
        through("yes"),
    ),
    Case(
        "direct_flight",
        plan("F4 cancelled", "F5 CCC BBB 16:00 17:00 b", DIRECT),
        plan(*SKIPPED, DIRECT),
        through("may_skip"),
    ),
    Case(
        "direct_flight",
        plan(*SKIPPED, DIRECT),
        plan(*SKIPPED),
        through("may_skip"),
        {"cancel": "F5"},
    ),
    Case(
        "direct_flight",
        plan(*SKIPPED, F6[:-1] + "cancelled", DIRECT, "F5-direct CCC DDD 16:00 18:00 b"),
        plan(*SKIPPED, F6[:-1] + "cancelled", "F5-direct CCC DDD 16:00 18:00 b"),
        through("may_skip", F6, F6={"through": "may_skip"}),
    ),
    Case(
        "flight_duration",
        plan(*SKIPPED, "F4-direct AAA BBB 14:00 16:00 c"),
        plan(*SKIPPED, DIRECT),
        through("may_skip"),
    ),
    Case(
        "least_delay",
        plan(*SKIPPED, DIRECT),
        plan(*SKIPPED, "F4-direct AAA BBB 14:01 15:01 c"),
        through("may_skip"),
        {"delay": "F4=1min"},
    ),
    # Created flights
    Case(
        "created_kind",
        plan(FERRY),
        plan(extra("16:00", "17:00")),
        schedule(settings={"ferries": "no"}),
    ),
    Case(
        "created_kind",
        plan(extra("16:00", "17:00")),
        plan(FERRY),
        schedule(settings={"extra_flights": "no"}),
    ),
    Case("no_passengers", with_x("X 3 NEW1", changes=[FERRY]), plan(FERRY)),
    Case("no_passengers", with_x("X 3 F4"), tables=with_f4(assumed="yes")),
    Case(
        "created_duration",
        plan(extra("16:00", "17:00")),
        plan(extra("16:00", "17:10")),
        schedule(distances=[{"origin": "AAA", "destination": "CCC", "minutes": 70, "model": "M1"}]),
    ),
    Case(
        "unknown_route",
        plan(extra("16:00", "17:00")),
        tables=schedule(distances=[{"origin": "AAA", "destination": "CCC", "minutes": "none"}]),
    ),
    # Partners
    Case(
        "surface_fixed",
        plan("XX1 AAA CCC 12:01 13:01 partner"),
        with_x("X 3 XX1", changes=["XX1 AAA CCC 12:00 13:00 partner"]),
        schedule(partners=partner()),
    ),
    Case(
        "seat_capacity",
        with_x("X 3 XX1", changes=["XX1 AAA CCC 12:00 13:00 partner"]),
        with_x("X 2 XX1", "X 1", changes=["XX1 AAA CCC 12:00 13:00 partner"]),
        schedule(partners=partner(seats=2)),
    ),
    # Diversions
    Case("flight_route", plan(), plan(DIVERTED), news=DIVERSION),
    Case("frozen_flight", plan("F0 AAA CCC 06:00 07:00 e"), plan(DIVERTED), news=DIVERSION),
    Case("continuity", plan(DIVERTED, "F2 e"), plan(DIVERTED), news=DIVERSION),
    Case(
        "created_duration",
        with_y("Y 2 F0+NEW1", changes=["F0 AAA ZZZ 06:00 07:00 e", "NEW1 ZZZ BBB 09:00 09:41 e"]),
        with_y("Y 2 F0+NEW1", changes=["F0 AAA ZZZ 06:00 07:00 e", "NEW1 ZZZ BBB 09:00 09:40 e"]),
        news={"divert": "F0=ZZZ,onward=40min"},
    ),
]

ISSUED_EXTRA = plan(extra("16:00", "17:00"))
ONLY_AGAIN = [
    # The issued plan, and a case at 14:00.
    (
        plan(f4("17:00", "18:00")),
        Case("notice", plan(f4("14:29", "15:29")), plan(f4("14:30", "15:30"))),
    ),
    (
        plan(f4("14:10", "15:10")),
        Case("notice", plan(f4("14:09", "15:09")), plan(f4("14:10", "15:10"))),
    ),
    (plan("F4 cancelled"), Case("notice", plan(f4("14:29", "15:29")), plan(f4("14:30", "15:30")))),
    (
        plan(f4("17:00", "18:00")),
        Case(
            "notice",
            plan(f4("14:59", "15:59")),
            plan(f4("15:00", "16:00")),
            schedule(settings={"notice_minutes": 60}),
        ),
    ),
    (
        plan("F2 BBB AAA 15:00 16:00 a"),
        Case("before_now", plan(), plan("F2 BBB AAA 14:30 15:30 a")),
    ),
    (plan("F2 e"), Case("frozen_flight", plan(), plan("F2 e"))),
    (plan("F2 cancelled"), Case("before_now", plan(), plan("F2 cancelled"))),
    (with_x("X 3 F4"), Case("past_boarding", plan(), with_x("X 3 F4"))),
    (
        with_x("X 3 F1+F2+F4"),
        Case("frozen_itinerary", with_x("X 3 F4"), with_x("X 3 F1+F2 economy stranded")),
    ),
    (ISSUED_EXTRA, Case("flight_missing", plan(), plan("NEW1 AAA CCC 16:00 17:00 cancelled"))),
    (ISSUED_EXTRA, Case("flight_early", plan(extra("15:59", "16:59")), ISSUED_EXTRA)),
    (ISSUED_EXTRA, Case("flight_route", plan(extra("16:00", "17:00", "AAA BBB")), ISSUED_EXTRA)),
    (
        ISSUED_EXTRA,
        Case(
            "least_delay", ISSUED_EXTRA, plan(extra("16:01", "17:01")), news={"delay": "NEW1=1min"}
        ),
    ),
    (ISSUED_EXTRA, Case("created_kind", plan(FERRY), ISSUED_EXTRA)),
    (plan(FERRY), Case("created_kind", ISSUED_EXTRA, plan(FERRY))),
    (
        visiting("1 AAA 13:59"),
        Case("frozen_maintenance", visiting("1 AAA 15:00"), visiting("1 AAA 13:59"), LONG_WINDOW),
    ),
    (
        visiting("1 AAA 13:59"),
        Case("frozen_maintenance", plan(), visiting("1 AAA 13:59"), LONG_WINDOW),
    ),
    (
        visiting("1 AAA 14:00"),
        Case("before_now", visiting("1 AAA 13:59"), visiting("1 AAA 15:00"), LONG_WINDOW),
    ),
    (
        visiting("1 AAA 13:30"),
        Case(
            "maintenance_time",
            visiting("1 AAA 13:30", changes=[extra("14:29", "15:29")]),
            visiting("1 AAA 13:30", changes=[extra("14:30", "15:30")]),
            LONG_WINDOW,
        ),
    ),
]


def as_published(tables):
    further = [flight for flight in (F5, F6) if f"\n{flight[:2]}," in tables["flights.csv"]]
    return plan(*further)


def assert_caught(case, instance):
    assert broken_rules(instance, case.sound) == set()
    assert broken_rules(instance, case.broken) == {case.rule}


@pytest.mark.parametrize("is_again", [False, True], ids=["first", "again"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)
def test_a_plan_that_breaks_one_rule_is_caught_by_that_rule(case, is_again):
    news = {"now": NOW} | (case.news or {})

    issued = as_published(case.tables) if is_again else None

    instance = recovery.read(case.tables, incidents=news, issued=issued)

    assert (instance.issued is not None) == is_again
    assert_caught(case, instance)


@pytest.mark.parametrize(("issued", "case"), ONLY_AGAIN, ids=[case.rule for _, case in ONLY_AGAIN])
def test_a_plan_that_breaks_one_rule_given_what_was_issued(issued, case):
    news = {"now": "14:00"} | (case.news or {})

    assert_caught(case, recovery.read(case.tables, incidents=news, issued=issued))


@pytest.mark.parametrize("is_again", [False, True], ids=["first", "again"])
def test_a_leg_on_a_flight_that_no_file_has(is_again):
    """Only a ROADEF plan gets so far. The airline's tables refuse the name as they are read."""
    files = roadef.airline("1 AAA BBB 12:00 13:00 a", itineraries=["A 100 3 1:E"])
    sound, broken = roadef.plan(files), roadef.plan(files, lines=["1 A 100 3 7:E"])

    instance = recovery.read(files, incidents={"now": "11:00"}, issued=sound if is_again else None)

    assert_caught(Case("unknown_flight", broken, sound), instance)
    with pytest.raises(InputError, match="F7"):
        recovery.read(schedule()).check(with_x("X 3 F7"))


def rules_in_source():
    """The rules' ids are the texts of one word that begin a violation, or a tuple for one."""
    for path in (Path(checker.__file__).parent / "rules").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            match node:
                case ast.Call(func=ast.Name("grounded"), args=[*_, rule, _]):
                    yield from _words(rule)
                case ast.Assign(targets=[ast.Name("rule")], value=rule):
                    yield from _words(rule)
                case (
                    ast.Call(
                        func=ast.Name(
                            "Violation" | "violation" | "of_flight" | "of_party" | "of_crew"
                        )
                        | ast.Attribute(attr="_violation"),
                        args=[rule, *_],
                    )
                    | ast.Tuple(elts=[rule, *_, ast.JoinedStr() | ast.Constant(str())])
                ):
                    yield from _words(rule)


def _words(node):
    match node:
        case ast.Constant(str(text)):
            yield text
        case ast.IfExp(body=one, orelse=other):
            yield from (*_words(one), *_words(other))
        case ast.JoinedStr(values=[ast.Constant(start), ast.FormattedValue(ast.Name("side"))]):
            yield from (start + side for side in SIDES)


def test_every_rule_of_the_checker_has_a_case():
    cases = *CASES, *crew_cases.CASES, *(case for _, case in ONLY_AGAIN)
    covered = {case.rule for case in cases}

    assert set(rules_in_source()) == covered | {"unknown_flight"} > FOREIGN


def test_the_manual_lists_the_rules_of_the_checker():
    pages = (
        (DOCS / name).read_text(encoding="utf-8") for name in ("airline-format.md", "crews.md")
    )
    tables = re.findall(r"^\| Rule \|.*?\n\n", "\n".join(pages), re.S | re.M)
    first_cells = (row.split("|")[0] for table in tables for row in table.split("\n|")[1:])

    listed = {rule for cell in first_cells for rule in re.findall(r"`(\w+)`", cell)}

    assert listed == set(rules_in_source())
