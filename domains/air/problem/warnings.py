"""Notes on what is legal in a schedule or its situation, but probably not meant."""

from collections import Counter
from collections.abc import Iterable, Iterator

from domains.air.problem.entities import CABINS, UNLIMITED, Itinerary, Leg
from domains.air.problem.facts import CapacityCut, Outage
from domains.air.problem.problem import Problem


def schedule_warnings(problem: Problem) -> Iterator[str]:
    return first_of_each(_overbookings(problem))


def incident_warnings(problem: Problem) -> Iterator[str]:
    return first_of_each(_late_flights(problem), _idle_incidents(problem))


def on_board(itineraries: Iterable[Itinerary]) -> Counter[Leg]:
    counts = Counter[Leg]()
    for itinerary in itineraries:
        for leg in itinerary.legs:
            counts[leg] += itinerary.passengers
    return counts


def first_of_each(*kinds: Iterator[str]) -> Iterator[str]:
    """The first note of each kind, with how many more there are."""
    for found in kinds:
        if first := next(found, None):
            more = sum(1 for _ in found)
            yield first + f" The same goes for {more} more." * (more > 0)


def _late_flights(problem: Problem) -> Iterator[str]:
    names = problem.names
    for key, flight in problem.flights.items():
        is_late = problem.delayed_departure(key) + flight.duration > problem.end
        if is_late and not problem.is_partners(key):
            end = names.stamp(problem.end)
            late = f"{names.directory.label(key)} lands after the window ends at {end}"
            yield f"{late}, so it cannot be flown. End the window later to keep it."


def _overbookings(problem: Problem) -> Iterator[str]:
    names = problem.names
    for (key, cabin), count in on_board(problem.itineraries.values()).items():
        seats = problem.aircraft[problem.flights[key].aircraft or ""].seats[CABINS.index(cabin)]
        if seats != UNLIMITED and count > seats:
            room = f"{seats} {names.cabin(cabin)} seats"
            yield f"{names.label(key)} has {count} passengers for {room}."


def _idle_incidents(problem: Problem) -> Iterator[str]:
    for fact in problem.facts:
        match fact:
            case Outage(name, start, end) | CapacityCut(name, start, end) if end <= problem.opening:
                since = problem.names.stamp(start)
                yield f"The disruption of {name} from {since} is outside the window."
