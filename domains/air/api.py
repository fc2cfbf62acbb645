"""What Python programs get from `domains.air`: a class for each flag, and US on-time data."""

import datetime
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta
from typing import Literal

from domains.air.formats.bts.importing import import_bts
from recovery.situation.incidents import FlagWriter, Incident
from recovery.text.values import Time

__all__ = [
    "Actual",
    "Cancel",
    "Capacity",
    "Defer",
    "Delay",
    "Divert",
    "Flight",
    "Ground",
    "LateCrew",
    "OutOfHours",
    "PinAircraft",
    "PinCancelled",
    "PinCrew",
    "PinFlown",
    "PinTime",
    "Protect",
    "Sick",
    "Slot",
    "import_bts",
]

Limit = int | str
"""A number of flights, or a share of the usual ones such as "50%"."""


@dataclass(frozen=True)
class Flight:
    """Names a flight whose number is not enough. `date` is that of its planned departure."""

    number: str
    date: datetime.date | None = None
    origin: str | None = None


class _Air(Incident):
    domain = "air"


@dataclass(frozen=True, kw_only=True)
class _Disruption(_Air):
    extraordinary: bool = False
    """Whether its cause is beyond the airline's control, so that no compensation is due."""

    def _text(self, write: FlagWriter, *parts: str, **keys: object) -> str:
        return write.joined(write.joined(*parts, **keys), "extraordinary" * self.extraordinary)


@dataclass(frozen=True)
class Delay(_Disruption):
    """A flight leaves late."""

    flag = "delay"
    flight: str | Flight
    delay: timedelta

    def text(self, write: FlagWriter) -> str:
        return self._text(write, f"{_flight(write, self.flight)}={write.duration(self.delay)}")


@dataclass(frozen=True)
class Cancel(_Disruption):
    """A flight is cancelled."""

    flag = "cancel"
    flight: str | Flight

    def text(self, write: FlagWriter) -> str:
        return self._text(write, _flight(write, self.flight))


@dataclass(frozen=True)
class Slot(_Disruption):
    """A flight leaves from `start` to `end`, or not at all."""

    flag = "slot"
    flight: str | Flight
    start: Time | None = None
    end: Time | None = None

    def text(self, write: FlagWriter) -> str:
        period = _period(write, self.start, self.end)
        return self._text(write, f"{_flight(write, self.flight)}={period}")


@dataclass(frozen=True)
class Divert(_Disruption):
    """A flight lands elsewhere. `onward` is the flying time from there to its destination."""

    flag = "divert"
    flight: str | Flight
    airport: str
    arrival: Time | None = None
    _: KW_ONLY
    onward: timedelta | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_flight(write, self.flight)}={write.name(self.airport)}"
        return self._text(write, head, write.time(self.arrival), onward=write.duration(self.onward))


@dataclass(frozen=True)
class Ground(_Disruption):
    """An aircraft is out of service."""

    flag = "ground"
    aircraft: str
    start: Time | None = None
    end: Time | None = None

    def text(self, write: FlagWriter) -> str:
        return self._text(write, write.name(self.aircraft), _period(write, self.start, self.end))


@dataclass(frozen=True)
class Defer(_Disruption):
    """A maintenance is put off. Of several, name one by its `start`, or by its number from 1."""

    flag = "defer"
    aircraft: str
    start: Time | None = None
    _: KW_ONLY
    maintenance: int | None = None

    def text(self, write: FlagWriter) -> str:
        parts = write.name(self.aircraft), write.time(self.start)
        return self._text(write, *parts, maintenance=self.maintenance)


@dataclass(frozen=True)
class Capacity(_Disruption):
    """An airport is closed, or has lower limits. They count `per` hour, or another period."""

    flag = "capacity"
    airport: str
    start: Time | None = None
    end: Time | None = None
    _: KW_ONLY
    closed: bool = False
    departures: Limit | None = None
    arrivals: Limit | None = None
    movements: Limit | None = None
    per: timedelta | None = None
    stands: int | None = None

    def text(self, write: FlagWriter) -> str:
        return self._text(
            write,
            write.name(self.airport),
            _period(write, self.start, self.end),
            "closed" * self.closed,
            departures=self.departures,
            arrivals=self.arrivals,
            movements=self.movements,
            per=write.duration(self.per),
            stands=self.stands,
        )


