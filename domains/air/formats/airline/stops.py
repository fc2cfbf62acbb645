"""What the flights table says of the stop before a flight: `through` and `short_turn_minutes`."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from domains.air.formats import values
from domains.air.formats.airline.fleet import Rotations
from domains.air.formats.airline.flights import Listed
from domains.air.problem.additions import DIRECT_SUFFIX, with_through_flights
from domains.air.problem.entities import Flight, Key
from domains.air.problem.problem import Problem

THROUGH_NAMES = {False: "yes", True: "may_skip"}
"""By whether a direct flight may skip the stop."""
_may_skip = values.choice(
    {"no": None, "yes": False, "may_skip": True}, true=False, false=None, skip=True
)


def with_stops(problem: Problem, listed: Sequence[Listed]) -> Problem:
    """The problem with the through flights and the short turns of these rows."""
    through, short_turns = list[tuple[Key, Key, bool]](), dict(problem.short_turns)
    flights_before = dict(_flights_before(problem))
    for row in listed:
        entry, before = row.entry, flights_before.get(row.flight.key)
        with entry:
            if (minutes := entry.get("short_turn_minutes", values.minutes, None)) is not None:
                turn = _first_leg(problem, row, before, "short_turn_minutes").key, row.flight.key
                short_turns[turn] = min(minutes, short_turns.get(turn, minutes))
            if (may_skip := entry.get("through", _may_skip, None)) is not None:
                first = _first_leg(problem, row, before, "through")
                if may_skip and (obstacle := _against_skipping(problem, first, row.flight)):
                    raise entry.fault("through", f'{obstacle}. Write "yes" to keep the stop.')
                through.append((first.key, row.flight.key, may_skip))
    problem = replace(problem, short_turns=short_turns)
    return with_through_flights(problem, through) if through else problem


def with_short_stays(problem: Problem, listed: Sequence[Listed], fleet: Collection[str]) -> Problem:
    """The problem with a short turn for each stay that is shorter than a default turn-round.

    So the published day keeps the rules. `fleet` are the aircraft that have such a default.
    """
    flights_before, stays = dict(_flights_before(problem)), {}
    for key in (row.flight.key for row in listed if row.flight.aircraft in fleet):
        before, flight = flights_before.get(key), problem.flights[key]
        if before is None or (aircraft := problem.aircraft.get(flight.aircraft or "")) is None:
            continue
        stay = flight.departure - before.arrival
        is_stated = (flight.origin, aircraft.model) in problem.turn_rounds
        is_short = 0 <= stay < aircraft.turn_round == problem.ground_minutes(flight)
        if is_short and not is_stated and before.destination == flight.origin:
            stays[before.key, key] = stay
    return replace(problem, short_turns=stays | dict(problem.short_turns))


def odd_turns(listed: Sequence[Listed], rotations: Rotations) -> set[tuple[Key, Key]]:
    """The flights on either side of each stay that says nothing of the usual turn-round."""
    assumed = {row.flight.key for row in listed if row.is_assumed}
    later = assumed | {row.flight.key for row in listed if row.entry.row["short_turn_minutes"]}
    turns = (pair for own in rotations.values() for pair in pairwise(f.key for f in own))
    return {(first, second) for first, second in turns if first in assumed or second in later}


def _flights_before(problem: Problem) -> Iterator[tuple[Key, Flight]]:
    for rotation in problem.rotations.values():
        yield from ((flight.key, before) for before, flight in pairwise(rotation))


def _first_leg(problem: Problem, row: Listed, before: Flight | None, column: str) -> Flight:
    flight, fix = row.flight, "It belongs on the later of two legs that one aircraft flies."
    if before is None:
        raise row.entry.fault(column, f"this is the first flight of {flight.aircraft}. {fix}")
    if column == "through" and problem.terms(before.key).is_assumed:
        lands = f"the flight of {flight.aircraft} before it lands at {before.origin}"
        raise row.entry.fault(column, f"{lands}, not at {flight.origin}. {fix}")
    if before.destination != flight.origin or before.arrival > flight.departure:
        other = f"{problem.names.label(before.key)}, the flight of {flight.aircraft} before it,"
        raise row.entry.fault(column, f"{other} has not landed at {flight.origin} by then. {fix}")
    return before


def _against_skipping(problem: Problem, first: Flight, second: Flight) -> str | None:
    if problem.terms(second.key).is_assumed:
        return "an assumed flight is no leg to skip"
    if first.origin == second.destination:
        return f"a direct flight would lead from {first.origin} to itself"
    if problem.is_surface(first):
        return "no plan changes a shuttle's trips"
    if problem.names.directory.matches(name := problem.names.number(first.key) + DIRECT_SUFFIX):
        return f"the direct flight would be called {name}, as another is"
    return None
