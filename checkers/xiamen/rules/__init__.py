"""The contest's rules. Violations are counted as its evaluator counts them."""

from collections.abc import Iterator

from checkers.xiamen.contest import Contest
from checkers.xiamen.plan import Plan, rotations_of
from checkers.xiamen.rules import aircraft, airports, flights, passengers
from recovery.verdict import Violation


def violations(contest: Contest, plan: Plan) -> Iterator[Violation]:
    if missing := list(flights.all_listed(contest, plan)):
        yield from missing
        return
    rotations = rotations_of(plan)
    yield from flights.window(contest, plan)
    yield from flights.departures(contest, plan)
    yield from flights.routes(contest, plan)
    yield from flights.straightening(contest, plan)
    yield from flights.ferries(contest, plan)
    yield from aircraft.connections(contest, rotations)
    yield from aircraft.bans(contest, rotations)
    yield from aircraft.through_pairs(contest, plan, rotations)
    yield from aircraft.end_positions(contest, rotations)
    yield from airports.closures(contest, plan)
    yield from airports.slices(contest, plan)
    yield from airports.parking(contest, rotations)
    yield from passengers.rebookings(contest, plan)
