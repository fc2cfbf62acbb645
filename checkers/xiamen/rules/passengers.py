"""The rules of re-booking."""

from collections import Counter
from collections.abc import Iterator

from checkers.xiamen.contest import Contest, Flight
from checkers.xiamen.loads import loads_of
from checkers.xiamen.plan import Entry, Plan
from checkers.xiamen.rules.wording import fault
from recovery.verdict import Violation


def rebookings(contest: Contest, plan: Plan) -> Iterator[Violation]:
    """Those who may leave a flight go to a later one on its route, which has seats for them."""
    loads, taken = loads_of(contest, plan), Counter[str]()
    in_window = [flight for flight in contest.flights.values() if flight.is_in_window]
    for flight in in_window:
        entry, most = plan[flight.id], loads[flight.id].rebookable
        taken.update(entry.rebookings)
        for target in entry.rebookings:
            for reason in _objections(contest, flight, plan.get(target)):
                yield fault("rebooking", entry, f"re-books onto flight {target}, which {reason}")
        is_flown_as_planned = not (entry.is_cancelled or entry.is_straightened)
        if entry.rebookings and is_flown_as_planned and not most:
            yield fault("rebooking", entry, "re-books, but is not overbooked and nobody missed it")
        elif (leaving := sum(entry.rebookings.values())) > most:
            yield fault(
                "rebooking", entry, f"re-books {leaving} passengers, but only {most} may go"
            )
    for entry in (plan[flight.id] for flight in in_window):
        passengers, seats = (
            loads[entry.id].on_board + taken[entry.id],
            contest.seats_of(entry.aircraft),
        )
        if not entry.is_cancelled and passengers > seats:
            yield fault("seats", entry, f"has {passengers} passengers for {seats} seats")


def _objections(contest: Contest, source: Flight, target: Entry | None) -> Iterator[str]:
    if target is None or target.is_ferry:
        yield "is a ferry" if target else "does not exist"
        return
    if not contest.flights[target.id].is_in_window:
        yield "is outside the window"
    if target.is_cancelled:
        yield "is cancelled"
    if target.departure < source.departure:
        yield "leaves before their own was planned to"
    if (target.origin, target.destination) != (source.origin, source.destination):
        yield "joins other airports"
    if target.rebookings:
        yield "re-books passengers itself"
