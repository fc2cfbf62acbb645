"""From a method's arrays to a plan."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress, count

from domains.air.model.compile import Compiler
from domains.air.model.network import NONE
from domains.air.model.solution import Solution
from domains.air.problem.crews.day import CrewDay
from domains.air.problem.crews.entities import Assignment
from domains.air.problem.entities import CABINS, DAY, Flight, Key, Leg, Visit
from domains.air.problem.maintenance import can_keep, earliest_visits
from domains.air.problem.names import FlightName, Names
from domains.air.problem.plan import Party, Plan
from domains.air.problem.problem import Problem
from domains.air.problem.published import by_aircraft
from domains.air.problem.zones import moment_of
from recovery.kernels.jit import Records


def encode(compiler: Compiler, solution: Solution) -> Plan:
    known = list(_known_flights(compiler, solution.flights[: len(compiler.flights)]))
    created = _created_flights(compiler, solution.flights[len(known) :])
    flown = sorted(flight for flight in created if flight.aircraft)
    parties = _parties(compiler, solution.bookings, [flight.key for flight in known + created])
    problem, is_ferry = compiler.problem, solution.flights["is_ferry"][len(known) :].tolist()
    ferries = {own.key for own in compress(created, is_ferry) if own.aircraft}
    flights = [own for own in known + flown if own.aircraft or own.key not in problem.directs]
    plan = Plan(
        flights,
        parties,
        _named(problem.names, flown),
        ferries=problem.ferries | ferries,
        visits=list(_visits(problem, flights)),
    )
    day, keys = compiler.crew_day, [flight.key for flight in known + created]
    return _with_crews(plan, day, solution.crew_legs, keys) if day else plan


def _with_crews(plan: Plan, day: CrewDay, legs: Records, keys: Sequence[Key]) -> Plan:
    rosters = [standing.flown for standing in day.standings.values()]
    for crew, flight, is_deadhead in legs.tolist():
        rosters[crew].append(Assignment(keys[flight], is_deadhead))
    return replace(
        plan,
        rosters={name: own for name, own in zip(day.standings, rosters, strict=True) if own},
        reportings={name: own.reportings for name, own in day.standings.items() if own.begun},
    )


def _visits(problem: Problem, flights: Sequence[Flight]) -> Iterator[Visit]:
    """An aircraft keeps those that were issued if it can, and else has the earliest."""
    rotations = by_aircraft(flights) if problem.hangars else {}
    for name, hangar in problem.hangars.items():
        duties = problem.aircraft[name], hangar.due, rotations.get(name, ())
        told = problem.issued.visits if problem.issued else ()
        told = [visit for visit in told if visit.aircraft == name and visit.slot in hangar.due]
        yield from hangar.begun
        yield from told if can_keep(*duties, told) else earliest_visits(*duties)


def _known_flights(compiler: Compiler, rows: Records) -> Iterator[Flight]:
    decisions = rows[["departure", "duration", "aircraft"]].tolist()
    for flight, (departure, duration, aircraft) in zip(compiler.flights, decisions, strict=True):
        if aircraft == NONE:
            yield compiler.problem.known_flights[flight.key]._replace(aircraft=None)
        else:
            start, name = compiler.zero + departure, compiler.aircraft[aircraft].id
            yield flight._replace(departure=start, arrival=start + duration, aircraft=name)


def _created_flights(compiler: Compiler, rows: Records) -> list[Flight]:
    """A flight for each row. The flown ones get the first numbers, in order of departure."""
    fields = rows[["origin", "destination", "departure", "duration", "aircraft"]].tolist()
    order = sorted(range(len(rows)), key=lambda n: (fields[n][-1] == NONE, fields[n][2]))
    flights = {}
    for number, place in enumerate(order, compiler.problem.next_number):
        origin, destination, departure, duration, aircraft = fields[place]
        start = compiler.zero + departure
        ends = (compiler.airports[origin], compiler.airports[destination])
        name = None if aircraft == NONE else compiler.aircraft[aircraft].id
        flights[place] = Flight(Key(number, start // DAY), *ends, start, start + duration, 0, name)
    return [flights[place] for place in range(len(rows))]


def _named(names: Names, created: Sequence[Flight]) -> Names:
    unused = (name for n in count(1) if not names.directory.matches(name := f"NEW{n}"))
    return names.with_flights(
        {
            key: FlightName(
                next(unused), moment_of(time, names.zones.shown_in(origin)).date(), origin
            )
            for key, origin, _, time, *_ in created
        }
    )


def _parties(compiler: Compiler, bookings: Records, keys: Sequence[Key]) -> list[Party]:
    """The plan's parties, with those that have no legs first."""
    passengers, ways = compiler.passengers, _ways(compiler, bookings, keys)
    counts = Counter[tuple[int, tuple[Leg, ...], bool]]()
    for number, (party, boarded) in enumerate(
        zip(passengers.parties, passengers.boarded, strict=True)
    ):
        onward = ways.get(number, {(): party.passengers})
        for legs, travelling in onward.items():
            counts[party.booking, boarded + legs, False] += travelling
        if lost := party.passengers - sum(onward.values()):
            counts[party.booking, boarded, True] += lost
    parties = (Party(booking, n, legs, is_lost) for (booking, legs, is_lost), n in counts.items())
    return sorted(parties, key=lambda party: bool(party.legs))


def _ways(
    compiler: Compiler, bookings: Records, keys: Sequence[Key]
) -> dict[int, dict[tuple[Leg, ...], int]]:
    """For each party with further to go, how many of its passengers take which legs."""
    seats = [[Leg(key, cabin) for cabin in CABINS] for key in keys]
    parties = compiler.network.groups["party"].tolist()
    ways: dict[int, dict[tuple[Leg, ...], int]] = {party: {} for party in parties}
    taken = bookings[(bookings["passengers"] > 0) & (bookings["legs"] > 0)]
    columns = (
        taken[name].tolist() for name in ("group", "passengers", "legs", "flights", "cabins")
    )
    for group, passengers, legs, flights, cabins in zip(*columns, strict=True):
        way = tuple([seats[flights[leg]][cabins[leg]] for leg in range(legs)])
        own = ways[parties[group]]
        own[way] = own.get(way, 0) + passengers
    return ways
