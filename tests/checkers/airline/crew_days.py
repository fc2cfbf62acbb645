"""The day of `days.py` with crews, under `easa`: report 60 min, debrief 15, connection 30.

    A of AAA: F1 AAA-BBB 10:00-11:00, F2 BBB-AAA 12:00-13:00    E of AAA: F0 AAA-BBB 06:00-07:00
    B of BBB: F3 BBB-CCC 12:00-13:00                            R of AAA: on standby 08:00-16:00
    C of AAA: F4 AAA-CCC 14:00-15:00

A roster reads "F1 F2", with a * after a flight on which the crew deadheads.
"""

from tests.checkers.airline.days import at, plan, schedule, table

CREWS = {
    **{name: {"base": "AAA"} for name in "ACE"},
    "B": {"base": "BBB"},
    "R": {"base": "AAA", "standby_start": at("08:00"), "standby_end": at("16:00")},
}
ROSTERS = {"A": "F1 F2", "B": "F3", "C": "F4", "E": "F0"}


def crewed(*flights, crews=None, rosters=None, rules="easa", limits=None, settings=None, **tables):
    """`crews` has other cells, and `limits` values in place of those of the rules."""
    cells = crews or {}
    if limits:
        changed = {"based_on": rules, **limits}
        tables["crew_limits"] = [{"rule": rule, "value": value} for rule, value in changed.items()]
    return schedule(
        *flights,
        settings={"crew_rules": "crew_limits" if limits else rules} | (settings or {}),
        crews=[{"crew": n} | CREWS.get(n, {}) | cells.get(n, {}) for n in CREWS | cells],
        rosters=roster_rows(ROSTERS | (rosters or {})),
        **tables,
    )


def crew_plan(*changes, parties=("X 3 F1+F3", "Y 2 F0"), **rosters):
    """As `plan`, with other rosters for the crews that are named."""
    rows = roster_rows(ROSTERS | rosters)
    return plan(*changes, parties=parties) | {"plan_crews.csv": table(rows)}


def roster_rows(rosters):
    return [
        {"crew": crew, "flight": leg.rstrip("*"), "role": "deadhead" if "*" in leg else "operate"}
        for crew, roster in rosters.items()
        for leg in roster.split()
    ]


def leaving(name, clock, aircraft=None, date=None):
    """A change to a plan: one of A's or C's flights leaves then."""
    way, own = {"F1": ("AAA BBB", "a"), "F2": ("BBB AAA", "a"), "F4": ("AAA CCC", "c")}[name]
    times = clock, f"{int(clock[:2]) + 1:02}{clock[2:]}"
    departure, arrival = (f"{date}T{time}Z" if date else time for time in times)
    return f"{name} {way} {departure} {arrival} {aircraft or own}"


def worked(crew, end, flying, duty=None, start="2025-03-09T08:00Z"):
    """The rows of a history."""
    row = {"crew": crew, "start": start, "end": end, "flying_minutes": flying}
    return [row | {"duty_minutes": duty} if duty else row]
