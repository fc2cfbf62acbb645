"""Rotations that can be flown as scheduled, from tails that are reported as flown.

After a swap on the day, a tail's scheduled flights overlap or jump. A cancelled one has no tail.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

from domains.air.formats.airline.fleet import SHORTEST_TURN_ROUND
from domains.air.formats.bts.statement import Statement
from domains.air.formats.bts.timing import Trip

JOINING_MINUTES = 20
"""The least stay between two flights that no reported tail links."""
ASSUMED_TAIL = "ASSUMED"

Run = list[Trip]
"""Flights that one aircraft can fly in a row."""


def rotations_of(trips: Iterable[Trip], statement: Statement) -> dict[str, Run]:
    """Every flight on one aircraft. Each real tail keeps its flights up to its first break."""
    by_tail = defaultdict[str | None, Run](list)
    for trip in sorted(trips, key=lambda trip: trip.departure):
        by_tail[trip.report.tail].append(trip)
    tailless = defaultdict[str, Run](list)
    for trip in by_tail.pop(None, []):
        tailless[trip.report.origin].append(trip)
    real, loose = dict[str, Run](), list[Run]()
    for tail in sorted(filter(None, by_tail)):
        real[tail], *later = _runs(by_tail[tail], tailless)
        loose += later
    loose += [[trip] for own in tailless.values() for trip in own]
    left = _put_before(_put_after(loose, real.values()), real.values())
    assumed = {f"{ASSUMED_TAIL}{number}": run for number, run in enumerate(left, 1)}
    _state(real, assumed, statement)
    return real | assumed


def _runs(flown: Sequence[Trip], tailless: dict[str, Run]) -> list[Run]:
    """A tail's flights, cut where they break. It takes those without a tail that fit between."""
    runs = [[flown[0]]]
    for before, after in pairwise(flown):
        filling = _filling(before, after, tailless, set())
        for trip in filling:
            tailless[trip.report.origin].remove(trip)
        if filling or _follows(before, after, SHORTEST_TURN_ROUND):
            runs[-1] += [*filling, after]
        else:
            runs.append([after])
    return runs


def _filling(before: Trip, after: Trip, tailless: dict[str, Run], tried: set[int]) -> Run:
    """Flights without a tail that lead from one flight to the other, if there are any."""
    for trip in tailless[before.report.destination]:
        if id(trip) not in tried and _follows(before, trip) and trip.arrival < after.departure:
            tried.add(id(trip))
            if (rest := _filling(trip, after, tailless, tried)) or _follows(trip, after):
                return [trip, *rest]
    return []


def _put_after(loose: Iterable[Run], rotations: Iterable[Run]) -> list[Run]:
    """Adds each run to what has landed last at its origin in time. Returns the new rotations."""
    ending_at, new = defaultdict[str, list[Run]](list), list[Run]()
    for rotation in rotations:
        ending_at[rotation[-1].report.destination].append(rotation)
    for run in sorted(loose, key=lambda run: run[0].departure):
        there = ending_at[run[0].report.origin]
        if ready := [own for own in there if _follows(own[-1], run[0])]:
            there.remove(rotation := max(ready, key=lambda own: own[-1].arrival))
        else:
            new.append(rotation := [])
        rotation += run
        ending_at[run[-1].report.destination].append(rotation)
    return new


def _put_before(loose: Iterable[Run], rotations: Collection[Run]) -> list[Run]:
    """Puts each run before the first rotation that can follow it. Returns the rest."""
    left = []
    for run in loose:
        if later := [own for own in rotations if _follows(run[-1], own[0])]:
            min(later, key=lambda own: own[0].departure)[:0] = run
        else:
            left.append(run)
    return left


def _follows(before: Trip, after: Trip, minutes: int = JOINING_MINUTES) -> bool:
    is_there = before.report.destination == after.report.origin
    return is_there and before.arrival + minutes <= after.departure


def _state(real: dict[str, Run], assumed: dict[str, Run], statement: Statement) -> None:
    for tail, rotation in (real | assumed).items():
        whom = "an assumed aircraft" if tail in assumed else "a real tail whose rotation they fit"
        for report in (trip.report for trip in rotation if trip.report.tail != tail):
            which = "after a break in their tail's schedule" if report.tail else "with no tail"
            statement.count(f"Flights {which} go to {whom}", report.row)
    if assumed:
        statement.say(
            f"The fleet is the {len(real):,} reported tails and {len(assumed):,} assumed "
            f"({ASSUMED_TAIL}1 and so on), so it may have more spare time than the real one."
        )
