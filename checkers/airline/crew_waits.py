"""In the past, a flight has waited for its crews as it has for its aircraft."""

from collections.abc import Iterator, Mapping, Sequence

from checkers.airline.regulations import CrewRules
from checkers.airline.schedule import Flight


def crew_waits(
    rules: CrewRules, told: Sequence[Flight], gone: Mapping[str, Flight], now: int
) -> Iterator[tuple[str, int]]:
    """A crew's flights that cannot have left before a time, each with that time.

    A flight that it was `told` to take, and that is struck, has no aircraft.
    """
    airport: str | None = told[0].origin
    """Where the crew is. None while its last flight has not left."""
    before = None
    for flight in told:
        if not flight.aircraft:
            continue
        if airport != flight.origin:
            yield flight.id, now
        elif before and (landing := gone[before.id].arrival) > before.arrival:
            stays = before.aircraft == flight.aircraft
            usual = rules.same_aircraft_connection if stays else rules.connection
            yield flight.id, landing + min(usual, flight.departure - before.arrival)
        airport, before = gone[flight.id].destination if flight.id in gone else None, flight
