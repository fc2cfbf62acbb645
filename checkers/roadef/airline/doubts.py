"""Notes on what is legal in a schedule, but probably not meant."""

from collections.abc import Iterator

from checkers.roadef.airline.bookings import on_board
from checkers.roadef.airline.fleet import Rotations
from checkers.roadef.airline.names import Schedule
from checkers.roadef.problem import CABINS, UNLIMITED


def doubts(schedule: Schedule, rotations: Rotations) -> Iterator[str]:
    yield from _first_of_each(_broken_rotations(schedule, rotations), _overbookings(schedule))
    yield from disruption_doubts(schedule)


def disruption_doubts(schedule: Schedule) -> Iterator[str]:
    return _first_of_each(_late_flights(schedule), _idle_outages(schedule))


def _first_of_each(*kinds: Iterator[str]) -> Iterator[str]:
    for found in kinds:
        if first := next(found, None):
            more = sum(1 for _ in found)
            yield first + f" The same goes for {more} more." * (more > 0)


def _broken_rotations(schedule: Schedule, rotations: Rotations) -> Iterator[str]:
    problem, names = schedule
    for name, rotation in rotations.items():
        aircraft = problem.aircraft[name]
        airport, landed = aircraft.origin, 0
        for flight in rotation:
            stay = aircraft.transit if flight.previous else aircraft.turn_round
            if flight.origin != airport or flight.departure < landed + stay:
                where = f"is at {airport}" if flight.origin != airport else "is not yet ready"
                label = names.label(flight.key)
                yield f"As planned, {label} leaves {flight.origin} when {name} {where}."
            airport, landed = flight.destination, flight.arrival


def _late_flights(schedule: Schedule) -> Iterator[str]:
    problem, names = schedule
    for key, flight in problem.flights.items():
        if flight.arrival + problem.delays.get(key, 0) > problem.end:
            late = f"{names.label(key)} lands after the window ends at {names.moment(problem.end)}"
            yield f"{late}, so it cannot be flown. End the window later to keep it."


def _overbookings(schedule: Schedule) -> Iterator[str]:
    problem, names = schedule
    for (key, cabin), count in on_board(problem.itineraries).items():
        seats = problem.aircraft[problem.flights[key].aircraft or ""].seats[CABINS.index(cabin)]
        if seats != UNLIMITED and count > seats:
            room = f"{seats} {names.cabin(cabin)} seats"
            yield f"{names.label(key)} has {count} passengers for {room}."


def _idle_outages(schedule: Schedule) -> Iterator[str]:
    problem, names = schedule
    periods = [(name, *outage) for name, own in problem.outages.items() for outage in own]
    hours: dict[str, list[int]] = {}
    for airport, hour in problem.reduced_limits:
        hours.setdefault(airport, []).append(hour * 60)
    periods += [(airport, min(own), max(own) + 60) for airport, own in hours.items()]
    for name, start, end in periods:
        if end <= problem.start or start >= problem.end:
            yield f"The disruption of {name} from {names.moment(start)} is outside the window."
