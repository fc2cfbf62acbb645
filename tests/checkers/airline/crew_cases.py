"""For each rule of crews, a plan that breaks only that one, and a sound one on its boundary.

The present is 08:00, unless a case has another.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from tests.checkers.airline.crew_days import CREWS, crew_plan, crewed, leaving, worked
from tests.checkers.airline.days import at, partner

MIDNIGHT = "2025-03-10T00:00Z"
NEXT_DAY = "2025-03-11"
BACK = "F5 CCC AAA 16:00 17:00 c"
TOMORROW = f"F5 CCC AAA {NEXT_DAY}T02:15Z {NEXT_DAY}T03:15Z c"
OUT_AGAIN = f"F5 AAA BBB {NEXT_DAY}T02:15Z {NEXT_DAY}T03:15Z a"
BY_RESERVE = crew_plan(C="", R="F4")


class Case(NamedTuple):
    rule: str
    says: str
    broken: dict
    sound: dict = crew_plan()
    tables: dict = crewed()
    news: dict | None = None


def by_reserve(clock):
    return crew_plan(leaving("F4", clock), C="", R="F4")


def with_f2(clock):
    return crew_plan(leaving("F2", clock))


def by_c(clock):
    """C flies F1 then, too late for X."""
    rosters = {"A": "", "C": "F1", "R": "F4"}
    return crew_plan(leaving("F1", clock), "F2 cancelled", parties=["X 3", "Y 2 F0"], **rosters)


def total(says, rules, days_ago, flying, duty):
    """C has worked so much until then that it can operate F4, and not F5 too."""
    end = datetime(2025, 3, 10) - timedelta(days=days_ago)
    start = end - timedelta(minutes=duty)
    rows = worked("C", f"{end:%FT%H:%MZ}", flying, duty, f"{start:%FT%H:%MZ}")
    more = {"crews": {"D": {"base": "CCC"}}, "rosters": {"D": "F5"}}
    return Case(
        "crew_total",
        f"{says} when flight F5 lands, which is 1 min over",
        crew_plan(BACK, C="F4 F5"),
        crew_plan(BACK, D="F5"),
        crewed(BACK, rules=rules, crew_history=rows, **more),
    )


CASES = [
    Case("crew_unknown", "Crew Z is not in the crews table", crew_plan(Z="F4*")),
    Case(
        "crew_flight",
        "Crew C is on flight F4, which is cancelled",
        crew_plan("F4 cancelled"),
        crew_plan("F4 cancelled", C=""),
    ),
    Case("crew_flight", "is listed 2 times on flight F4", crew_plan(C="F4 F4")),
    Case(
        "crew_flight",
        "Crew R operates flight XX1, but can only deadhead",
        crew_plan("XX1 AAA CCC 12:00 13:00 partner", R="XX1"),
        crew_plan("XX1 AAA CCC 12:00 13:00 partner", R="XX1*"),
        crewed(partners=partner()),
    ),
    Case(
        "crew_flight",
        "Crew R is on flight F4, which is only assumed",
        crew_plan(C="", R="F4*"),
        crew_plan(C=""),
        crewed(rosters={"C": ""}, cells={"F4": {"assumed": "yes"}}),
    ),
    Case("frozen_crew", "the crew operates it. Here it is not on it", crew_plan(E="")),
    Case("frozen_crew", "the crew operates it. Here it deadheads on it", crew_plan(E="F0*")),
    Case("frozen_crew", "the crew is not on it. Here it operates it", crew_plan(R="F0")),
    Case("crew_complement", "has 0 operating crews of rank crew, but needs 1", crew_plan(C="F4*")),
    Case("crew_complement", "(C, R), but has places for 1", crew_plan(R="F4"), crew_plan(R="F4*")),
    Case(
        "crew_complement",
        "Flight NEW1 has 0 operating crews",
        crew_plan("NEW1 AAA CCC 16:00 17:00 s ferry"),
        crew_plan("NEW1 AAA CCC 16:00 17:00 s ferry", R="NEW1"),
    ),
    Case(
        "crew_complement",
        "has 0 operating crews of rank purser, but needs 1",
        crew_plan("F4 s"),
        crew_plan("F4 s", R="F4"),
        crewed(
            crews={"R": {"rank": "purser"}},
            fleet={"s": {"airport": "AAA", "model": "M2", "family": "M1"}},
            crew_needs=[{"model": "M2", "rank": rank, "crews": 1} for rank in ("crew", "purser")],
        ),
    ),
    Case(
        "crew_type",
        "with c, of model M1, but is qualified only for M2",
        BY_RESERVE,
        crew_plan("F4 s", C="", R="F4"),
        crewed(
            crews={"R": {"types": "M2"}},
            fleet={"s": {"airport": "AAA", "model": "M2", "family": "M1"}},
            crew_needs=[{"model": "M2", "rank": "crew", "crews": 1}],
        ),
    ),
    Case(
        "crew_continuity",
        "takes flight F3 from BBB, but is at AAA",
        crew_plan(B="", R="F3"),
        crew_plan(B="", R="F1* F3"),
    ),
    # F2 lands at 13:31, and F4 is another aircraft's: 13:31 + 30 min > 14:00.
    Case(
        "crew_connection",
        "30 min after flight F2 lands at 2025-03-10T13:31Z, so it is 1 min late",
        crew_plan(leaving("F2", "12:31"), A="F1 F2 F4", C=""),
        crew_plan(leaving("F2", "12:30"), A="F1 F2 F4", C=""),
    ),
    # A crew that stays with its aircraft needs only 40 min of its 90.
    Case(
        "crew_connection",
        "needs 40 min",
        crew_plan(leaving("F2", "12:21"), "F4 a", A="F1 F2 F4", C=""),
        crew_plan(leaving("F2", "12:20"), "F4 a", A="F1 F2 F4", C=""),
        crewed(limits={"connection": "1:30", "same_aircraft_connection": "0:40"}),
    ),
    # As published A has 60 min of the 90 to change to F4. It may have as few, and no fewer.
    Case(
        "crew_connection",
        "needs 60 min",
        crew_plan(leaving("F2", "12:01"), A="F1 F2 F4", C=""),
        crew_plan(leaving("F2", "12:01"), leaving("F4", "14:01"), A="F1 F2 F4", C=""),
        crewed(rosters={"A": "F1 F2 F4", "C": ""}, limits={"connection": "1:30"}),
    ),
    # C reports at 13:00 for F4, so it cannot take a flight before 14:00.
    Case(
        "crew_connection",
        "needs 60 min after it reports at 2025-03-10T13:00Z, so it is 1 min late",
        crew_plan("NEW1 AAA CCC 13:59 14:59 s", "F4 cancelled", C="NEW1"),
        crew_plan("NEW1 AAA CCC 14:00 15:00 s", "F4 cancelled", C="NEW1"),
        news={"now": "13:10"},
    ),
    # Called at 12:01, R reports at 13:01 and can leave at 14:01.
    Case(
        "crew_callout",
        "Crew R on its duty from 2025-03-10T13:00Z at AAA reports 1 min too early",
        BY_RESERVE,
        by_reserve("14:01"),
        news={"now": "12:01"},
    ),
    # R's standby ends at 16:00, when it reports for 17:00.
    Case("crew_off", "reports 1 min outside", by_reserve("17:01"), by_reserve("17:00")),
    # C can be called two hours before its 13:00.
    Case(
        "crew_off",
        "reports 1 min outside the time in which it can be called, from 2025-03-10T11:00Z",
        by_c("11:59"),
        by_c("12:00"),
    ),
    Case(
        "crew_off",
        "it has neither a roster nor a standby",
        crew_plan(C="", D="F4"),
        tables=crewed(crews={"D": {"base": "AAA"}}),
    ),
    # C reports an hour before F4.
    Case(
        "crew_absent",
        "is sick from 2025-03-10T09:00Z to 2025-03-10T13:01Z: 1 min of that",
        crew_plan(),
        crew_plan(leaving("F4", "14:01")),
        news={"sick": "C,09:00-13:01"},
    ),
    # A is on duty, so it is needed only from F2's departure.
    Case(
        "crew_absent",
        "is needed for flight F2",
        crew_plan(),
        with_f2("12:01"),
        news={"sick": "A,11:00-12:01"},
    ),
    Case("crew_absent", "is sick", with_f2("12:01"), news={"sick": "A,13:00-18:00"}),
    # From 09:00 A may work 4 h, and 30 min more at the commander's discretion: until 13:30.
    Case(
        "crew_duty_period",
        "Crew A on its duty from 2025-03-10T09:00Z at AAA has a flight duty period of 4 h 31 min "
        "when flight F2 lands, which is 1 min over the limit of 4 h and the 30 min "
        "of an extension.",
        with_f2("12:31"),
        with_f2("12:30"),
        crewed(limits={"duty_period": "4:00", "extension": "0:30"}),
    ),
    # As published A works 4 h of the 3 that it may. It may work as long, and no longer.
    Case(
        "crew_duty_period",
        "1 min over the limit of 3 h and the 1 h that its roster was over",
        with_f2("12:01"),
        tables=crewed(limits={"duty_period": "3:00", "extension": "0:30"}),
    ),
    Case(
        "crew_flying",
        "has a flying time of 3 h when flight F4 lands, which is 1 min over",
        crew_plan(A="F1 F2 F4", C=""),
        crew_plan(A="F1 F2 F4*"),
        crewed(limits={"flying": "2:59"}),
    ),
    Case(
        "crew_sectors",
        "has operated 3 sectors when flight F4 lands, which is 1 sector over",
        crew_plan(A="F1 F2 F4", C=""),
        crew_plan(A="F1 F2 F4*"),
        crewed(limits={"sectors": 2}),
    ),
    # From 09:00 to 15 min after the deadhead lands at 15:00.
    Case(
        "crew_duty",
        "has a duty of 6 h 16 min when flight F4 lands, which is 1 min over",
        crew_plan(leaving("F4", "14:01"), A="F1 F2 F4*"),
        crew_plan(A="F1 F2 F4*"),
        crewed(limits={"longest_duty": "6:15"}),
    ),
    # Away: 15:15 + 10 h + 1 h to report = 02:15. Without a rest, 13:01 to 03:15 is over 13 h + 0.
    Case(
        "crew_rest",
        "has 9 h 59 min of rest at CCC before flight F5, which is 1 min short of",
        crew_plan(TOMORROW, leaving("F4", "14:01"), C="F4 F5"),
        crew_plan(TOMORROW, C="F4 F5"),
        crewed(TOMORROW, rosters={"C": "F4 F5"}, limits={"extension": "0:00"}),
    ),
    # At base: 13:15 + 12 h + 1 h = 02:15.
    Case(
        "crew_rest",
        "which is 1 min short of the least, 12 h",
        crew_plan(OUT_AGAIN, leaving("F2", "12:01"), A="F1 F2 F5"),
        crew_plan(OUT_AGAIN, A="F1 F2 F5"),
        crewed(OUT_AGAIN, rosters={"A": "F1 F2 F5"}),
    ),
    # R was released at midnight after 13 h 1 min, and so rests as long.
    Case(
        "crew_rest",
        "reports 1 min too early, since the rest after its last duty ends at 2025-03-10T13:01Z",
        BY_RESERVE,
        by_reserve("14:01"),
        crewed(crew_history=worked("R", MIDNIGHT, 300, start="2025-03-09T10:59Z")),
    ),
    # Under faa, 10 h are enough after any duty.
    Case(
        "crew_rest",
        "ends at 2025-03-10T13:01Z",
        BY_RESERVE,
        by_reserve("14:01"),
        crewed(rules="faa", crew_history=worked("R", at("03:01"), 300, start="2025-03-09T13:00Z")),
    ),
    # F4 and F5 are 2 h of flying, 4 h of flight duty, and 4 h 15 min of duty.
    total("60 h 1 min of duty in 7 days", "easa", 2, 0, 60 * 60 + 1 - 255),
    total("110 h 1 min of duty in 14 days", "easa", 8, 0, 110 * 60 + 1 - 255),
    total("190 h 1 min of duty in 28 days", "easa", 15, 0, 190 * 60 + 1 - 255),
    total("60 h 1 min of flight duty in 7 days", "faa", 2, 0, 60 * 60 + 1 - 240),
    total("190 h 1 min of flight duty in 28 days", "faa", 8, 0, 190 * 60 + 1 - 240),
    *(
        total(f"{limit} h 1 min of flying in {days} days", rules, ago, 60 * limit - 119, 60 * limit)
        for rules in ("easa", "faa")
        for limit, days, ago in ((100, 28, 15), (1000, 365, 30))
    ),
    # With 3 passengers on F1, there are 7 seats.
    Case(
        "seat_capacity",
        "carries 3 passengers and 8 deadheading crew in cabin economy, where a has 10 seats",
        crew_plan(R="F1*", S="F1*"),
        crew_plan(R="F1*"),
        crewed(crews={"R": {"persons": 7}, "S": CREWS["R"]}),
    ),
    # Two of the 9 who are rostered to deadhead never had a seat, and need none.
    Case(
        "seat_capacity",
        "3 passengers and 8 deadheading crew",
        crew_plan(D="F1*", R="F1*"),
        crew_plan(D="F1*"),
        crewed(crews={"D": {"base": "AAA", "persons": 9}}, rosters={"D": "F1*"}),
    ),
    Case(
        "pin",
        "is not operated by crew R",
        crew_plan(R="F4*"),
        BY_RESERVE,
        news={"pin": "F4,crew=R"},
    ),
]
