"""Seeded airlines in the airline format, each with a few features, small enough for brute force.

Every time is a number of steps from the window's start. A step is no divisor of an hour, so that
nothing passes by being counted in clock hours.
"""

from datetime import datetime, timedelta
from inspect import isgeneratorfunction
from itertools import islice, pairwise, permutations
from random import Random
from typing import NamedTuple

import recovery
from tests.checkers.airline.days import table

STEP, STEPS = 45, 9
OPENING = datetime(2025, 3, 10, 9, 0)
AIRPORTS = {"AAA": (40, 0), "BBB": (45, 0), "CCC": (40, 20)}
"""With their positions. AAA and BBB are under 1,500 km apart, and CCC is farther from both."""
FEATURES = {}
"""By name, what adds each to an airline. What one does before a `yield` only sets its scene."""


class Flight(NamedTuple):
    name: str
    origin: str
    destination: str
    departure: int
    arrival: int
    aircraft: str


class Airline:
    """Two or three aircraft with four to six flights, and an incident that upsets them."""

    def __init__(self, rng):
        self.features, self.incidents, self.tables = [], {}, {}
        self.settings = {
            "time_zone": rng.choice(["UTC", "Asia/Kolkata", "America/Chicago"]),
            "start": moment(0),
            "end": moment(STEPS),
            "notice_minutes": STEP,
            "connection_minutes": STEP,
            "passenger_rights": "none",
            "extra_flights": "no",
            "ferries": "no",
        }
        counts = rng.choice([(2, 2), (3, 2), (3, 3), (2, 2, 0), (3, 2, 0), (2, 2, 2), (2, 2, 1)])
        self.flights, self.aircraft = [], {}
        for name, count in zip("abc", counts, strict=False):
            self._add_aircraft(rng, name, count)
        self.cells = {flight.name: {} for flight in self.flights}
        self.airports = {
            code: {"latitude": north, "longitude": east, "in_eu": "yes"}
            for code, (north, east) in AIRPORTS.items()
        }
        for origin, destination in permutations(AIRPORTS, 2):
            self.add("distances", origin=origin, destination=destination, minutes=STEP)
        self.price("wrong_family", rng.choice([1500, 4000, 20_000]))
        self.price("wrong_model", 700)
        self.price("wrong_seats", 0)
        self.victim = rng.choice([f for f in self.flights if f.aircraft == "a"][:2])
        """The flight that the first incident strikes."""
        self.lateness = rng.randint(1, 3)
        self._upset(rng)
        for legs in [self.victim], [rng.choice(self.flights)], rng.choice(self.trips()):
            self.book(rng, legs)

    def read(self, issued=None, **incidents):
        """With no issued plan it has its own incidents, besides those given."""
        if issued is None:
            incidents = self.incidents | incidents
        return recovery.read(self.files(), incidents=incidents, issued=issued)

    def files(self, **others):
        rows = {
            "settings": [{"setting": k, "value": v} for k, v in self.settings.items()],
            "flights": [row_of(flight) | self.cells[flight.name] for flight in self.flights],
            "aircraft": [{"aircraft": name} | cells for name, cells in self.aircraft.items()],
            "airports": [{"airport": code} | cells for code, cells in self.airports.items()],
        }
        return {f"{name}.csv": table(own) for name, own in (rows | self.tables | others).items()}

    def add(self, name, **row):
        self.tables.setdefault(name, []).append(row)

    def price(self, cost, amount, **case):
        self.add("costs", cost=cost, amount=amount, **case)

    def incident(self, kind, text):
        self.incidents.setdefault(kind, []).append(text)

    def is_struck(self, flight):
        texts = (text for own in self.incidents.values() for text in own)
        return any(text.startswith(flight.name) for text in texts)

    def book(self, rng, legs):
        """Nobody is booked where the smallest aircraft would have no seat."""
        names = [leg.name for leg in legs]
        bookings = self.tables.get("bookings", [])
        taken = max(
            sum(row["passengers"] for row in bookings if name in row["flights"]) for name in names
        )
        if passengers := min(rng.randint(1, 3), 4 - taken):
            row = {"passengers": passengers, "flights": "+".join(names)}
            self.add("bookings", booking=f"P{len(bookings)}", **row, fare=rng.choice([100, 900]))

    def trips(self):
        """Connections, or failing any the flights themselves."""
        pairs = [
            (one, other)
            for one, other in permutations(self.flights, 2)
            if one.destination == other.origin
            and one.origin != other.destination
            and one.arrival < other.departure
        ]
        return pairs or [(flight,) for flight in self.flights]

    def turns(self):
        return [(a, b) for a, b in pairwise(self.flights) if a.aircraft == b.aircraft]

    def _add_aircraft(self, rng, name, count):
        airport, time = rng.choice(["AAA", "AAA", "BBB"]), rng.randint(0, 2 - (count == 3))
        self.aircraft[name] = {
            "model": "M1" if name == "a" else rng.choice(["M1", "M2"]),
            "family": "jet",
            "economy_seats": 4,
            "hourly_cost": rng.choice([100, 300]),
            "turn_round_minutes": STEP,
            "transit_minutes": STEP,
            "airport": airport,
        }
        for _ in range(count):
            destination = rng.choice([code for code in AIRPORTS if code != airport])
            number = f"F{len(self.flights) + 1}"
            self.flights.append(Flight(number, airport, destination, time, time + 1, name))
            airport, time = destination, time + rng.choice([2, 2, 3])

    def _upset(self, rng):
        until = self.victim.departure + self.lateness
        if rng.random() < 0.6:
            self.incident("delay", f"{self.victim.name}={self.lateness * STEP}min")
        else:
            self.incident("ground", f"a,{period(self.victim.departure, until)}")


