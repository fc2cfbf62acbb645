"""Flights, dates and times as the ROADEF files write them."""

from collections.abc import Iterable
from datetime import UTC, date

from checkers.roadef.wording import clock, dated, moment
from domains.air.problem.entities import DAY, Flight, Key, Leg
from domains.air.problem.names import Directory, FlightName, Names
from domains.air.problem.zones import Zones


class RoadefNames(Names):
    """The names of a ROADEF instance: its numbers, with its one zone taken for UTC."""

    party = "itinerary"
    plan_files = "sol_rotations.csv", "sol_itineraries.csv"

    @classmethod
    def of(cls, flights: Iterable[Flight]) -> "RoadefNames":
        return cls(Directory(flight_names(flights)), {}, Zones(UTC))

    def number(self, key: Key) -> str:
        return str(key.number)

    def date(self, key: Key) -> str:
        return dated(key.day)

    def cabin(self, letter: str) -> str:
        return letter

    def moment(self, time: int, airport: str | None = None) -> str:
        return moment(time)

    def clock(self, time: int, day: int, airport: str) -> str:
        return clock(time - day * DAY)


def flight_names(flights: Iterable[Flight]) -> dict[Key, FlightName]:
    return {
        key: FlightName(str(key.number), date.fromordinal(key.day), origin)
        for key, origin, *_ in flights
    }


def key_text(key: Key) -> str:
    return f"{key.number} {dated(key.day)}"


def legs_text(legs: Iterable[Leg]) -> str:
    return " ".join([f"{key_text(key)} {cabin}" for key, cabin in legs])
