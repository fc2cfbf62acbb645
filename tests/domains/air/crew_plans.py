"""Valid plans made by hand for a day with crews, one for each kind of order.

    a: F1 AAA-BBB 10:00-11:00, F2 BBB-AAA 12:00-13:00     A operates F1 and F2
    b: F3 BBB-CCC 12:00-13:00                             B, of BBB, operates F3
    c: F4 AAA-CCC 14:00-15:00, F5 CCC-AAA 16:00-17:00     C operates F4 and F5
    e: F0 AAA-BBB 06:00-07:00                             E operates F0
                                                          R is on standby at AAA, 08:00-18:00

A duty period is at most 5 h. It begins 1 h before a departure, and a duty ends 15 min after a
landing. A rest is 10 h, a call-out 1 h, and a change of aircraft 30 min.
"""

import recovery
from tests.checkers.airline import days
from tests.checkers.airline.days import PARTIES, at, table

F5 = "F5 CCC AAA 16:00 17:00 c"
ROSTERS = {"A": "F1 F2", "B": "F3", "C": "F4 F5", "E": "F0"}
LIMITS = {"based_on": "faa", "duty_period": "5:00"}
PLANS = {}
"""By name, what gives an instance and a plan for it."""


def schedule(*flights, rosters=None, limits=None, crews=None, **tables):
    cells = {name: {"base": "AAA"} for name in "ABCER"} | {"B": {"base": "BBB"}}
    cells["R"] |= {"standby_start": at("08:00"), "standby_end": at("18:00")}
    return days.schedule(
        F5,
        *flights,
        crews=[{"crew": name} | own for name, own in (cells | (crews or {})).items()],
        rosters=_legs(ROSTERS | (rosters or {})),
        crew_limits=[{"rule": k, "value": v} for k, v in (LIMITS | (limits or {})).items()],
        **tables,
    )


def plan(*changes, parties=PARTIES, **rosters):
    """A roster reads "F1 F2", and a deadhead "(F1)"."""
    files = days.plan(F5, *changes, parties=parties)
    return files | {"plan_crews.csv": table(_legs(ROSTERS | rosters))}


def read(tables=None, issued=None, **news):
    incidents = {flag.replace("_", "-"): text for flag, text in news.items()}
    return recovery.read(tables or schedule(), incidents=incidents, issued=issued)


def valid_plan(name):
    instance, files = PLANS[name]()
    assert list(instance.check(files).violations) == []
    return instance, files


def _legs(rosters):
    return [
        {"crew": crew, "flight": leg.strip("()"), "role": "deadhead" * ("(" in leg)}
        for crew, legs in rosters.items()
        for leg in legs.split()
    ]


def _case(make):
    PLANS[make.__name__] = make


LATE_F4 = "F4 AAA CCC 16:05 17:05 c", "F5 CCC AAA 17:35 18:35 c"
"""C has reported at 13:00, so its limit is 18:00."""


@_case
def quiet():
    return read(), plan()


@_case
def reserve():
    return read(delay="F4=125min", now="13:30"), plan(*LATE_F4, C="", R="F4 F5")


@_case
def extension():
    return read(delay="F4=125min", now="13:30"), plan(*LATE_F4)


@_case
def later_report():
    return read(delay="F4=125min"), plan(*LATE_F4)


@_case
def held_for_the_limit():
    """F5 lands at 18:20, so C may report no earlier than 13:20."""
    return read(delay="F5=80min"), plan("F4 AAA CCC 14:20 15:20 c", "F5 CCC AAA 17:20 18:20 c")


@_case
def held_for_less_extension():
    return read(delay="F5=80min"), plan("F4 AAA CCC 14:05 15:05 c", "F5 CCC AAA 17:20 18:20 c")


@_case
def out_of_hours():
    """Nobody brings c back."""
    return read(delay="F4=125min", now="13:30"), plan(LATE_F4[0], "F5 cancelled", C="F4")


@_case
def sick():
    return read(sick="C"), plan("F4 cancelled", "F5 cancelled", C="")


@_case
def call_out():
    """R comes in at 14:30."""
    changes = "F4 AAA CCC 15:30 16:30 c", "F5 CCC AAA 17:00 18:00 c"
    return read(sick="C", now="13:30"), plan(*changes, C="", R="F4 F5")


@_case
def late_crew():
    return read(late_crew="C=20min"), plan("F4 AAA CCC 14:20 15:20 c")


@_case
def connection():
    """A changes from a to b, and B from nothing to a."""
    tables = schedule(rosters={"A": "F1 F3", "B": "F2"})
    changes = "F1 AAA BBB 10:50 11:50 a", "F2 BBB AAA 12:20 13:20 a", "F3 BBB CCC 12:20 13:20 b"
    return read(tables, delay="F1=50min", now="09:30"), plan(*changes, A="F1 F3", B="F2")


@_case
def swap():
    """A stays with a, so F3 need not wait."""
    tables = schedule(rosters={"A": "F1 F3", "B": "F2"}, parties=("Y 2 F0",))
    changes = "F1 AAA BBB 10:50 11:50 a", "F2 BBB AAA 12:20 13:20 a"
    return read(tables, delay="F1=50min", now="09:30"), plan(*changes, parties=("Y 2 F0",))


@_case
def deadhead():
    """F1 has 10 economy seats, and all are booked."""
    tables = schedule(parties=("Z 10 F1",))
    return read(tables, sick="B"), plan(parties=("Z 9 F1", "Z 1"), B="", R="(F1) F3")


@_case
def ferry_for_a_crew():
    files = plan("N1 AAA BBB 09:30 10:30 s ferry", B="", R="N1 F3")
    return read(sick="B"), files


@_case
def rest():
    """E lands at 07:40 and is released at 07:55."""
    tables = schedule("F6 BBB AAA 18:30 19:30 e", rosters={"E": "F0 F6"})
    changes = "F0 AAA BBB 06:40 07:40 e", "F6 BBB AAA 18:55 19:55 e"
    return read(tables, delay="F0=40min"), plan(*changes, E="F0 F6")


@_case
def short_rest():
    tables = schedule("F6 BBB AAA 18:30 19:30 e", rosters={"E": "F0 F6"})
    changes = "F0 AAA BBB 06:40 07:40 e", "F6 BBB AAA 18:30 19:30 cancelled"
    return read(tables, delay="F0=40min"), plan(*changes)


@_case
def other_type():
    tables = schedule(
        fleet={name: {"family": "M"} for name in "abce"}
        | {"s": {"airport": "AAA", "model": "M2", "family": "M"}},
        crews={"C": {"base": "AAA", "types": "M1"}},
    )
    return read(tables), plan("F4 s", "F5 s", C="", R="F4 F5")


@_case
def pinned():
    return read(pin="F4,crew=R"), plan(C="", R="F4 F5")


@_case
def relieved_for_the_next_duty():
    tables = schedule(crews={"C": {"base": "AAA", "next_report": "2025-03-11T04:00Z"}})
    return read(tables, delay="F4=125min"), plan(*LATE_F4, C="", R="F4 F5")


@_case
def late_for_the_next_duty():
    """As rostered it is rested at 03:15."""
    tables = schedule(crews={"C": {"base": "AAA", "next_report": "2025-03-11T04:00Z"}})
    return read(tables, delay="F4=125min"), plan(*LATE_F4)
