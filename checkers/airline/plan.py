"""What a plan says. It leaves out what makes no sense, so that one fault is reported only once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from checkers.airline.crewing import Assignment
from checkers.airline.reading import read_flight
from checkers.airline.schedule import PARTNER, Booking, Flight, Leg, Row, Schedule, vehicle_of
from checkers.airline.times import minutes_of


class Party(NamedTuple):
    """Passengers of one booking who travel together."""

    booking: str
    passengers: int
    legs: tuple[Leg, ...]
    is_lost: bool
    line: int


class Visit(NamedTuple):
    """Where and when an aircraft has one of its maintenances, which `slot` counts from 0."""

    aircraft: str
    slot: int
    airport: str
    start: int


class Trip(NamedTuple):
    """A party of a known booking, whose every flight is flown."""

    party: Party
    booking: Booking
    booked: list[Flight]
    taken: list[Flight]

    @property
    def is_delivered(self) -> bool:
        return bool(self.taken) and self.taken[-1].destination == self.booked[-1].destination

    @property
    def delay(self) -> int:
        return max(0, self.taken[-1].arrival - self.booked[-1].arrival)


class Plan:
    """A plan's flights, visits, parties and rosters, indexed for the rules."""

    def __init__(self, schedule: Schedule, data: Row) -> None:
        self.flights_file, self.bookings_file = data["files"]
        self.listed = [_flight(schedule, row) for row in data["flights"]]
        self.ferries = {row["flight"] for row in data["flights"] if row["is_ferry"]}
        self.flights = {flight.id: flight for flight in reversed(self.listed)}
        self.flights = {flight.id: self.flights[flight.id] for flight in self.listed}
        """The plan's flights. Of two lines for one flight, the first."""
        self.flown = {name: flight for name, flight in self.flights.items() if flight.aircraft}
        self.rotations: dict[str, list[Flight]] = {name: [] for name in schedule.aircraft}
        for flight in sorted(self.flown.values(), key=lambda flight: flight.departure):
            self.rotations.get(flight.aircraft or "", []).append(flight)
        self.visits = [
            Visit(row["aircraft"], row["slot"], row["airport"], minutes_of(row["start"]))
            for row in data["visits"]
        ]
        self.parties = list(map(_party, data["bookings"]))
        self.trips = [
            trip for party in self.parties if (trip := _trip(schedule, self.flown, party))
        ]
        self.rosters: Mapping[str, Sequence[Assignment]] | None = None
        """Each crew's legs. None if the plan is silent on crews, who then fly as they were told."""
        if data["rosters"] is not None:
            self.rosters = {
                crew: [(row["flight"], row["is_deadhead"]) for row in rows]
                for crew, rows in data["rosters"].items()
            }
        self.reportings = {
            crew: [_reporting(row) for row in rows] for crew, rows in data["reportings"].items()
        }
        """By crew: each duty that had begun, as its report and until when it was held."""


def _flight(schedule: Schedule, row: Row) -> Flight:
    name, aircraft = row["flight"], row["aircraft"]
    is_partners = aircraft == PARTNER and schedule.terms(name).ticket is not None
    return read_flight(name, row, vehicle_of(name) if is_partners else aircraft)


def _party(row: Row) -> Party:
    legs = tuple(zip(row["flights"], row["cabin"], strict=True))
    return Party(row["booking"], row["passengers"], legs, row["is_lost"], row["line"])


def _reporting(row: Row) -> tuple[int, int]:
    return minutes_of(row["report"]), minutes_of(row["held_until"]) if row["held_until"] else 0


def _trip(schedule: Schedule, flown: Mapping[str, Flight], party: Party) -> Trip | None:
    booking = schedule.bookings.get(party.booking)
    taken = [flown[name] for name, _ in party.legs if name in flown]
    if booking is None or len(taken) < len(party.legs):
        return None
    return Trip(party, booking, [schedule.flights[name] for name, _ in booking.legs], taken)
