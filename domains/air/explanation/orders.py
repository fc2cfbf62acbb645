"""An order, before it is set against the issued plan's; and the changes that orders follow from."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple, Self

from domains.air.problem.entities import Flight, Key
from recovery.plan.explanation import Pin
from recovery.plan.roots import CHOSEN, Lead

OPERATIONS_CONTROL, MAINTENANCE = "operations control", "maintenance"
CREW_CONTROL, STATIONS, PASSENGER_SERVICES = "crew control", "stations", "passenger services"
ACTORS = OPERATIONS_CONTROL, MAINTENANCE, CREW_CONTROL, STATIONS, PASSENGER_SERVICES
"""By rank: the flights are decided first, and passengers are booked on them last."""


@dataclass(frozen=True)
class Swap:
    """That a flight has another aircraft."""

    key: Key


@dataclass(frozen=True)
class Recrewing:
    """That a flight has other crews."""

    key: Key


@dataclass(frozen=True)
class AircraftDay:
    """All that has befallen an aircraft."""

    aircraft: str


@dataclass(frozen=True)
class CrewDay:
    """All that has befallen a crew."""

    crew: str


@dataclass(frozen=True)
class AirportHour:
    """All that is not as published at an airport, in one hour."""

    airport: str
    hour: int


class Order(NamedTuple):
    """The fields that an `Action` has too mean the same."""

    time: int
    who: Key | str
    """A flight, an aircraft, a crew or an airport."""
    airport: str
    """The one whose clock tells the time."""
    instruction: str
    decision: str = ""
    """The instruction in words that are alike in every round, if its own are not."""
    subject: Hashable = None
    pin: Pin | None = None
    lapses: bool = False
    sequels: tuple[Hashable, ...] = ()
    remark: str = CHOSEN
    leads: tuple[Lead, ...] = ()
    needs: tuple[Key, ...] = ()
    """The flights that it puts passengers or a crew on."""
    makes: Key | None = None
    """The flight that would not be flown without it."""

    @classmethod
    def of(cls, time: int, flight: Flight, instruction: str, subject: Hashable = None) -> Self:
        return cls(time, flight.key, flight.origin, instruction, subject=subject)

    def because(self, remark: str, *leads: Lead) -> Self:
        return self._replace(remark=remark or CHOSEN, leads=leads)
