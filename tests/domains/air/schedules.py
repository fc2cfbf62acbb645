"""An airline's own tables, as file name -> text, for tests worked out by hand."""

import pytest

import recovery
from recovery.text.errors import InputError

FLIGHTS = """\
flight,origin,destination,departure,arrival,aircraft,passengers
AF1234,CDG,LHR,2025-03-10T08:00+01:00,2025-03-10T08:15Z,F-GKXA,100
AF1235,LHR,CDG,2025-03-10T09:00Z,2025-03-10T11:15+01:00,F-GKXA,100
AF7700,CDG,NCE,2025-03-10T12:00+01:00,2025-03-10T13:30+01:00,F-GKXA,100
AF7701,NCE,CDG,2025-03-10T14:15+01:00,2025-03-10T15:45+01:00,F-GKXA,100
"""
AIRCRAFT = "aircraft,model,seats\nF-GKXA,Airbus A320,174\n"
SPARE = "aircraft,model,seats,airport\nF-GKXA,Airbus A320,174,\nF-GKXB,Airbus A320,174,CDG\n"


def tables(**texts):
    """One aircraft's day, with other or further tables."""
    every = {"flights": FLIGHTS, "aircraft": AIRCRAFT} | texts
    return {f"{name}.csv": text for name, text in every.items()}


def settings(**values):
    return "setting,value\n" + "".join(f"{name},{value}\n" for name, value in values.items())


def faults(source, **incidents):
    with pytest.raises(InputError) as caught:
        recovery.read(source, incidents=incidents)
    return [str(fault) for fault in (caught.value, *caught.value.others)]


def converted(instance, form, target):
    for path, content in instance.converted(form, target).items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return recovery.read(target)


ZONES = "airport,time_zone\nCDG,Europe/Paris\nLHR,Europe/London\nNCE,+01:00\n"
EVERYTHING = tables(
    settings=settings(version=1, start="2025-03-10T07:00Z", time_zone="Europe/Paris"),
    airports=ZONES,
    bookings="booking,flights,passengers,cabin,fare\nX1,AF1235 + AF7700,4,economy,99.5\n",
    disruptions="kind,flight,delay,aircraft,airport,start,end,arrivals\ndelay,AF1235,20\n"
    "ground,,,F-GKXA,,2025-03-10 16:00,\ncapacity,,,,NCE,2025-03-10 13:00,2025-03-10 15:00,0\n",
    capacities="airport,start,end,departures\nCDG,23:00,06:00,0\n",
    distances="origin,destination,minutes,kind\nLHR,NCE,120,continental\n",
    positions="airport,model,seats,count\nCDG,Airbus A320,174,1\n",
    costs="cost,cabin,kind,amount\ndelay,,,1\ndelay,economy,domestic,0.5\n",
)
JUNK = [
    *("", "0", "-1", "1e400", "9" * 30, "unlimited", "@", "+", '"', "\n", "\0", "é", "..", "="),
    *("CDG", "AF1234", "AF1234@@", "F-GKXA", "TranspCom", "25:61", "0001-01-01T00:00Z", "ground"),
    *("2099-12-31T23:59-12:00", "2000-01-01T00:00+14:00", "23:00+9", "Europe/", "end", "challenge"),
]


def damaged(text, rng):
    rows = [line.split(",") for line in text.splitlines()]
    row = rng.choice(rows[rng.random() < 0.9 :] or rows)
    if rng.random() < 0.15:
        rows.append(row)
    else:
        row[rng.randrange(len(row))] = rng.choice(JUNK if rng.random() < 0.7 else rng.choice(rows))
    return "\n".join(map(",".join, rows))
