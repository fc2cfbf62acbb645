"""Bridging the gaps in published rotations, so that no real flight is cancelled to mend one.

An assumed flight takes its route's minutes, or those of the way back, or what the distance
suggests, or else an hour. Where time is tight, the two turn-rounds are cut first, and then the
flight. A plan may change it like any other. Under the challenge's rules no gap is bridged.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from domains.air.problem.airport_use import AirportUse
from domains.air.problem.capacity import Quota
from domains.air.problem.distances import great_circle_km, likely_minutes
from domains.air.problem.entities import (
    ARRIVALS,
    DAY,
    DEPARTURES,
    KINDS,
    Flight,
    FlightTerms,
    Key,
    Route,
    Wanted,
)
from domains.air.problem.maintenance import can_keep, earliest_visits
from domains.air.problem.names import Directory, FlightName
from domains.air.problem.problem import Problem
from domains.air.problem.spelling import folded
from domains.air.problem.zones import moment_of

DOUBLE = "-assumed"
"""What follows a tail's name in that of its double, which flies where it cannot be in time."""
UNKNOWN_MINUTES = 60
"""An assumed flight's duration, if nothing tells how far apart its airports are."""
STEP_MINUTES = 5


def bridged(problem: Problem, *, states_positions: bool) -> Problem:
    """The schedule with an assumed flight wherever an aircraft leaves from where it did not land.

    `states_positions` is whether a table says where aircraft are wanted at the end.
    """
    if not any(_gaps(problem)):
        return problem
    problem = _with_doubles(problem, states_positions=states_positions)
    taken = {key.number for key in problem.known_flights if not problem.is_partners(key)}
    spare = (number for number in count(1) if number not in taken)
    numbers = [next(spare) for _ in _gaps(problem)]
    problem = _with_partners_moved(problem, max(taken.union(numbers)) - max(taken))
    flights, terms = dict(problem.flights), dict(problem.flight_terms)
    routes, short_turns = dict(problem.routes), dict(problem.short_turns)
    directory = problem.names.directory
    labels = (label for n in count(1) if not directory.matches(label := f"GAP{n}"))
    names, bridges = dict[Key, FlightName](), list[Flight]()
    for number, (before, after) in zip(numbers, _gaps(problem), strict=True):
        bridge = _bridge(problem, before, after, bridges)
        bridge = bridge._replace(key=Key(number, bridge.departure // DAY))
        bridges.append(bridge)
        flights[bridge.key], terms[bridge.key] = bridge, FlightTerms(is_assumed=True)
        leaves = moment_of(bridge.departure, problem.names.zones.shown_in(bridge.origin))
        names[bridge.key] = FlightName(next(labels), leaves.date(), bridge.origin)
        way_back = routes.get((bridge.destination, bridge.origin), Route(None, KINDS[0]))
        routes.setdefault((bridge.origin, bridge.destination), way_back._replace(minutes=None))
        short_turns.pop((before.key, after.key), None)
        for first, second in pairwise((before, bridge, after)):
            if (stay := second.departure - first.arrival) < problem.ground_minutes(second):
                short_turns[first.key, second.key] = stay
    return replace(
        problem,
        flights=flights,
        flight_terms=terms,
        routes=routes,
        short_turns=short_turns,
        names=problem.names.with_flights(names),
    )


def _gaps(problem: Problem) -> Iterator[tuple[Flight, Flight]]:
    """The flights on either side of each gap."""
    for name, rotation in problem.rotations.items():
        if not problem.aircraft[name].is_surface:
            yield from (pair for pair in pairwise(rotation) if _is_gap(*pair))


def _is_gap(before: Flight, after: Flight) -> bool:
    return before.destination != after.origin


def _with_partners_moved(problem: Problem, by: int) -> Problem:
    """Partners' flights stay numbered after all others, so a written copy reads back equal."""

    def moved(key: Key) -> Key:
        return key._replace(number=key.number + by * problem.is_partners(key))

    directory = Directory({moved(key): own for key, own in problem.names.directory.flights.items()})
    return replace(
        problem,
        flights={moved(key): own._replace(key=moved(key)) for key, own in problem.flights.items()},
        flight_terms={moved(key): terms for key, terms in problem.flight_terms.items()},
        names=replace(problem.names, directory=directory),
    )


def _with_doubles(problem: Problem, *, states_positions: bool) -> Problem:
    """A tail that is in two places at once stands for two aircraft, and so gets a double."""
    fleet, flights = dict(problem.aircraft), dict(problem.flights)
    wanted = Counter[tuple[str, str, tuple[int, int, int]]]()
    for airport, kinds in problem.positions.items():
        wanted.update({(airport, model, seats): number for model, seats, number in kinds})
    taken = {folded(name) for name in fleet}
    for name in dict.fromkeys(before.aircraft or "" for before, _ in _gaps(problem)):
        tail, rotation = fleet[name], problem.rotations[name]
        chains = _chains(rotation)
        doubles = (f"{name}{DOUBLE}{n if n > 1 else ''}" for n in count(1))
        for chain in chains[1:]:
            double = next(own for own in doubles if folded(own) not in taken)
            fleet[double] = tail._replace(id=double, origin=chain[0].origin, maintenance=())
            flights |= {flight.key: flight._replace(aircraft=double) for flight in chain}
        wanted[rotation[-1].destination, tail.model, tail.seats] -= 1
        wanted.update((chain[-1].destination, tail.model, tail.seats) for chain in chains)
    if len(fleet) == len(problem.aircraft):
        return problem
    positions: dict[str, list[Wanted]] = {}
    for (airport, model, seats), number in (+wanted).items():
        positions.setdefault(airport, []).append(Wanted(model, seats, number))
    problem = replace(problem, aircraft=fleet, flights=flights)
    return problem if states_positions else replace(problem, positions=positions)


def _chains(rotation: Sequence[Flight]) -> list[list[Flight]]:
    """The rotation in parts, none of which has a gap that leaves no time for a flight."""
    chains: list[list[Flight]] = []
    for flight in rotation:
        misfits = [
            (_is_gap(own[-1], flight), own[-1].arrival >= flight.departure) for own in chains
        ]
        if not chains or all(min(misfits)):
            chains.append([flight])
        else:
            chains[misfits.index(min(misfits))].append(flight)
    return chains


def _bridge(problem: Problem, before: Flight, after: Flight, others: Sequence[Flight]) -> Flight:
    """The earliest flight that keeps limits and maintenance, and cuts the turn-rounds least."""
    aircraft = problem.aircraft[after.aircraft or ""]
    room = after.departure - before.arrival
    usual = _flying_minutes(problem, aircraft.model, before.destination, after.origin)
    minutes = max(1, min(usual, room, aircraft.range))
    flight = Flight(Key(0, 0), before.destination, after.origin, 0, minutes, 0, aircraft.id)
    first = before.arrival + problem.ground_minutes(flight)
    last = after.departure - problem.ground_minutes(after) - minutes
    possible = range(before.arrival, after.departure - minutes + 1)
    times = [*possible[::STEP_MINUTES], first, last, (first + last) // 2]
    times.sort(key=lambda time: (max(0, first - time, time - last), time))
    choices = [flight.leaving_at(time) for time in times if time in possible]
    closed = [
        (side, quota)
        for side, airport in ((DEPARTURES, flight.origin), (ARRIVALS, flight.destination))
        for quota in _full_quotas(problem, airport, others)
    ]

    def clashes(choice: Flight) -> int:
        moves = {DEPARTURES: choice.departure, ARRIVALS: choice.arrival}
        crowded = sum(quota.counts(side, moves[side]) for side, quota in closed)
        return crowded + (not _keeps_maintenance(problem, choice, others))

    return min(choices, key=clashes) if closed or aircraft.maintenance else choices[0]


def _flying_minutes(problem: Problem, model: str, here: str, there: str) -> int:
    known = problem.flying_minutes(model, here, there) or problem.flying_minutes(model, there, here)
    start, end = problem.airports[here].position, problem.airports[there].position
    return known or (
        likely_minutes(great_circle_km(start, end)) if start and end else UNKNOWN_MINUTES
    )


def _full_quotas(problem: Problem, airport: str, bridges: Sequence[Flight]) -> list[Quota]:
    """The airport's quotas that have no room for another movement."""
    if not (quotas := problem.quotas[airport]):
        return []
    use = AirportUse(problem, [*problem.flights.values(), *bridges])
    return [quota for quota in quotas if use.count(airport, *quota[:3]) >= quota.limit]


def _keeps_maintenance(problem: Problem, bridge: Flight, others: Sequence[Flight]) -> bool:
    aircraft = problem.aircraft[bridge.aircraft or ""]
    own = [flight for flight in (*others, bridge) if flight.aircraft == aircraft.id]
    rotation = sorted([*problem.rotations[aircraft.id], *own], key=lambda flight: flight.departure)
    slots = dict(enumerate(aircraft.maintenance))
    return can_keep(aircraft, slots, rotation, earliest_visits(aircraft, slots, rotation))
