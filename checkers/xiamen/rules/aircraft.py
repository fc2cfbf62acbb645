"""The rules that each aircraft's rotation must keep."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from checkers.xiamen.contest import Contest
from checkers.xiamen.plan import Entry, Plan
from checkers.xiamen.rules.wording import fault
from recovery.verdict import Violation

Rotations = Mapping[str, Sequence[Entry]]
TURN_ROUND = 50


def connections(contest: Contest, rotations: Rotations) -> Iterator[Violation]:
    """An aircraft leaves from where it is, after its turn-round or a planned shorter one."""
    for aircraft, rotation in rotations.items():
        if (home := contest.rotations[aircraft][0].origin) != rotation[0].origin:
            yield _elsewhere(rotation[0], home)
        for before, entry in pairwise(rotation):
            least = min(TURN_ROUND, contest.planned_turns.get((before.id, entry.id), TURN_ROUND))
            if before.destination != entry.origin:
                yield _elsewhere(entry, before.destination)
            elif (minutes := entry.departure - before.arrival) < least:
                gap = f"{minutes} minutes after {before.name} lands"
                yield fault("turn_round", entry, f"leaves {gap}; aircraft {aircraft} needs {least}")


def bans(contest: Contest, rotations: Rotations) -> Iterator[Violation]:
    for aircraft, rotation in rotations.items():
        for entry in rotation:
            if (aircraft, entry.origin, entry.destination) in contest.route_bans:
                route = f"from {entry.origin} to {entry.destination}"
                yield fault("ban", entry, f"has aircraft {aircraft}, which may not fly {route}")


def through_pairs(contest: Contest, plan: Plan, rotations: Rotations) -> Iterator[Violation]:
    """If both legs fly, one aircraft flies them back to back. Each leg has its own violation."""
    in_a_row = {(a.id, b.id) for rotation in rotations.values() for a, b in pairwise(rotation)}
    for first, second in contest.second_legs.items():
        legs = plan[first], plan[second.id]
        if not any(leg.is_cancelled for leg in legs) and (first, second.id) not in in_a_row:
            for leg, other in legs, legs[::-1]:
                predicate = f"is not flown back to back with its other leg, {other.name}"
                yield fault("through", leg, predicate)


def end_positions(contest: Contest, rotations: Rotations) -> Iterator[Violation]:
    """Each airport ends with its planned aircraft of each type. An idle one counts nowhere."""
    planned, found = (
        Counter((legs[-1].destination, contest.type_of(name)) for name, legs in own.items())
        for own in (contest.rotations, rotations)
    )
    for airport, type_ in (planned - found).elements():
        counts = f"{found[airport, type_]} of its {planned[airport, type_]}"
        message = f"Airport {airport} ends with {counts} aircraft of type {type_}."
        yield Violation("end_position", message, where=airport)


def _elsewhere(entry: Entry, airport: str) -> Violation:
    predicate = f"leaves airport {entry.origin}, but aircraft {entry.aircraft} is at {airport}"
    return fault("continuity", entry, predicate)
