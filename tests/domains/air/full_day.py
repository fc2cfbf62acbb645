"""An invented airline's day at real airports, in local times, with every table that there is."""

import recovery
from tests.domains.air.schedules import settings

FLIGHTS = """\
flight,date,origin,destination,departure,arrival,aircraft,passengers,through,priority,early_minutes
ZZ1,2025-01-10,LIS,OPO,08:00,09:00,CS-AAA,100,,2,
ZZ2,2025-01-10,OPO,MAD,09:45,12:00,CS-AAA,100,may_skip,,
ZZ3,2025-01-10,MAD,LIS,13:00,13:20,CS-AAA,100,,,15
ZZ4,2025-01-10,LIS,FNC,09:00,10:45,CS-BBB,100,,,
ZZ5,2025-01-10,FNC,LIS,11:45,13:30,CS-BBB,100,,,
ZZ6,2025-01-10,LIS,OPO,18:00,19:00,CS-BBB,100,,,
"""
AIRCRAFT = "aircraft,model,seats,airport\nCS-AAA,A320,174,\nCS-BBB,A319,144,\nCS-CCC,E190,106,LIS\n"
PLAIN = {"flights.csv": FLIGHTS, "aircraft.csv": AIRCRAFT}
RULES = {
    "settings": settings(currency="USD", exchange_rate=1.25, max_delay_minutes=600),
    "bookings": "booking,flights,passengers\nX1,ZZ1 + ZZ2,20\nX2,ZZ5 + ZZ6,10\n",
    "airports": "airport,connection_minutes,stands,movements\nLIS,45,10,20\n",
    "capacities": "airport,start,end,departures,period_minutes\nLIS,07:10,09:10,3,15\n",
    "curfews": "airport,start,end,applies_to\nFNC,23:30,06:00,arrivals\n",
    "turn_rounds": "airport,model,minutes,transit_minutes\nMAD,,50,\nMAD,A320,55,40\n,A319,35,\n",
    "maintenance": "aircraft,airports,start,end,minutes\n"
    "CS-AAA,LIS + OPO,2025-01-10 14:00,2025-01-10 22:00,120\n"
    "CS-CCC,LIS,2025-01-10 05:00,2025-01-10 06:00,\n"
    "CS-CCC,LIS,2025-01-10 20:00,2025-01-10 23:00,\n",
    "bans": "aircraft,model,airport,origin,destination\n,E190,FNC,,\nCS-BBB,,,OPO,MAD\n",
    "partners": "flight,date,origin,destination,departure,arrival,seats,price\n"
    "YY9,2025-01-10,LIS,OPO,18:30,19:30,30,90\nYY8,2025-01-10,FNC,OPO,15:00,17:00,5,120.5\n",
    "distances": "origin,destination,minutes,model\nLIS,MAD,80,\nOPO,LIS,55,\nLIS,MAD,85,E190\n",
    "costs": "cost,amount,model,to_model\nflight_delay,40,A320,\ntype_swap,900,A319,E190\n",
    "rights": "right,amount,delay_minutes,up_to_km\ncompensation,200,180,1500\ncare,12.5,120,\n",
    "disruptions": "kind,flight,airport,start,end,movements,period_minutes,extraordinary\n"
    "slot,ZZ5,,11:45,12:00,,,\ncapacity,,MAD,2025-01-10 16:10,2025-01-10 17:25,50%,30,yes\n",
}


def day(*names, **texts):
    """The flights and aircraft, with these tables of RULES and these others."""
    every = {name: RULES[name] for name in names} | texts
    return PLAIN | {f"{name}.csv": text for name, text in every.items()}


def read(source, issued=None, **flags):
    return recovery.read(source, incidents=flags, issued=issued)


def clock(problem, time):
    """In UTC, which is Lisbon's time."""
    assert problem.opening - 480 <= time < problem.opening + 960
    return f"{time % 1440 // 60:02}:{time % 60:02}"


def key(problem, name):
    return problem.names.directory.find(name)
