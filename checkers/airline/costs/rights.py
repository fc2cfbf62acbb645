"""What a booking's passengers are owed, by the airline's table of rights or by the challenge's.

A trip's distance is from its origin to its destination, or on a round trip to its farthest stop.
Where a position is unknown, it is 12.5 km for each minute of a flight beyond the first 30. A trip
is within the EU if all its airports are, the outermost regions included.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import atan2, cos, hypot, inf, radians, sin

from checkers.airline.schedule import Flight, Row, Schedule
from checkers.airline.situation import Situation
from checkers.airline.times import DAY, minutes_of

CHALLENGE = ((120, 250, 120), (270, 400, 180), (inf, 600, 240))
"""For a trip of under so many minutes in the air: its compensation, and the delay for a meal."""
MEAL, HOTEL, HOTEL_AFTER = 15, 60, 300
EARTH_RADIUS_KM, KM_A_MINUTE, TAXI_MINUTES = 6371, 12.5, 30


class ChallengeRights:
    """The challenge's rights: they go by the booked flying time, and do not compensate a delay."""

    def if_lost(self, booked: Sequence[Flight]) -> float:
        return self._band(booked)[1]

    def if_late(
        self, booked: Sequence[Flight], delay: int, *, is_rerouted: bool
    ) -> Iterator[tuple[str, float]]:
        del is_rerouted
        yield "legal_delay", MEAL * (delay > self._band(booked)[2]) + HOTEL * (delay > HOTEL_AFTER)

    def _band(self, booked: Sequence[Flight]) -> tuple[float, int, int]:
        minutes = sum(flight.minutes for flight in booked)
        return next(band for band in CHALLENGE if minutes < band[0])


class TableRights:
    """An airline's own rights. Of the rows of one right that apply, the greatest amount is paid."""

    def __init__(self, day: Situation, rows: Sequence[Row]) -> None:
        self._day, self._rows = day, rows

    def if_lost(self, booked: Sequence[Flight]) -> float:
        return _greatest(self._covering(booked), "compensation")

    def if_late(
        self, booked: Sequence[Flight], delay: int, *, is_rerouted: bool
    ) -> Iterator[tuple[str, float]]:
        due = [
            row
            for row in self._covering(booked)
            if delay >= row["delay_minutes"] and row.get("rerouted", is_rerouted) == is_rerouted
        ]
        yield "compensation", _greatest(due, "compensation")
        yield "legal_delay", _greatest(due, "care") + _greatest(due, "hotel")

    def _covering(self, booked: Sequence[Flight]) -> list[Row]:
        schedule = self._day.schedule
        kilometres = _kilometres(schedule, booked)
        in_eu = [schedule.airport(code).is_in_eu for flight in booked for code in flight.route]
        trip = {"within_eu": all(in_eu), "touches_eu": any(in_eu)}
        is_exempt = any(flight.id in self._exempt for flight in booked)
        return [
            row
            for row in self._rows
            if (row.get("over_km") or -1) < kilometres <= row.get("up_to_km", inf)
            and all(row.get(column, holds) == holds for column, holds in trip.items())
            and not (is_exempt and row["right"] == "compensation")
        ]

    @cached_property
    def _exempt(self) -> set[str]:
        """A flight is exempt by the last incident on its aircraft, if extraordinary and recent."""
        kinds = "delay", "cancel", "slot", "divert", "ground", "capacity"
        incidents = [fact for kind in kinds for fact in self._day.facts[kind]]
        extraordinary = [own for own in incidents if own["is_extraordinary"]]
        own_faults = [own for own in incidents if own["kind"] != "capacity"]
        exempt = set()
        for rotation in self._day.schedule.rotations.values() if extraordinary else ():
            cause = None
            for flight in rotation:
                if any(_strikes(incident, flight) for incident in extraordinary):
                    cause = flight
                elif any(_strikes(incident, flight) for incident in own_faults):
                    cause = None
                if cause and flight.departure - cause.departure < DAY:
                    exempt.add(flight.id)
        return exempt


def _greatest(rows: Sequence[Row], right: str) -> float:
    amounts: list[float] = [row["amount"] for row in rows if row["right"] == right]
    return max(amounts, default=0)


def _strikes(incident: Row, flight: Flight) -> bool:
    """Whether an incident concerns a flight as it is published."""
    if "flight" in incident:
        return bool(incident["flight"] == flight.id)
    start, end = minutes_of(incident["start"]), minutes_of(incident["end"])
    if "aircraft" in incident:
        is_flying = flight.departure < end and flight.arrival > start
        return is_flying and incident["aircraft"] == flight.aircraft
    return bool(
        (incident["airport"] == flight.origin and start <= flight.departure < end)
        or (incident["airport"] == flight.destination and start <= flight.arrival < end)
    )


def _kilometres(schedule: Schedule, booked: Sequence[Flight]) -> float:
    """A trip's distance, or to a round trip's farthest stop. Failing positions, by flying time."""
    is_round_trip = booked[0].origin == booked[-1].destination
    home = schedule.airport(booked[0].origin).position
    ends = [
        schedule.airport(flight.destination).position
        for flight in (booked if is_round_trip else booked[-1:])
    ]
    if home and None not in ends:
        return max(_great_circle(home, end) for end in ends if end)
    flown = sum(KM_A_MINUTE * max(0, flight.minutes - TAXI_MINUTES) for flight in booked)
    return flown / 2 if is_round_trip else flown


def _great_circle(one: tuple[float, float], other: tuple[float, float]) -> float:
    a, b, across = radians(one[0]), radians(other[0]), radians(other[1] - one[1])
    sine = hypot(cos(b) * sin(across), cos(a) * sin(b) - sin(a) * cos(b) * cos(across))
    return EARTH_RADIUS_KM * atan2(sine, sin(a) * sin(b) + cos(a) * cos(b) * cos(across))
