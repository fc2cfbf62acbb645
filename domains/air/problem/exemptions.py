"""The flights whose passengers get no compensation, because of extraordinary circumstances."""

from collections.abc import Iterable, Iterator, Sequence

from domains.air.problem.entities import DAY, Flight, Key
from domains.air.problem.facts import (
    Absence,
    Cancellation,
    CapacityCut,
    Deferral,
    Delay,
    Diversion,
    Incident,
    Outage,
    Slot,
)


def exempt_flights(
    rotations: Iterable[Sequence[Flight]], incidents: Sequence[Incident]
) -> Iterator[Key]:
    """The flights that an extraordinary incident strikes, and their aircraft's next for a day.

    A flight that only an ordinary incident of its own or its aircraft's strikes ends the exemption.
    """
    if not any(incident.is_extraordinary for incident in incidents):
        return
    for rotation in rotations:
        exempt_until = 0
        for flight in rotation:
            struck = [incident for incident in incidents if _strikes(incident, flight)]
            if any(incident.is_extraordinary for incident in struck):
                exempt_until = flight.departure + DAY
            elif any(not isinstance(incident, CapacityCut) for incident in struck):
                exempt_until = 0
            if flight.departure < exempt_until:
                yield flight.key


def _strikes(incident: Incident, flight: Flight) -> bool:
    match incident:
        case Delay(key) | Cancellation(key) | Slot(key) | Diversion(key):
            return key == flight.key
        case Outage(aircraft, start, end):
            return aircraft == flight.aircraft and flight.departure < end and start < flight.arrival
        case Absence() | Deferral():
            return False
        case CapacityCut(airport, start, end):
            ends = (flight.origin, flight.departure), (flight.destination, flight.arrival)
            return any(code == airport and start <= time < end for code, time in ends)
