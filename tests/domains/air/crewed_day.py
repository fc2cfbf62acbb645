"""Two invented aircraft and their crews, in UTC under the EASA rules, for tests of their news.

A crew reports 60 min before its first departure, and is released 15 min after its last landing.
"""

from tests.domains.air.schedules import settings

FLIGHTS = """\
flight,date,origin,destination,departure,arrival,aircraft,passengers
ZZ1,2025-01-10,LIS,OPO,08:00Z,09:00Z,CS-AAA,100
ZZ2,2025-01-10,OPO,LIS,10:00Z,11:00Z,CS-AAA,100
ZZ3,2025-01-10,LIS,OPO,14:00Z,15:00Z,CS-AAA,100
ZZ4,2025-01-10,OPO,LIS,16:00Z,17:00Z,CS-AAA,100
ZZ5,2025-01-10,LIS,FAO,14:30Z,15:15Z,CS-BBB,50
ZZ6,2025-01-10,FAO,LIS,16:15Z,17:00Z,CS-BBB,50
"""
CREWS = """\
crew,base,types,standby_start,standby_end
C1,LIS,A320,,
C2,LIS,A320,,
C3,LIS,ATR72,,
R1,LIS,,2025-01-10T06:00Z,2025-01-10T18:00Z
OFF,LIS,,,
"""
AS_ROSTERED = "C1,ZZ1 C1,ZZ2 C2,ZZ3 C2,ZZ4 C3,ZZ5 C3,ZZ6"
TABLES = {
    "settings": settings(crew_rules="easa", end="2025-01-10T23:00Z"),
    "flights": FLIGHTS,
    "aircraft": "aircraft,model,seats\nCS-AAA,A320,174\nCS-BBB,ATR72,70\n",
    "crews": CREWS,
    "rosters": "crew,flight\nC1,ZZ1\nC1,ZZ2\nC2,ZZ3\nC2,ZZ4\nC3,ZZ5\nC3,ZZ6\n",
}


def crewed(**texts):
    return {f"{name}.csv": text for name, text in (TABLES | texts).items()}


def by_hand(rosters=None, flights=FLIGHTS):
    """A plan that leaves the passengers as they are booked. `rosters` reads "C1,ZZ1 C1,ZZ2"."""
    rows = [line.split(",") for line in FLIGHTS.splitlines()[1:]]
    bookings = "".join(f"{row[0]},{row[-1]},{row[0]}\n" for row in rows)
    plan = {
        "plan_flights.csv": flights,
        "plan_bookings.csv": f"booking,passengers,flights\n{bookings}",
    }
    if rosters is not None:
        plan["plan_crews.csv"] = "\n".join(["crew,flight,role", *rosters.split()])
    return plan


def rosters_of(plan):
    """Each crew's flights, from a plan's files."""
    rosters = {}
    for crew, flight, *_ in (row.split(",") for row in plan["plan_crews.csv"].splitlines()[1:]):
        rosters.setdefault(crew, []).append(flight)
    return {crew: " ".join(flights) for crew, flights in rosters.items()}
