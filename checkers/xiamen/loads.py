"""Who is on each flight of a plan and who is left behind, before any re-booking.

A *through pair* is two flights in a row of one aircraft, with the same date and number. Its through
passengers are additional to each leg's own, and those who transfer are part of those.

From a cancelled or straightened flight all may be re-booked, except through passengers, those who
transfer onward, and those whose inbound is not flown as planned. From any other flight, only those
who miss their transfer and the excess over its seats.
"""

from collections import Counter
from typing import NamedTuple

from checkers.xiamen.contest import Contest, Flight
from checkers.xiamen.plan import Plan


class Load(NamedTuple):
    """The passengers that one flight of a plan carries and leaves behind."""

    on_board: int
    """How many of its own passengers are on board."""
    left_behind: int
    rebookable: int
    """The most of those left behind that may be re-booked."""


def loads_of(contest: Contest, plan: Plan) -> dict[str, Load]:
    """The load of each flight of a plan that has them all."""
    onward, lost, missed = Counter[str](), Counter[str](), Counter[str]()
    for inbound, outbound, least_minutes, passengers in contest.transfers:
        onward[inbound] += passengers
        if plan[inbound].is_cancelled or plan[inbound].is_straightened:
            lost[outbound] += passengers
        elif plan[outbound].departure - plan[inbound].arrival < least_minutes:
            missed[outbound] += passengers
    return {
        id_: _load(contest, plan, flight, onward[id_], lost[id_], missed[id_])
        for id_, flight in contest.flights.items()
    }


def _load(
    contest: Contest, plan: Plan, flight: Flight, onward: int, lost: int, missed: int
) -> Load:
    entry, own, through = plan[flight.id], flight.passengers, flight.through_passengers
    if not flight.is_in_window:
        return Load(min(own + through, flight.seats), max(0, own + through - flight.seats), 0)
    # Through passengers who do not arrive are counted once, on their first leg.
    stranded = through if flight.id in contest.second_legs else 0
    if entry.is_cancelled:
        return Load(0, own + stranded, own - onward - lost)
    if entry.is_straightened:
        return Load(through, own, own - onward - lost)
    partner = contest.partners.get(flight.id)
    is_broken = partner is not None and plan[partner].is_cancelled
    present = own - lost - missed + (0 if is_broken else through)
    excess = max(0, present - contest.seats_of(entry.aircraft))
    return Load(present - excess, lost + missed + stranded * is_broken + excess, missed + excess)