def tiny_airline(seed, without=None, only=None):
    """The seed picks one feature in turn, and three more at random. It may have no plan.

    It may instead have `only` one. Of the feature that it is `without`, it has just the scene.
    """
    return with_features(Airline, FEATURES, seed, without, only)


def with_features(kind, features, seed, without, only=None, more=3):
    rng, names = Random(seed), list(features)
    airline = kind(rng)
    chosen = {only} if only else {names[seed % len(names)], *rng.sample(names, more)}
    for name in (name for name in names if name in chosen):
        add, own = features[name], Random(f"{seed} {name}")
        if isgeneratorfunction(add):
            list(islice(add(airline, own), 1 if name == without else None))
        elif name != without:
            add(airline, own)
        airline.features.append(name)
    return airline


def moment(time):
    return f"{OPENING + timedelta(minutes=round(time * STEP)):%Y-%m-%dT%H:%M}"


def clock(time):
    return moment(time)[-5:]


def period(start, end):
    return f"{clock(start)}-{clock(end)}"


def row_of(flight):
    times = {"departure": moment(flight.departure), "arrival": moment(flight.arrival)}
    ends = {"origin": flight.origin, "destination": flight.destination}
    return {"flight": flight.name, **ends, **times, "aircraft": flight.aircraft}


def feature(add):
    FEATURES[add.__name__] = add
    return add


def _movement(airline, rng):
    """An airport, a side that counts one of its movements, and about when that is."""
    flight = rng.choice([airline.victim, *airline.flights])
    late = airline.lateness * (flight.aircraft == "a")
    if rng.random() < 0.5:
        return flight.origin, "departures", min(flight.departure + late, STEPS - 1)
    return flight.destination, "arrivals", min(flight.arrival + late, STEPS - 1)


def _just_after(time):
    """A closure that begins so leaves a last minute which is on the grid."""
    return time + 1 / STEP


@feature
def type_swaps(airline, rng):
    """The other aircraft are smaller and of another family, and may fly for M1 at a price."""
    for name, cells in airline.aircraft.items():
        if name != "a":
            cells |= {"model": "M2", "family": "prop"}
    last = list(airline.aircraft)[-1]
    flown = [flight.name for flight in airline.flights if flight.aircraft == last]
    booked = [row for row in airline.tables["bookings"] for f in flown if f in row["flights"]]
    airline.aircraft[last]["economy_seats"] = max(1, min(4, sum(r["passengers"] for r in booked)))
    yield
    airline.price("type_swap", rng.choice([50, 300]), model="M1", to_model="M2")
    if rng.random() < 0.6:
        airline.price("type_swap", 100, model="M2", to_model="M1")


