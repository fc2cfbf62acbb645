"""What the two files of a solution say. Whether it makes sense is for the rules to judge."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from checkers.roadef import values
from checkers.roadef.folder import Folder, Group, Row, Source
from checkers.roadef.problem import DAY, Flight, Key, Leg
from recovery.text.bulk import rare_collections
from recovery.text.words import shown

SOLUTION_FILES = ("sol_rotations.csv", "sol_itineraries.csv")
CANCELLED = "cancelled"

_FLIGHT = "number origin destination departure arrival previous date aircraft"
_LINE = f"id type price count number date cabin ... [{CANCELLED}]"
_integer = values.whole(-(10**12), 10**12)


class Line(NamedTuple):
    """Passengers of one itinerary who travel together."""

    id: int
    type: str
    price: float
    passengers: int
    legs: tuple[Leg, ...]
    marked_cancelled: bool
    """The word follows the legs, if there are any."""
    goes_on_after_mark: bool
    place: int
    """Its line number in the file."""


@dataclass(frozen=True)
class Solution:
    """A solution's flights and itineraries, in the order of its files."""

    flights: Sequence[Flight]
    lines: Sequence[Line]
    notes: Sequence[str] = ()


@rare_collections()
def read_solution(source: Source) -> Solution:
    folder = Folder(source, SOLUTION_FILES)
    flights = [_take_flight(row) for row in folder.rows("sol_rotations.csv", _FLIGHT)]
    leg = Group(3, _take_leg)
    lines = [_take_line(row, leg) for row in folder.rows("sol_itineraries.csv", _LINE)]
    return Solution(flights, lines, tuple(folder.notes))


def _take_flight(row: Row) -> Flight:
    number = row.take("number", _integer)
    origin, destination = row.take("origin", str), row.take("destination", str)
    departure, arrival = row.take("departure", values.time), row.take("arrival", values.time)
    previous, day = row.take("previous", _integer), row.take("date", values.day)
    aircraft = row.take("aircraft", str)
    return Flight(
        Key(number, day),
        origin,
        destination,
        day * DAY + departure,
        day * DAY + arrival,
        previous,
        None if aircraft == CANCELLED else aircraft,
    )


def _take_line(row: Row, leg: Group[Leg]) -> Line:
    itinerary, trip_type = row.take("id", _integer), row.take("type", str)
    price, passengers = row.take("price", values.amount), row.take("count", _integer)
    legs, marked = [], False
    while row.has_more() and not (marked := row.skip(CANCELLED)):
        legs.append(row.take_group(leg))
    goes_on = row.has_more()
    while row.has_more():
        row.take("rest", str)
    return Line(itinerary, trip_type, price, passengers, tuple(legs), marked, goes_on, row.line)


def _take_leg(row: Row) -> Leg:
    key = Key(row.take("number", _leg_number), row.take("date", values.day))
    return Leg(key, row.take("cabin", values.cabin))


def _leg_number(word: str) -> int:
    try:
        return _integer(word)
    except ValueError:
        raise ValueError(
            f'{shown(word)} is not allowed here. Write a flight number, or "{CANCELLED}".'
        ) from None
