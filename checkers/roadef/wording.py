"""Dates, times and flights in messages, written as in the files."""

from collections.abc import Iterable
from datetime import date
from functools import cache, lru_cache

from checkers.roadef.problem import DAY, Key, Leg, booking_of


class Wording:
    """That of ROADEF files. An airline's own schedule has its own."""

    party = "itinerary"
    bookings_file = "itineraries.csv"
    aircraft_file, routes_file = "aircraft.csv", "dist.csv"
    plan_flights_file, plan_bookings_file = "sol_rotations.csv", "sol_itineraries.csv"

    def flight(self, key: Key) -> str:
        return f"flight {self.number(key)} of {self.date(key)}"

    def number(self, key: Key) -> str:
        return str(key.number)

    def date(self, key: Key) -> str:
        return dated(key.day)

    def label(self, key: Key) -> str:
        """Enough to tell the flight from all others."""
        return f"{key.number} {dated(key.day)}"

    def booking(self, itinerary: int) -> str:
        return str(booking_of(itinerary))

    def cabin(self, letter: str) -> str:
        return letter

    def legs(self, legs: Iterable[Leg]) -> str:
        return " + ".join([f"{self.label(key)} {self.cabin(cabin)}" for key, cabin in legs])

    def moment(self, time: int, airport: str | None = None) -> str:
        return moment(time)

    def clock(self, time: int, day: int, airport: str) -> str:
        """A time for a reader who has this day in mind."""
        return clock(time - day * DAY)


@cache
def dated(day: int) -> str:
    return f"{date.fromordinal(day):%d/%m/%y}"


def clock(minutes: int) -> str:
    """From some midnight: 1,500 minutes are `01:00+1`."""
    days, written = minutes // DAY, f"{minutes // 60 % 24:02}:{minutes % 60:02}"
    return f"{written}+{days}" if days else written


@lru_cache(maxsize=1 << 16)
def moment(time: int) -> str:
    return f"{dated(time // DAY)} {clock(time % DAY)}"


def named(key: Key) -> str:
    return Wording().flight(key)


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}" if count == 1 else f"{count} {thing}s"