@feature
def connection_times(airline, rng):
    legs = rng.choice(airline.trips())
    airline.book(rng, legs)
    yield
    airline.airports[legs[0].destination]["connection_minutes"] = rng.choice([0, 2, 2]) * STEP


@feature
def turn_rounds(airline, rng):
    model = {"model": "M1"} if rng.random() < 0.5 else {}
    minutes = rng.choice([0, 2]) * STEP
    airline.add("turn_rounds", airport=airline.victim.destination, **model, minutes=minutes)


@feature
def curfews(airline, rng):
    airport, side, time = _movement(airline, rng)
    times = {"start": clock(_just_after(time - 1)), "end": clock(time + rng.choice([1, 2, 12]))}
    airline.add("curfews", airport=airport, **times, applies_to=rng.choice([side, "movements"]))


@feature
def closures(airline, rng):
    airport, _, time = _movement(airline, rng)
    closed = period(_just_after(time - 1), time + rng.randint(1, 2))
    airline.incident("capacity", f"{airport},{closed},closed")


@feature
def periods(airline, rng):
    airport, side, _ = _movement(airline, rng)
    times = {"start": clock(rng.choice([-1, 0])), "end": clock(STEPS + 2)}
    minutes = rng.choice([2, 3]) * STEP
    airline.add("capacities", airport=airport, **times, **{side: 1}, period_minutes=minutes)


@feature
def both_sides(airline, rng):
    airport, _, time = _movement(airline, rng)
    cut = f"movements=1,per={rng.choice([1, 2]) * STEP}min"
    airline.incident("capacity", f"{airport},{period(max(0, time - 1), time + 3)},{cut}")


@feature
def shares(airline, rng):
    airport, side, time = _movement(airline, rng)
    cut = f"{side}=50%,per={3 * STEP}min"
    airline.incident("capacity", f"{airport},{period(max(0, time - 2), time + 2)},{cut}")


@feature
def stands(airline, rng):
    flight = rng.choice(airline.flights)
    if rng.random() < 0.5:
        airline.airports[flight.destination]["stands"] = 1
    else:
        cut = f"{period(flight.arrival, flight.arrival + 3)},stands={rng.choice([0, 1, 1])}"
        airline.incident("capacity", f"{flight.destination},{cut}")


@feature
def slots(airline, rng):
    flight = rng.choice([own for own in airline.flights if own != airline.victim])
    opens = min(flight.departure + rng.randint(0, 2), STEPS - 2)
    airline.incident("slot", f"{flight.name}={period(opens, opens + 1)}")


@feature
def greatest_delay(airline, rng):
    for flight in rng.sample(airline.flights, 3):
        airline.cells[flight.name]["max_delay_minutes"] = rng.randint(0, 1) * STEP


@feature
def leaving_early(airline, rng):
    """An airport closes just before a flight is due to leave it."""
    airline.price("early_departure", rng.choice([5, 30]))
    flight = rng.choice([own for own in airline.flights if own.departure >= 2])
    closed = period(_just_after(flight.departure - 1), flight.departure + 2)
    airline.incident("capacity", f"{flight.origin},{closed},departures=0")
    yield
    airline.settings["early_minutes"] = STEP


@feature
def fixed_maintenance(airline, rng):
    """After two of the first aircraft's flights."""
    flights = [flight for flight in airline.flights if flight.aircraft == "a"]
    for flight in rng.sample(flights, 2):
        start = STEPS - 1 if flight == flights[-1] else flight.arrival
        times = {"start": moment(start), "end": moment(start + 1)}
        airline.add("maintenance", aircraft="a", airports=flight.destination, **times)


@feature
def movable_maintenance(airline, rng):
    name = "b" if "fixed_maintenance" in airline.features else rng.choice("ab")
    for start in sorted(rng.sample(range(1, 6), rng.randint(1, 2))):
        times = {"start": moment(start), "end": moment(start + rng.randint(3, 5))}
        airports = " + ".join(rng.sample(list(AIRPORTS), rng.randint(1, 2)))
        minutes = {"minutes": rng.randint(1, 2) * STEP}
        if rng.random() < 0.3:
            minutes["flying_minutes"] = rng.randint(1, 2) * STEP
        airline.add("maintenance", aircraft=name, airports=airports, **times, **minutes)


