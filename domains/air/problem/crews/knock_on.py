"""In the replay of the past, a flight has waited for its crews as it has for its aircraft."""

from collections.abc import Iterator, Mapping, Sequence

from domains.air.problem.crews.rules import CrewRules
from domains.air.problem.entities import Flight, Key


def crew_ready_times(
    rules: CrewRules, told: Sequence[Flight], gone: Mapping[Key, Flight], now: int
) -> Iterator[tuple[Key, int]]:
    """For flights that one crew was `told` to take: a time before which they cannot have left.

    A flight that is struck has no aircraft.
    """
    airport, before, is_waiting = told[0].origin, None, False
    for flight in (flight for flight in told if flight.aircraft):
        is_waiting |= airport != flight.origin
        if is_waiting:
            yield flight.key, now
        elif before and (landed := gone[before.key].arrival) > before.arrival:
            connection = rules.least_connection(before, flight)
            yield flight.key, landed + min(connection, flight.departure - before.arrival)
        if is_waiting := flight.key not in gone:
            continue
        airport, before = gone[flight.key].destination, flight
