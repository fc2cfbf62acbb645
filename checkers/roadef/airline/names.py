"""What an airline calls its flights and bookings, which a `Problem` only numbers."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date
from itertools import product
from typing import NamedTuple

from checkers.roadef.airline import times
from checkers.roadef.airline.fields import CABIN_NAMES, LEG_SEPARATOR, UnknownNameError, folded
from checkers.roadef.problem import Key, Problem, booking_of
from checkers.roadef.wording import Wording
from recovery.text.clock import shown


class FlightName(NamedTuple):
    """The legs of a multi-leg flight may share a name and a date."""

    name: str
    day: date
    origin: str


class Directory:
    """Finds a flight by `AF1234`, with `@2025-03-10` and `@CDG` where the name is not enough."""

    def __init__(self, flights: Mapping[Key, FlightName]) -> None:
        self.flights = flights
        self._index: dict[tuple[str, date | None, str | None], list[Key]] = defaultdict(list)
        for key, (name, day, origin) in flights.items():
            for some_day, some_origin in product((None, day), (None, folded(origin))):
                self._index[folded(name), some_day, some_origin].append(key)
        self._names = dict.fromkeys(flight.name for flight in flights.values())
        self._labels: dict[Key, str] = {}
        self._found: dict[tuple[str, date | None], Key] = {}

    def matches(self, name: str, day: date | None = None, origin: str | None = None) -> list[Key]:
        return self._index.get((folded(name), day, origin and folded(origin)), [])

    def label(self, key: Key) -> str:
        """The shortest text that finds it."""
        if key not in self._labels:
            name, day, origin = self.flights[key]
            on_day = len(self.matches(name, day))
            dated = f"@{day}" * (on_day < len(self.matches(name)))
            self._labels[key] = name + dated + f"@{origin}" * (on_day > 1)
        return self._labels[key]

    def find(self, text: str, day: date | None = None) -> Key:
        """`day` holds unless the text has its own."""
        if (text, day) not in self._found:
            self._found[text, day] = self._search(text, day)
        return self._found[text, day]

    def find_legs(self, text: str, day: date | None = None) -> list[Key]:
        """`day` is that of the first leg, and of a later one whose name is not enough."""
        first, *later = [label for piece in LEG_SEPARATOR.split(text) for label in self._in(piece)]
        days = [day if len(self.matches(label.partition("@")[0])) > 1 else None for label in later]
        return [self.find(first, day), *map(self.find, later, days)]

    def _in(self, piece: str) -> Sequence[str]:
        """Blanks part two flights, unless they are within a name: `AF 1234`."""
        words = piece.split()
        is_list = len(words) > 1 and all(self.matches(word.partition("@")[0]) for word in words)
        if is_list and self.matches(piece):
            raise ValueError(f"{shown(piece)} could be one flight or several. Put + between legs.")
        return words if is_list else [piece.strip()]

    def _search(self, text: str, day: date | None) -> Key:
        name, *details = map(str.strip, text.split("@"))
        if not self.matches(name):
            raise UnknownNameError("flight", name, self._names)
        origin = None
        for detail in details:
            if detail[:1].isdigit() and not self.matches(name, None, detail):
                day = times.day(detail)
            else:
                origin = detail
        found = self.matches(name, day, origin)
        if len(found) > 1:
            choices = " or ".join(f'"{self.label(key)}"' for key in found[:2])
            raise ValueError(
                f"{shown(text)} fits {len(found)} flights. Say which, as in {choices}."
            )
        if not found:
            raise _NoSuchFlightError(name, day, origin, self.flights[self.matches(name)[0]])
        return found[0]


class _NoSuchFlightError(UnknownNameError):
    """The name is known, but not on that date or at that airport."""

    def __init__(self, name: str, day: date | None, origin: str | None, other: FlightName) -> None:
        super().__init__("flight", name, ())
        asked = f"{name} does not leave" + f" {origin}" * bool(origin) + f" on {day}" * bool(day)
        self._text = f"{asked}. Name one that does, such as {'@'.join(map(str, other))}."

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True)
class Names(Wording):
    directory: Directory
    bookings: Mapping[int, str]
    zones: times.Zones

    party = "booking"
    bookings_file = "the schedule"
    aircraft_file, routes_file = "the aircraft table", "the schedule"
    plan_flights_file, plan_bookings_file = "plan_flights.csv", "plan_bookings.csv"

    @classmethod
    def of_roadef(cls, problem: Problem) -> "Names":
        """Its numbers serve as names, and its one zone is taken for UTC."""
        flights = {
            key: FlightName(str(key.number), date.fromordinal(key.day), flight.origin)
            for key, flight in problem.flights.items()
        }
        return cls(Directory(flights), {n: str(n) for n in problem.itineraries}, times.Zones(UTC))

    def number(self, key: Key) -> str:
        flights = self.directory.flights
        namesakes = (flights[other] for other in flights if other.number == key.number)
        return (flights.get(key) or next(namesakes)).name

    def date(self, key: Key) -> str:
        return str(self.directory.flights[key].day)

    def label(self, key: Key) -> str:
        return self.directory.label(key)

    def booking(self, itinerary: int) -> str:
        return self.bookings[booking_of(itinerary)]

    def cabin(self, letter: str) -> str:
        return CABIN_NAMES[letter]

    def moment(self, time: int, airport: str | None = None) -> str:
        return times.iso(time, self.zones.shown_in(airport))

    def clock(self, time: int, day: int, airport: str) -> str:
        return self.moment(time, airport).removeprefix(f"{date.fromordinal(day)}T")


class Schedule(NamedTuple):
    problem: Problem
    names: Names
