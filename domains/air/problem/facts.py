"""What a situation can hold for an airline: incidents, pins and observations."""

from dataclasses import dataclass

from domains.air.problem.entities import Key


@dataclass(frozen=True)
class Delay:
    """A flight leaves at least so long after its published time."""

    key: Key
    minutes: int
    is_exact: bool = False
    """Whether it leaves exactly so late, with its own aircraft."""
    allows_copy: bool = False
    """Whether an extra flight may take its route in the meantime."""


@dataclass(frozen=True)
class Cancellation:
    key: Key
    allows_copy: bool = False
    """Whether an extra flight may take its route at once."""


@dataclass(frozen=True)
class Outage:
    """An aircraft does not fly in a period. A flight that has left goes on."""

    aircraft: str
    start: int
    end: int


@dataclass(frozen=True)
class CapacityCut:
    """An airport has other hourly limits for a period. None leaves one as it is."""

    airport: str
    start: int
    end: int
    departures: int | None
    arrivals: int | None

    @property
    def hours(self) -> range:
        """Each is a time divided by 60. An hour that has begun before the period is left out."""
        return range(-(-self.start // 60), -(-self.end // 60))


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


@dataclass(frozen=True)
class Observation:
    """When a flight really left or landed."""

    key: Key
    time: int
    is_arrival: bool = False
    aircraft: str | None = None
    """The one that flew it, if that is reported."""


Incident = Delay | Cancellation | Outage | CapacityCut
Fact = Incident | Pin | Observation
