"""A contest plan, valid or not, as a `Plan`."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from checkers.xiamen import plan as official
from checkers.xiamen.contest import Contest
from domains.air.formats.xiamen.bookings import CABIN, Booking, key_of
from domains.air.formats.xiamen.seating import Group, Seating
from domains.air.formats.xiamen.translation import OFFSET
from domains.air.problem.entities import DAY, Flight, Key, Leg
from domains.air.problem.names import FlightName
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem


def plan_of(
    contest: Contest, bookings: Sequence[Booking], problem: Problem, given: official.Plan
) -> Plan:
    """A flight that the plan lacks is not flown."""
    entries = {**_cancelled(contest), **given}
    keys = dict(_keys(contest, problem, entries))
    flights = {key: flight._replace(aircraft=None) for key, flight in problem.flights.items()}
    for id_, key in keys.items():
        _, origin, destination, departure, arrival, aircraft, *_ = entries[id_]
        times = departure - OFFSET, arrival - OFFSET
        flights[key] = Flight(key, origin, destination, *times, 0, aircraft)
    ferries = {
        key: FlightName(id_, date.fromordinal(key.day), entries[id_].origin)
        for id_, key in keys.items()
        if entries[id_].is_ferry
    }
    parties = list(_parties(Seating(contest, bookings, entries), entries, keys))
    names = problem.names.with_flights(ferries)
    return Plan(list(flights.values()), parties, names, ferries=frozenset(ferries))


def _cancelled(contest: Contest) -> official.Plan:
    return {
        id_: official.Entry(id_, *flight[4:9], True, False, False, {})
        for id_, flight in contest.flights.items()
    }


def _keys(contest: Contest, problem: Problem, entries: official.Plan) -> Iterator[tuple[str, Key]]:
    """For the id of each entry that is flown, its key: of a flight, a direct one or a ferry."""
    directs = {own.first: key for key, own in problem.skips.items()}
    ferries = (entry for entry in entries.values() if entry.is_ferry)
    for number, entry in enumerate(ferries, problem.next_number):
        yield entry.id, Key(number, entry.departure // DAY)
    for id_, flight in contest.flights.items():
        if not entries[id_].is_cancelled:
            key = key_of(flight)
            yield id_, directs.get(key, key) if entries[id_].is_straightened else key


def _parties(seating: Seating, entries: official.Plan, keys: Mapping[str, Key]) -> Iterator[Party]:
    """The contest does not say who is re-booked. Those who are ready first go first."""

    def party(group: Group, passengers: int, *onward: str, is_lost: bool = False) -> Party:
        legs = tuple(Leg(keys[id_], CABIN) for id_ in (*group.flown, *onward))
        return Party(group.booking, passengers, legs, is_lost)

    yield from (party(group, group.passengers) for group in seating.arriving)
    yield from (party(group, group.passengers, is_lost=True) for group in seating.lost)
    for source, groups in seating.waiting.items():
        seats = {id_: count for id_, count in entries[source].rebookings.items() if id_ in keys}
        for group in groups:
            left = group.passengers
            for target in sorted(seats, key=lambda id_: entries[id_].departure):
                if count := min(left, seats[target]):
                    yield party(group, count, target)
                    left, seats[target] = left - count, seats[target] - count
            if left:
                yield party(group, left, is_lost=True)
