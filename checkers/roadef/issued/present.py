"""Moving the window's start to the present. No disruption undoes what has left by then."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from checkers.roadef.problem import SURFACE_FAMILY, Flight, Limits, Outage, Problem


def from_now(problem: Problem, now: int) -> Problem:
    """The window never opens earlier than it did."""
    now = max(now, problem.start)
    gone = list(_gone(problem, now))
    return replace(
        problem,
        start=now,
        outages={
            name: list(_after(outages, [f for f in gone if f.aircraft == name]))
            for name, outages in problem.outages.items()
        },
        reduced_limits=_with_room(problem, gone),
    )


def _gone(problem: Problem, now: int) -> Iterator[Flight]:
    for key, flight in problem.flights.items():
        delay = problem.delays.get(key, 0)
        if flight.departure + delay < now and not problem.is_off(key):
            yield flight._replace(
                departure=flight.departure + delay, arrival=flight.arrival + delay
            )


def _after(outages: Sequence[Outage], gone: Sequence[Flight]) -> Iterator[Outage]:
    """An outage begins once the aircraft has landed."""
    for start, end in outages:
        landed = max([start, *(flight.arrival for flight in gone if flight.departure < end)])
        if landed < end:
            yield Outage(landed, end)


def _with_room(problem: Problem, gone: Sequence[Flight]) -> dict[tuple[str, int], Limits]:
    """The reduced limits, raised for flights that can no longer be held back."""
    flown = [f for f in gone if problem.aircraft[f.aircraft or ""].family != SURFACE_FAMILY]
    departures = Counter((flight.origin, flight.departure // 60) for flight in flown)
    arrivals = Counter((flight.destination, flight.arrival // 60) for flight in flown)
    return {
        hour: Limits(*map(max, limits, (departures[hour], arrivals[hour])))
        for hour, limits in problem.reduced_limits.items()
    }
