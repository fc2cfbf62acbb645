"""A plan as the contest's CSV file."""

from collections import Counter
from collections.abc import Iterator, Sequence

from checkers.xiamen.contest import Contest, stamp
from checkers.xiamen.plan import Entry
from domains.air.formats.xiamen.bookings import Booking
from domains.air.formats.xiamen.rebooking import Move, rebooked
from domains.air.formats.xiamen.translation import OFFSET
from domains.air.problem.entities import Flight, Key
from domains.air.problem.plan import Plan
from domains.air.problem.problem import Problem


def plan_text(contest: Contest, bookings: Sequence[Booking], problem: Problem, plan: Plan) -> str:
    entries = {entry.id: entry for entry in _entries(problem, plan)}
    wishes = Counter[Move]()
    for party in plan.parties:
        (booked, *onward), legs = bookings[party.booking].flights, party.legs
        if not onward and len(legs) == 1:
            wishes[booked.id, _id(problem, legs[0].key)] += party.passengers
    return "".join(map(_line, rebooked(contest, bookings, entries, wishes).values()))


def _entries(problem: Problem, plan: Plan) -> Iterator[Entry]:
    """A flight that is not flown keeps its planned times and aircraft."""
    flown = {flight.key: flight for flight in plan.flights if flight.aircraft}
    directs = [own for key, own in problem.skips.items() if key in flown]
    straight = {own.first: flown[own.direct] for own in directs if own.direct}
    skipped = {leg for own in directs for leg in own[:2]}
    for key, planned in problem.flights.items():
        flight = straight.get(key) or flown.get(key)
        yield _entry(key, flight or planned, flight is None, key in skipped, False)
    for key, flight in flown.items():
        if key not in problem.known_flights:
            yield _entry(key, flight, False, False, True)


def _entry(
    key: Key, flight: Flight, is_cancelled: bool, is_straightened: bool, is_ferry: bool
) -> Entry:
    route = flight.origin, flight.destination, flight.departure + OFFSET, flight.arrival + OFFSET
    flags = is_cancelled, is_straightened, is_ferry
    return Entry(str(key.number), *route, flight.aircraft or "", *flags, {})


def _id(problem: Problem, key: Key) -> str:
    """A direct flight has the id of its first leg."""
    return str(problem.first_leg(key).number)


def _line(entry: Entry) -> str:
    flags = entry.is_cancelled, entry.is_straightened, entry.is_ferry, bool(entry.rebookings)
    fields = [
        *(entry.id, entry.origin, entry.destination, stamp(entry.departure), stamp(entry.arrival)),
        entry.aircraft,
        *(str(int(flag)) for flag in flags),
        # Java's `split` drops an empty last field, so the contest's plans have a blank there.
        "&".join(f"{target}:{count}" for target, count in entry.rebookings.items()) or " ",
    ]
    return ",".join(fields) + "\n"
