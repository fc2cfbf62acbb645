"""Small airlines and plans for them, as file name -> text, for tests worked out by hand.

    files = airline(
        "1 AAA BBB 12:00 13:00 a",
        "2 BBB AAA 14:00 15:00 a",
        itineraries=["A 100 3 1:E 2:E"],
        alt_flights=["1 07/01/06 45"],
    )

A flight is of TODAY, or of TOMORROW if its number ends in +: "2+ BBB AAA ...", and the leg "2+:E".
"""

from itertools import permutations

TODAY, TOMORROW = "07/01/06", "08/01/06"

PRICES = [
    "F D 1.25 F C 1.25 F I 1.25 B D 0.8 B C 0.85 B I 0.9 E D 0.05 E C 0.15 E I 0.25",
    "F D 2500 F C 2750 F I 3000 B D 1500 B C 1750 B I 2000 E D 250 E C 600 E I 1000",
    "F D 7500 F C 8250 F I 9000 B D 4500 B C 5250 B I 6000 E D 750 E C 1500 E I 3000",
    "F B D 150 F B C 400 F B I 750 F E D 200 F E C 500 F E I 1500 B E D 150 B E C 400 B E I 750",
]


def airline(
    *flights,
    fleet=(),
    itineraries=(),
    window=f"{TODAY} 10:00 {TOMORROW} 04:00",
    airports=(),
    routes=(),
    positions=(),
    alt_flights=(),
    alt_aircraft=(),
    alt_airports=(),
    penalties="20000 5000 1000",
    weights="1 1 1",
):
    """The 11 files of an instance.

    A flight reads "number origin destination departure arrival aircraft [previous]".
    An itinerary reads "type price count number:cabin ...". Their ids count from 1.
    `fleet` holds `aircraft(...)` lines; others are default ones, where their first flight leaves.
    The other lists hold lines as in the files. An airport not in `airports` allows 9 departures
    and 9 arrivals an hour, and a pair not in `routes` is domestic and takes 60 minutes.
    """
    patterns, rotations, origins, codes = {}, [], {}, []
    for flight in flights:
        name, origin, destination, departure, arrival, flown_by, *previous = flight.split()
        number, date = _key(name).split()
        link = previous[0] if previous else 0
        patterns[number] = f"{number} {origin} {destination} {departure} {arrival} {link}"
        rotations.append(f"{number} {date} {flown_by}")
        origins.setdefault(flown_by, origin)
        codes += origin, destination
    fleet = {name: aircraft(name, at) for name, at in origins.items()} | _by_start(fleet, 1)
    codes += [line.split()[8] for line in fleet.values()]
    airports = {code: f"{code} 9 9 00:00 00:00" for code in codes} | _by_start(airports, 1)
    pairs = {f"{a} {b}": f"{a} {b} 60 D" for a, b in permutations(airports, 2)}
    return {
        "config.csv": table([window, *PRICES, penalties, weights]),
        "airports.csv": table(airports.values()),
        "dist.csv": table((pairs | _by_start(routes, 2)).values()),
        "flights.csv": table(patterns.values()),
        "aircraft.csv": table(fleet.values()),
        "rotations.csv": table(rotations),
        "itineraries.csv": table(_legs(f"{n} {line}") for n, line in enumerate(itineraries, 1)),
        "position.csv": table(f"{line} #" for line in positions),
        "alt_flights.csv": table(alt_flights),
        "alt_aircraft.csv": table(alt_aircraft),
        "alt_airports.csv": table(alt_airports),
    }


def aircraft(
    name,
    origin,
    *,
    model="M1",
    family="F1",
    seats="2/5/20",
    range=600,
    cost=1000,
    turn_round=30,
    transit=20,
    maintenance="NULL",
):
    """`maintenance` reads "AAA-07/01/06-16:00-07/01/06-18:00-120"."""
    kind = f"{model} {family} {seats} {range} {cost} {turn_round} {transit}"
    return f"{name} {kind} {origin} {maintenance}"


def shuttle(name, origin):
    surface = {"model": "TranspCom", "family": "TranspCom", "seats": "-1/-1/-1"}
    return aircraft(name, origin, **surface, cost=0, turn_round=10, transit=10)


def plan(files, *changes, lines=None):
    """The two solution files: the original plan of `files`, but for the changes.

    A change reads as a flight does, and replaces that flight or creates one. "2 cancelled" and
    "2 b" change only the aircraft. A line reads "id type price count number:cabin ... [cancelled]".
    """
    patterns = _by_start(_data(files["flights.csv"]), 1)
    flights = {}
    for number, date, flown_by in map(str.split, _data(files["rotations.csv"])):
        flights[f"{number} {date}"] = [*patterns[number].split(), date, flown_by]
    for name, *change in map(str.split, changes):
        key = _key(name)
        if len(change) == 1:
            flights[key][-1] = change[0]
        else:
            number, date = key.split()
            link = change[5] if change[5:] else flights[key][5] if key in flights else "0"
            flights[key] = [number, *change[:4], link, date, change[4]]
    return {
        "sol_rotations.csv": table(map(" ".join, flights.values())),
        "sol_itineraries.csv": (
            files["itineraries.csv"] if lines is None else table(map(_legs, lines))
        ),
    }


def write(files, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_bytes(text.encode())
    return folder


def table(lines):
    return "".join(f"{line}\n" for line in lines) + "#\n"


def _data(text):
    return text.splitlines()[:-1]


def _by_start(lines, words):
    return {" ".join(line.split()[:words]): line for line in lines}


def _key(name):
    return f"{name[:-1]} {TOMORROW}" if name.endswith("+") else f"{name} {TODAY}"


def _legs(line):
    words = [word.split(":") for word in line.split()]
    return " ".join(" ".join([_key(word), *cabin]) if cabin else word for word, *cabin in words)
