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
from tests.checkers.airline.days import at, broken_rules, plan, schedule

FORMAT_PAGE = Path(__file__).resolve().parents[3] / "docs" / "airline-format.md"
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
    others = [{"airport": code} for code in ("AAA", "BBB", "CCC") if code != airport]
    return schedule(airports=[{"airport": airport, side: 1}, *others])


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
        schedule(legs={"F2": "F1"}),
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
]


def assert_caught(case, instance):
    assert broken_rules(instance, case.sound) == set()
    assert broken_rules(instance, case.broken) == {case.rule}


@pytest.mark.parametrize("is_again", [False, True], ids=["first", "again"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)
def test_a_plan_that_breaks_one_rule_is_caught_by_that_rule(case, is_again):
    news = {"now": NOW} | (case.news or {})

    instance = recovery.read(case.tables, incidents=news, issued=plan() if is_again else None)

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
                case ast.Call(func=ast.Name("_grounded"), args=[*_, rule, _]):
                    yield from _words(rule)
                case (
                    ast.Call(
                        func=ast.Name("Violation" | "violation" | "of_flight" | "of_party"),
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
    covered = {case.rule for case in CASES} | {case.rule for _, case in ONLY_AGAIN}

    assert set(rules_in_source()) == covered | {"unknown_flight"} > FOREIGN


def test_the_manual_lists_the_rules_of_the_checker():
    table = FORMAT_PAGE.read_text(encoding="utf-8").partition("## Rules")[2].partition("\n## ")[0]
    first_cells = (row.split("|")[0] for row in table.split("\n|")[1:])

    listed = {rule for cell in first_cells for rule in re.findall(r"`(\w+)`", cell)}

    assert listed == set(rules_in_source())
