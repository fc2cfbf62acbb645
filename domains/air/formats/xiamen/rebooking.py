"""The re-bookings that a contest plan lists: the engine's, made to keep the contest's rules."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from checkers.xiamen.contest import HOUR, Contest
from checkers.xiamen.cost import REBOOKED_PASSENGER
from checkers.xiamen.plan import Plan
from domains.air.formats.xiamen.bookings import Booking
from domains.air.formats.xiamen.seating import Seating

LONGEST_WAIT = REBOOKED_PASSENGER[-1][0] * HOUR
Move = tuple[str, str]
"""The ids of the flight that passengers leave, and of the one that they take."""


def rebooked(
    contest: Contest, bookings: Sequence[Booking], plan: Plan, wishes: Mapping[Move, int]
) -> Plan:
    """The plan with as many of the wishes as the rules allow, and then with any seats left filled.

    The engine re-books no transfer passengers, and may count a flight's seats differently.
    """
    seating = Seating(contest, bookings, plan)
    free = {
        id_: contest.seats_of(plan[id_].aircraft) - load.on_board
        for id_, load in seating.loads.items()
    }
    moves = dict.fromkeys(move for *_, move in sorted(_moves(contest, plan, seating)))
    lists, takers = defaultdict[str, Counter[str]](Counter), set[str]()
    wished = [(move, wishes[move]) for move in moves if move in wishes]
    for (source, target), most in [*wished, *((move, free[move[1]]) for move in moves)]:
        if source in takers or target in lists:
            continue
        # Those who are ready last go first, since the others may still fit an earlier flight.
        for group in reversed(seating.waiting[source]):
            count = min(most, group.passengers, free[target])
            if count > 0 and group.ready <= plan[target].departure:
                lists[source][target] += count
                takers.add(target)
                most -= count
                group.passengers -= count
                free[target] -= count
    return {**plan, **{id_: plan[id_]._replace(rebookings=own) for id_, own in lists.items()}}


def _moves(contest: Contest, plan: Plan, seating: Seating) -> Iterator[tuple[bool, int, Move]]:
    """The possible re-bookings, ranked. A flown flight gives last, since it then takes nobody."""
    by_route = defaultdict(list)
    for flight in contest.flights.values():
        if flight.is_in_window and not (entry := plan[flight.id]).is_cancelled:
            by_route[entry.origin, entry.destination].append(entry)
    for source in (contest.flights[id_] for id_ in seating.waiting):
        for target in by_route[source.origin, source.destination] if source.is_in_window else ():
            wait = target.departure - source.departure
            if 0 <= wait <= LONGEST_WAIT and target.id != source.id:
                yield not plan[source.id].is_cancelled, wait, (source.id, target.id)
