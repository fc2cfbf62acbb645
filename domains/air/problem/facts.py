"""What a situation can hold for an airline: incidents, pins and observations."""

from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from domains.air.problem.entities import Key


@dataclass(frozen=True)
class _Incident:
    is_extraordinary: bool = field(default=False, kw_only=True)
    """Whether it is beyond the airline's control, so that nobody is compensated for it."""


@dataclass(frozen=True)
class Delay(_Incident):
    """A flight leaves at least so long after its published time."""

    key: Key
    minutes: int
    is_exact: bool = False
    """Whether it leaves exactly so late, with its own aircraft."""
    allows_copy: bool = False
    """Whether an extra flight may take its route in the meantime."""


@dataclass(frozen=True)
class Cancellation(_Incident):
    """A flight is not flown."""

    key: Key
    allows_copy: bool = False
    """Whether an extra flight may take its route at once."""


@dataclass(frozen=True)
class Slot(_Incident):
    """A flight leaves within a window, both ends included, or not at all. None leaves one open."""

    key: Key
    earliest: int | None
    latest: int | None


@dataclass(frozen=True)
class Diversion(_Incident):
    """A flight has left, and lands at another airport with its passengers."""

    key: Key
    airport: str
    arrival: int | None
    """When it lands there. None if it takes as long as planned."""
    onward_minutes: int
    """The flying time from there to its destination, unless the schedule has that route."""


@dataclass(frozen=True)
class Outage(_Incident):
    """An aircraft does not fly in a period. A flight that has left goes on."""

    aircraft: str
    start: int
    end: int
    local_to: str | None = field(default=None, compare=False)
    """The airport on whose clock its times were read, if they had no zone."""


SICK, LATE, OUT_OF_HOURS = "sick", "late", "out of hours"


@dataclass(frozen=True)
class Absence(_Incident):
    """A crew neither reports nor is on a flight in a period. A flight that has left goes on."""

    crew: str
    reason: str
    """SICK, LATE or OUT_OF_HOURS."""
    start: int
    end: int
    minutes: int | None = field(default=None, compare=False)
    """The minutes by which a late crew misses the time when it was due. No rule needs them."""
    local_to: str | None = field(default=None, compare=False)
    """Where the crew is, if its times follow from the situation or were read on that clock."""


@dataclass(frozen=True)
class Deferral(_Incident):
    """The airline's engineers have put a maintenance off, so no plan makes room for it."""

    aircraft: str
    slot: int
    """The place of the maintenance among the aircraft's, from 0."""


class Share(NamedTuple):
    """A limit as a part of the usual one, or where there is none, of the published movements."""

    percent: int

    def of(self, whole: float) -> int:
        """The nearest whole number; a half is rounded down."""
        return ceil(round(whole * self.percent / 100 - 0.5, 6))


@dataclass(frozen=True)
class CapacityCut(_Incident):
    """An airport has other limits from `start` to `end`. None leaves one as it is."""

    airport: str
    start: int
    end: int
    departures: int | Share | None = None
    arrivals: int | Share | None = None
    movements: int | Share | None = None
    minutes: int = 60
    """The length of the periods in which those three are counted, from the start."""
    stands: int | None = None
    """No flight lands while so many aircraft are on the ground."""
    whole_stays: int | None = None
    """How many aircraft may be on the ground for all of the time."""

    @property
    def bars_arrivals(self) -> bool:
        return not {0, Share(0)}.isdisjoint((self.arrivals, self.movements))


@dataclass(frozen=True)
class Pin:
    """What a controller has decided about a flight. None leaves a choice free."""

    text: str
    """The flag, as it was written."""
    key: Key
    is_flown: bool = True
    departure: int | None = None
    aircraft: str | None = None
    feeder: Key | None = None
    """A flight that is flown too, and for whose passengers this one waits."""
    crew: str | None = None
    """A crew that operates the flight."""


@dataclass(frozen=True)
class Observation:
    """When a flight really left or landed."""

    key: Key
    time: int
    is_arrival: bool = False
    aircraft: str | None = None
    """The one that flew it, if that is reported."""


Incident = Delay | Cancellation | Slot | Diversion | Outage | Absence | Deferral | CapacityCut
Fact = Incident | Pin | Observation