@feature
def bans(airline, rng):
    flight = rng.choice([airline.victim, airline.victim, *airline.flights])
    name = rng.choice([name for name in airline.aircraft if name != "a"])
    who = rng.choice([{"aircraft": name}, {"model": airline.aircraft[name]["model"]}])
    route = {"origin": flight.origin, "destination": flight.destination}
    airline.add("bans", **who, **rng.choice([route, {"airport": flight.destination}]))


@feature
def through_flights(airline, rng):
    first, second = rng.choice(airline.turns())
    if first.origin != second.destination:
        airline.book(rng, [first, second])
    airline.price("swap", 100)
    yield
    for _, later in airline.turns():
        airline.cells[later.name]["through"] = "yes"


@feature
def skipped_stops(airline, rng):
    turns = [(a, b) for a, b in airline.turns() if a.origin != b.destination]
    if turns:
        airline.book(rng, rng.choice(turns))
    airline.price("skipped_stop", rng.choice([300, 1500]))
    for _, second in turns:
        airline.cells[second.name]["through"] = "yes"
    yield
    for _, second in turns:
        airline.cells[second.name]["through"] = "may_skip"


@feature
def ferries(airline, rng):
    airline.settings["ferries"] = "yes"
    airline.price("ferry", rng.choice([200, 1000]))


@feature
def extra_flights(airline, rng):
    airline.settings["extra_flights"] = "yes"
    airline.price("extra_flight", rng.choice([300, 1200]))


@feature
def cancellation(airline, rng):
    flights = [own for own in airline.flights if own.aircraft != "a" and not airline.is_struck(own)]
    airline.incident("cancel", rng.choice(flights).name)


@feature
def diversion(airline, rng):
    """The second aircraft's first flight, unless that is cancelled or has a slot."""
    flight = next(own for own in airline.flights if own.aircraft == "b")
    if not airline.is_struck(flight):
        airport = rng.choice([code for code in AIRPORTS if code != flight.destination])
        airline.book(rng, [flight])
        airline.settings["extra_flights"] = "yes"
        yield
        airline.incident("divert", f"{flight.name}={airport},{clock(flight.arrival)}")


@feature
def partners(airline, rng):
    airline.price("delay", 3)
    yield
    victim = airline.victim
    departure = victim.departure + rng.randint(0, 1)
    row = row_of(victim._replace(name="XX1", departure=departure, arrival=departure + 1))
    del row["aircraft"]
    airline.add("partners", **row, seats=rng.randint(1, 3), price=rng.choice([10, 150]))


@feature
def prices_by_model(airline, rng):
    model = rng.choice(["M1", airline.aircraft["b"]["model"]])
    for cost, amounts in ("flight_delay", [25, 60]), ("swap", [50, 2000]):
        airline.price(cost, rng.choice(amounts), model=model)


@feature
def flying_times_by_model(airline, rng):
    airline.settings["ferries"] = "yes"
    airline.price("ferry", 400, model="M1")
    yield
    for origin, destination in rng.sample(list(permutations(AIRPORTS, 2)), 4):
        ends = {"origin": origin, "destination": destination}
        airline.add("distances", **ends, model="M1", minutes=2 * STEP)


@feature
def priority(airline, rng):
    for flight in rng.sample(airline.flights, 3):
        airline.cells[flight.name]["priority"] = rng.choice([0.5, 3, 10])


@feature
def rights(airline, rng):
    if rng.random() < 0.6:
        airline.settings["passenger_rights"] = "eu261"
        return
    airline.settings["passenger_rights"] = "own"
    airline.add("rights", right="compensation", amount=900, delay_minutes=2 * STEP)
    airline.add("rights", right="compensation", amount=200, delay_minutes=STEP, over_km=1000)
    airline.add("rights", right="care", amount=40, delay_minutes=STEP)


@feature
def extraordinary(airline, _):
    """The first incident is. It needs rights to make a difference."""
    if "rights" not in airline.features:
        airline.settings["passenger_rights"] = "eu261"
    yield
    next(iter(airline.incidents.values()))[0] += ",extraordinary"


@feature
def empty_flights(airline, rng):
    """Delay is so cheap that a flight would be flown empty and hours late."""
    airline.price("flight_delay", rng.choice([2, 5]))
