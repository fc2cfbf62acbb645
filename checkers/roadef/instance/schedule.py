"""flights.csv, rotations.csv and itineraries.csv."""

from collections.abc import Container, Mapping
from typing import NamedTuple

from checkers.roadef import values
from checkers.roadef.folder import Folder, Group, Row
from checkers.roadef.problem import DAY, MAX_DAYS, Flight, Itinerary, Key, Leg
from checkers.roadef.values import Parser
from checkers.roadef.wording import dated, moment, named

MAX_PASSENGERS = 10**7


class Pattern(NamedTuple):
    """A flight with no date."""

    origin: str
    destination: str
    departure: int
    arrival: int
    previous: int

    def on(self, key: Key, aircraft: str) -> Flight:
        departure, arrival = key.day * DAY + self.departure, key.day * DAY + self.arrival
        return Flight(
            key, self.origin, self.destination, departure, arrival, self.previous, aircraft
        )


def read_patterns(
    folder: Folder, airport: Parser[str], routes: Container[tuple[str, str]]
) -> dict[int, Pattern]:
    patterns, rows = {}, {}
    for row in folder.table(
        "flights.csv", "number origin destination departure arrival previous", is_vital=True
    ):
        with folder.reading(row, ("pattern", row.words[0].lstrip("0"))):
            number = row.take("number", values.flight_number)
            if number in patterns:
                raise row.repeats(f"flight {number}")
            patterns[number], rows[number] = _take_pattern(row, airport, routes), row
    for number, pattern in patterns.items():
        if pattern.previous and (pattern.previous not in patterns or pattern.previous == number):
            problem = (
                f"{pattern.previous} is not another flight of this file. "
                "Write the number of the leg before, or 0 if there is none."
            )
            missing = "pattern", str(pattern.previous)
            folder.faults.add(rows[number].error(problem, missing=missing))
    return patterns


def read_rotations(
    folder: Folder, patterns: Mapping[int, Pattern], aircraft: Parser[str], days: range
) -> dict[Key, Flight]:
    flights = {}
    for row in folder.table("rotations.csv", "number date aircraft", is_vital=True):
        with folder.reading(row, ("flight", row.words[0].lstrip("0"))):
            key = Key(row.take("number", values.flight_number), row.take("date", values.day))
            if key.number not in patterns:
                problem = f"flight {key.number} is not in flights.csv. Add it, or correct the"
                raise row.error(f"{problem} number.", "number", ("pattern", str(key.number)))
            if key.day not in days:
                raise row.error(
                    f"{dated(key.day)} is over {MAX_DAYS} days from the window of config.csv. "
                    "Correct one of the two; dates are dd/mm/yy."
                )
            if key in flights:
                raise row.repeats(named(key), "number")
            flights[key] = patterns[key.number].on(key, row.take("aircraft", aircraft))
    return flights


def read_itineraries(folder: Folder, flights: Mapping[Key, Flight]) -> dict[int, Itinerary]:
    itineraries, passengers = {}, 0
    leg = Group(3, lambda row: _take_leg(row, flights))
    for row in folder.table("itineraries.csv", "id type price count number date cabin ..."):
        with folder.reading(row):
            itinerary = Itinerary(
                id=row.take("id", values.identifier),
                type=row.take("type", values.trip_type),
                price=row.take("price", values.amount),
                passengers=row.take("count", values.positive_count),
                legs=_take_legs(row, leg),
            )
            if itinerary.id in itineraries:
                raise row.repeats(f"itinerary {itinerary.id}", "id")
            itineraries[itinerary.id] = itinerary
            passengers += itinerary.passengers
            if passengers > MAX_PASSENGERS >= passengers - itinerary.passengers:
                problem = f"there are over {MAX_PASSENGERS} passengers in all. Check the counts."
                raise row.error(problem, "count")
    return itineraries


def take_flight(row: Row, flights: Mapping[Key, Flight]) -> Flight:
    """The planned flight that a number and a date name."""
    key = Key(row.take("number", values.flight_number), row.take("date", values.day))
    if key not in flights:
        problem = f"{named(key)} is not in rotations.csv. Add it, or correct the number or date."
        raise row.error(problem, "number", ("flight", str(key.number)))
    return flights[key]


def _take_pattern(row: Row, airport: Parser[str], routes: Container[tuple[str, str]]) -> Pattern:
    origin, destination = row.take("origin", airport), row.take("destination", airport)
    if origin == destination:
        raise row.error(f"the flight leads from {origin} to itself. Correct an airport.")
    if (origin, destination) not in routes:
        problem = f"dist.csv has no route from {origin} to {destination}. Add it there."
        raise row.error(problem, missing=(origin, destination))
    departure = row.take("departure", values.time)
    if departure >= DAY:
        raise row.error("a flight leaves on its own date. Remove the +, and date it a day later.")
    arrival = row.take("arrival", values.time)
    if arrival <= departure:
        raise row.error(
            "the flight does not arrive after it leaves. "
            "If it lands on the next day, add +1 to the time."
        )
    return Pattern(origin, destination, departure, arrival, row.take("previous", values.identifier))


def _take_leg(row: Row, flights: Mapping[Key, Flight]) -> tuple[Flight, Leg]:
    flight = take_flight(row, flights)
    return flight, Leg(flight.key, row.take("cabin", values.cabin))


def _take_legs(row: Row, group: Group[tuple[Flight, Leg]]) -> tuple[Leg, ...]:
    before, leg = row.take_group(group)
    legs = [leg]
    while row.has_more():
        flight, leg = row.take_group(group)
        if flight.origin != before.destination or flight.departure < before.arrival:
            raise row.error(
                f"{named(flight.key)} leaves {flight.origin} at {moment(flight.departure)}, but "
                f"the leg before reaches {before.destination} at {moment(before.arrival)}. "
                "List legs that connect, in the order of travel.",
                "number",
            )
        legs.append(leg)
        before = flight
    return tuple(legs)
