"""What an airline calls its flights and bookings, which a `Problem` only numbers."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from typing import ClassVar, NamedTuple, Self

from domains.air.problem.entities import Key, Leg
from domains.air.problem.spelling import CABIN_NAMES, LEG_SEPARATOR, UnknownNameError, folded
from domains.air.problem.zones import Zones, iso
from recovery.text import cells
from recovery.text.values import unquoted
from recovery.text.words import shown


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
        name, *details = (unquoted(part.strip(), self._names) for part in text.split("@"))
        if not self.matches(name):
            raise UnknownNameError("flight", name, self._names)
        origin = None
        for detail in details:
            if detail[:1].isdigit() and not self.matches(name, None, detail):
                day = cells.date(detail)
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
class Names:
    """How flights, bookings and times are written for people. A format may have its own ways."""

    directory: Directory
    bookings: Mapping[int, str]
    """Those that are not called by their number."""
    zones: Zones

    party: ClassVar[str] = "booking"
    plan_files: ClassVar[tuple[str, str]] = "plan_flights.csv", "plan_bookings.csv"

    def with_flights(self, created: Mapping[Key, FlightName]) -> Self:
        if not created:
            return self
        return replace(self, directory=Directory({**self.directory.flights, **created}))

    def flight(self, key: Key) -> str:
        return f"flight {self.number(key)} of {self.date(key)}"

    def number(self, key: Key) -> str:
        return self.directory.flights[key].name

    def date(self, key: Key) -> str:
        return str(self.directory.flights[key].day)

    def label(self, key: Key) -> str:
        """The flight's one name: it tells it from all others, and a flag takes it."""
        return self.directory.label(key)

    def in_sentence(self, key: Key) -> str:
        """The `label`, where a bare number would read as a count."""
        label = self.label(key)
        return f"flight {label}" if label.partition("@")[0].isdigit() else label

    def booking(self, itinerary: int) -> str:
        return self.bookings.get(itinerary) or str(itinerary)

    def cabin(self, letter: str) -> str:
        return CABIN_NAMES[letter]

    def legs(self, legs: Iterable[Leg]) -> str:
        return " + ".join([f"{self.label(key)} {self.cabin(cabin)}" for key, cabin in legs])

    def stamp(self, time: int, airport: str | None = None) -> str:
        """A time with its date and its offset, as a flag takes it."""
        return iso(time, self.zones.shown_in(airport))

    def moment(self, time: int, airport: str | None = None) -> str:
        """A time with its date, in a table."""
        return self.stamp(time, airport)

    def clock(self, time: int, day: int, airport: str) -> str:
        """A time for a reader who has this day in mind."""
        return self.moment(time, airport).removeprefix(f"{date.fromordinal(day)}T")
