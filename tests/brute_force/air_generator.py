"""Seeded airlines of two aircraft and three airports, small enough for brute force."""

import random
from datetime import datetime, timedelta
from itertools import combinations

from tests.airlines import aircraft, airline, shuttle

AIRPORTS = ["AAA", "BBB", "CCC"]
MIDNIGHT = datetime(2006, 1, 7)
HALF_HOURS = 7
"""The length of the recovery window. Every time here counts half hours from MIDNIGHT."""


def tiny_airline(seed):
    """It may have no plan, or a past that breaks a rule."""
    rng = random.Random(seed)
    start = rng.choice([20, 20, 44])  # some windows span midnight, where the date rules bite
    flights = [*_rotation(rng, "tail1", 1, start), *_rotation(rng, "tail2", 11, start)]
    origins = {name: origin for _, origin, *_, name, _ in reversed(flights)}
    fleet = [_aircraft(rng, name, origin, start) for name, origin in origins.items()]
    past = [flight for flight in flights if flight[3] < start]
    if rng.random() < 0.2:
        origin, destination = rng.sample(AIRPORTS, 2)
        flights.append((21, origin, destination, start + 4, start + 5, "bus", 0))
        fleet.append(shuttle("bus", origin))
    hour = start + rng.choice([0, 2, 4])
    return airline(
        *map(_flight_text, flights),
        fleet=fleet,
        itineraries=[_itinerary(rng, flights) for _ in range(rng.randint(2, 3))],
        window=f"{_moment(start)} {_moment(start + HALF_HOURS)}",
        airports=[
            f"{code} {rng.choice([1, 2])} {rng.choice([1, 2])} 00:00 00:00" for code in AIRPORTS
        ],
        routes=[line for pair in combinations(AIRPORTS, 2) for line in _routes(rng, *pair)],
        positions=[
            f"{code} {fleet[n].split()[1]} {fleet[n].split()[3]} 1"
            for n, code in enumerate(rng.sample(AIRPORTS, rng.randint(0, 2)))
        ],
        alt_flights=[
            f"{flight[0]} {MIDNIGHT:%d/%m/%y} {rng.choice([-1, 30, 60, 90])}"
            for flight in past
            if rng.random() < 0.6
        ],
        alt_aircraft=[f"tail2 {_period(rng, start)}"] * (rng.random() < 0.3),
        alt_airports=[
            f"{rng.choice(AIRPORTS)} {_moment(hour)} {_moment(hour + 2)} 0 {rng.choice([0, 1])}"
        ]
        * (rng.random() < 0.5 and hour != 46),
        penalties=rng.choice(["20000 5000 1000", "900 500 100"]),
        weights=rng.choice(["1 1 1", "1 1 1", "0.5 2 1.5"]),
    )


def _rotation(rng, name, first_number, start):
    """Flights as (number, origin, destination, departure, arrival, aircraft, previous)."""
    airport, time = rng.choice(AIRPORTS[:2]), start + rng.choice([-3, -1, 0, 1])
    for number in range(first_number, first_number + 2):
        destination = rng.choice([code for code in AIRPORTS if code != airport])
        arrival = time + rng.choice([2, 2, 3])
        previous = number - 1 if number > first_number and rng.random() < 0.3 else 0
        if arrival <= start + HALF_HOURS:
            yield number, airport, destination, time, arrival, name, previous
        airport, time = destination, arrival + rng.choice([2, 2, 3])


def _aircraft(rng, name, origin, start):
    maintenance = "NULL"
    if rng.random() < 0.25:
        period = _period(rng, start).replace(" ", "-")
        maintenance = f"{rng.choice([origin, *AIRPORTS])}-{period}-{rng.choice([60, 120, 600])}"
    family = rng.choice(["F1", "F1", "F1", "F2"])
    return aircraft(
        name,
        origin,
        model=family + rng.choice("xy"),
        family=family,
        seats=f"0/{rng.choice([0, 1, 2])}/{rng.choice([1, 2, 3])}",
        range=rng.choice([90, 600]),
        cost=rng.choice([100, 300, 700]),
        turn_round=60,
        transit=30,
        maintenance=maintenance,
    )


def _routes(rng, one, other):
    route = f"{rng.choice([60, 90, 120])} {rng.choice('DDCI')}"
    return f"{one} {other} {route}", f"{other} {one} {route}"


def _itinerary(rng, flights):
    legs = [rng.choice(flights)]
    onward = [f for f in flights if f[1] == legs[0][2] and f[3] > legs[0][4]]
    if onward and rng.random() < 0.5:
        legs.append(rng.choice(onward))
    seats = " ".join(f"{_name(leg)}:{rng.choice('BEE')}" for leg in legs)
    return f"{rng.choice('AR')} {rng.choice([50, 200])} {rng.choice([1, 2, 2, 3])} {seats}"


def _flight_text(flight):
    _, origin, destination, departure, arrival, name, previous = flight
    times = f"{_at(departure):%H:%M} {_at(arrival):%H:%M}" + "+1" * (departure < 48 <= arrival)
    return f"{_name(flight)} {origin} {destination} {times} {name} {previous}"


def _name(flight):
    return f"{flight[0]}{'+' * (flight[3] >= 48)}"


def _period(rng, start):
    begins = start + rng.randint(0, 5)
    return f"{_moment(begins)} {_moment(begins + rng.randint(1, 3))}"


def _moment(time):
    return f"{_at(time):%d/%m/%y %H:%M}"


def _at(time):
    return MIDNIGHT + timedelta(minutes=30 * time)
