"""What the contest's workbook holds, and the times that only its evaluator knew.

A time is in local minutes. Day `d` is `date.fromordinal(d)`, and begins at minute `d * DAY`.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

HOUR, DAY = 60, 24 * 60
LANDING, TAKE_OFF = "landing", "take-off"


def _in_may(day: int, hour: int) -> int:
    return date(2017, 5, day).toordinal() * DAY + hour * HOUR


WINDOW = _in_may(6, 6), _in_may(9, 0)
"""The planned departures of the flights that may change. Both ends are included."""
RATIONED = (_in_may(6, 15), _in_may(6, 16)), (_in_may(7, 17), _in_may(7, 19))
"""When the typhoon's airports count their movements in slices. Both ends are included."""
SHORT_NOTICE = _in_may(6, 16)
"""A swap costs more for a flight that is planned to leave by this time."""


class Flight(NamedTuple):
    id: str
    day: int
    is_domestic: bool
    number: str
    origin: str
    destination: str
    departure: int
    arrival: int
    aircraft: str
    type: str
    passengers: int
    """Its passengers, with those who transfer but not the through passengers."""
    through_passengers: int
    seats: int
    weight: float

    @property
    def is_in_window(self) -> bool:
        return WINDOW[0] <= self.departure <= WINDOW[1]


class Closure(NamedTuple):
    """An airport is closed between two times of each day from `first_day` to before `end_day`."""

    airport: str
    closes: int
    opens: int
    first_day: int
    end_day: int

    def covers(self, time: int) -> bool:
        day, minute = divmod(time, DAY)
        return self.first_day <= day < self.end_day and self.closes < minute < self.opens


class TyphoonBan(NamedTuple):
    airport: str
    movement: str
    """LANDING or TAKE_OFF."""
    start: int
    end: int


class Parking(NamedTuple):
    """So many aircraft may stand at an airport for the whole of a period."""

    airport: str
    start: int
    end: int
    stands: int


class Transfer(NamedTuple):
    inbound: str
    outbound: str
    least_minutes: int
    passengers: int


@dataclass(frozen=True)
class Contest:
    """The contest's instance, as its workbook has it."""

    flights: Mapping[str, Flight]
    is_domestic: Mapping[str, bool]
    """Whether each airport is domestic."""
    route_bans: Collection[tuple[str, str, str]]
    """The bans, each an aircraft, an origin and a destination."""
    closures: Sequence[Closure]
    typhoon_bans: Sequence[TyphoonBan]
    parking: Sequence[Parking]
    flying_minutes: Mapping[tuple[str, str, str], int]
    """By type, origin and destination."""
    transfers: Sequence[Transfer]

    @cached_property
    def rotations(self) -> Mapping[str, Sequence[Flight]]:
        """Each aircraft's planned flights, in order. The first has its type, seats and airport."""
        rotations = defaultdict(list)
        for flight in sorted(self.flights.values(), key=lambda flight: flight.departure):
            rotations[flight.aircraft].append(flight)
        return dict(rotations)

    @cached_property
    def planned_turns(self) -> Mapping[tuple[str, str], int]:
        """The minutes on the ground between each two flights that are planned in a row."""
        return {
            (before.id, after.id): after.departure - before.arrival
            for rotation in self.rotations.values()
            for before, after in pairwise(rotation)
        }

    @cached_property
    def second_legs(self) -> Mapping[str, Flight]:
        """The second leg of each through pair, by its first leg."""
        pairs = ((self.flights[one], self.flights[other]) for one, other in self.planned_turns)
        return {a.id: b for a, b in pairs if (a.day, a.number) == (b.day, b.number)}

    @cached_property
    def partners(self) -> Mapping[str, str]:
        """The other leg, for both legs of each through pair."""
        onward = {first: second.id for first, second in self.second_legs.items()}
        return onward | {second: first for first, second in onward.items()}

    def type_of(self, aircraft: str) -> str:
        return self.rotations[aircraft][0].type

    def seats_of(self, aircraft: str) -> int:
        return self.rotations[aircraft][0].seats

    def is_banned(self, airport: str, movement: str, time: int) -> bool:
        """Whether the typhoon forbids a landing or a take-off."""
        return any(
            ban.airport == airport and ban.movement == movement and ban.start < time < ban.end
            for ban in self.typhoon_bans
        )


def stamp(time: int) -> str:
    """A time as a plan has it: `2017/05/06 14:05`."""
    day, minutes = divmod(time, DAY)
    return f"{date.fromordinal(day):%Y/%m/%d} {minutes // HOUR:02}:{minutes % HOUR:02}"