@dataclass(frozen=True)
class Sick(_Disruption):
    """A crew is sick: from the present on, or in a period."""

    flag = "sick"
    crew: str
    start: Time | None = None
    end: Time | None = None

    def text(self, write: FlagWriter) -> str:
        return self._text(write, write.name(self.crew), _period(write, self.start, self.end))


@dataclass(frozen=True)
class LateCrew(_Disruption):
    """A crew is late for its report or its next flight: by a `delay`, or `until` a time."""

    flag = "late-crew"
    crew: str
    delay: timedelta | None = None
    _: KW_ONLY
    until: Time | None = None

    def text(self, write: FlagWriter) -> str:
        if (self.delay is None) == (self.until is None):
            raise ValueError('it needs either "delay" or "until". Give one.')
        lateness = write.duration(self.delay) or write.time(self.until)
        return self._text(write, f"{write.name(self.crew)}={lateness}")


@dataclass(frozen=True)
class OutOfHours(_Disruption):
    """A crew cannot go on until it has rested."""

    flag = "out-of-hours"
    crew: str
    start: Time | None = None
    end: Time | None = None

    def text(self, write: FlagWriter) -> str:
        return self._text(write, write.name(self.crew), _period(write, self.start, self.end))


@dataclass(frozen=True)
class Actual(_Air):
    """When a flight really left, or landed; and with which aircraft, if not the planned one."""

    flag = "actual"
    flight: str | Flight
    time: Time
    _: KW_ONLY
    event: Literal["departure", "arrival"] | None = None
    aircraft: str | None = None

    def text(self, write: FlagWriter) -> str:
        head = f"{_flight(write, self.flight)}={write.time(self.time)}"
        aircraft = self.aircraft and write.name(self.aircraft)
        return write.joined(head, event=self.event, aircraft=aircraft)


@dataclass(frozen=True)
class PinTime(_Air):
    """A flight leaves at this time."""

    flag = "pin"
    flight: str | Flight
    time: Time

    def text(self, write: FlagWriter) -> str:
        return f"{_flight(write, self.flight)}={write.time(self.time)}"


@dataclass(frozen=True)
class PinAircraft(_Air):
    """A flight is flown by this aircraft."""

    flag = "pin"
    flight: str | Flight
    aircraft: str

    def text(self, write: FlagWriter) -> str:
        return write.joined(_flight(write, self.flight), aircraft=write.name(self.aircraft))


@dataclass(frozen=True)
class PinCrew(_Air):
    """A flight is operated by this crew."""

    flag = "pin"
    flight: str | Flight
    crew: str

    def text(self, write: FlagWriter) -> str:
        return write.joined(_flight(write, self.flight), crew=write.name(self.crew))


@dataclass(frozen=True)
class PinCancelled(_Air):
    """The controller cancels a flight, and the plan pays for it."""

    flag = "pin"
    flight: str | Flight

    def text(self, write: FlagWriter) -> str:
        return write.joined(_flight(write, self.flight), "cancelled")


@dataclass(frozen=True)
class PinFlown(_Air):
    """A flight is not cancelled."""

    flag = "pin"
    flight: str | Flight

    def text(self, write: FlagWriter) -> str:
        return write.joined(_flight(write, self.flight), "flown")


@dataclass(frozen=True)
class Protect(_Air):
    """The `onward` flight waits for the passengers of the `feeder`."""

    flag = "protect"
    feeder: str | Flight
    onward: str | Flight

    def text(self, write: FlagWriter) -> str:
        return f"{_flight(write, self.feeder)}>{_flight(write, self.onward)}"


def _flight(write: FlagWriter, flight: str | Flight) -> str:
    """No flight has @ in its number, so a text may name one as the plan's tables do."""
    if not isinstance(flight, Flight):
        return write.name(flight, but="@")
    day, origin = f"{flight.date:%Y-%m-%d}" if flight.date else None, flight.origin
    return "@".join(filter(None, [write.name(flight.number), day, origin and write.name(origin)]))


def _period(write: FlagWriter, start: Time | None, end: Time | None) -> str:
    first, last = write.time(start), write.time(end)
    if first and last and len({getattr(own, "tzinfo", None) is None for own in (start, end)}) > 1:
        raise ValueError("only one of its times has a zone. Give both one, or neither.")
    return f"{first}..{last}" if first or last else ""
