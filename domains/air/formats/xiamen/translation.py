"""The contest's workbook as a `Problem`."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta, timezone
from itertools import permutations

from checkers.xiamen import contest as official
from checkers.xiamen import cost
from checkers.xiamen.contest import HOUR, LANDING, RATIONED, TAKE_OFF, WINDOW, Contest
from checkers.xiamen.rules.aircraft import TURN_ROUND
from checkers.xiamen.rules.airports import MOVEMENTS_IN_A_SLICE, SLICE_MINUTES
from checkers.xiamen.rules.flights import (
    MOST_HOURS_EARLY,
    MOST_HOURS_LATE,
    MOST_HOURS_LATE_ABROAD,
)
from domains.air.formats.xiamen.bookings import Booking, itinerary_of, key_of, terms_of
from domains.air.problem.additions import with_through_flights
from domains.air.problem.entities import (
    DAY,
    MOVEMENTS,
    Aircraft,
    Airport,
    Ban,
    Curfew,
    Flight,
    FlightTerms,
    Route,
    Wanted,
)
from domains.air.problem.facts import CapacityCut, Delay, Fact, Incident, Pin
from domains.air.problem.names import Directory, FlightName, Names
from domains.air.problem.prices import Prices
from domains.air.problem.problem import Problem
from domains.air.problem.zones import Zones

OFFSET = 8 * HOUR
"""The contest's times are China's, so many minutes ahead of a problem's."""
ZONE = timezone(timedelta(minutes=OFFSET))
CONNECTION_MINUTES = 90
ANY_RANGE = 7 * DAY
OUT_OF_POSITION = 1e6


def problem_of(contest: Contest, bookings: Sequence[Booking]) -> Problem:
    """A flight's number is its id, and an itinerary's id is its place among the bookings."""
    planned, keys = contest.flights.values(), {id_: key_of(f) for id_, f in contest.flights.items()}
    minutes = {
        (_model(type_), origin, destination): own
        for (type_, origin, destination), own in contest.flying_minutes.items()
        if contest.is_domestic[origin] and contest.is_domestic[destination]
    }
    pairs = [*((f.origin, f.destination) for f in planned), *(entry[1:] for entry in minutes)]
    names = {keys[f.id]: FlightName(f.id, date.fromordinal(f.day), f.origin) for f in planned}
    labels = {number: booking.name for number, booking in enumerate(bookings)}
    problem = Problem(
        opening=WINDOW[0] - OFFSET,
        end=max(flight.arrival + _max_delay(flight) for flight in planned) - OFFSET,
        prices=_prices(),
        airports={code: _airport(contest, code) for code in contest.is_domestic},
        routes={
            pair: Route(None, "D" if all(map(contest.is_domestic.get, pair)) else "C")
            for pair in dict.fromkeys(pairs)
        },
        flights={keys[flight.id]: _flight(flight) for flight in planned},
        aircraft={aircraft.id: aircraft for aircraft in _fleet(contest)},
        itineraries={number: itinerary_of(number, own) for number, own in enumerate(bookings)},
        positions=_positions(contest),
        names=Names(Directory(names), labels, Zones(ZONE)),
        notice_minutes=0,
        replays_past=False,
        flight_terms={keys[flight.id]: _terms(contest, flight) for flight in planned},
        short_turns={
            (keys[before], keys[after]): gap
            for (before, after), gap in contest.planned_turns.items()
            if gap < TURN_ROUND
        },
        model_minutes=minutes,
        allows_extra_flights=False,
        requires_positions=True,
        rebooks_freely=False,
        passenger_terms={number: terms_of(contest, own) for number, own in enumerate(bookings)},
        facts=[*_typhoon(contest), *_fixed_flights(contest)],
    )
    through = [
        (keys[first], keys[second.id], _may_skip(contest, contest.flights[first], second))
        for first, second in contest.second_legs.items()
    ]
    return with_through_flights(problem, through)


def _model(type_: str) -> str:
    return f"type {type_}"


def _prices() -> Prices:
    return Prices(
        wrong_family=OUT_OF_POSITION,
        wrong_model=OUT_OF_POSITION,
        wrong_seats=0,
        flight_delay=cost.HOUR_LATE / HOUR,
        early_departure=cost.HOUR_EARLY / HOUR,
        cancellation=cost.CANCELLATION,
        swap=cost.SWAP,
        ferry=cost.FERRY,
        skipped_stop=cost.STRAIGHTENED_LEG,
        stand_in=0,
        rebooking=0,
        type_swaps={
            (_model(planned), _model(other)): cost.TYPE_SWAP * cost.TYPE_FACTORS[planned][other]
            for planned, other in permutations(cost.TYPE_FACTORS, 2)
        },
        rights=(),
        currency="",
        prices_empty_flights=False,
    )


def _airport(contest: Contest, code: str) -> Airport:
    """A closure's first minute is still open. Connections take as long as the slowest one here."""
    curfews = tuple(
        Curfew(MOVEMENTS, closes + 1, opens, ZONE, first_day, end_day - 1)
        for airport, closes, opens, first_day, end_day in contest.closures
        if airport == code and closes + 1 < opens
    )
    here = (own for own in contest.transfers if contest.flights[own.inbound].destination == code)
    minutes = max((own.least_minutes for own in here), default=CONNECTION_MINUTES)
    return Airport(curfews=curfews, connection_minutes=minutes)


def _flight(own: official.Flight) -> Flight:
    times = own.departure - OFFSET, own.arrival - OFFSET
    return Flight(key_of(own), own.origin, own.destination, *times, 0, own.aircraft)


def _terms(contest: Contest, flight: official.Flight) -> FlightTerms:
    is_stopped = contest.is_banned(flight.origin, TAKE_OFF, flight.departure)
    return FlightTerms(
        priority=flight.weight,
        max_delay=_max_delay(flight),
        max_early=MOST_HOURS_EARLY * HOUR if flight.is_domestic and is_stopped else 0,
        swap=cost.SWAP_AT_SHORT_NOTICE if flight.departure <= official.SHORT_NOTICE else cost.SWAP,
    )


def _max_delay(flight: official.Flight) -> int:
    return HOUR * (MOST_HOURS_LATE if flight.is_domestic else MOST_HOURS_LATE_ABROAD)


def _may_skip(contest: Contest, first: official.Flight, second: official.Flight) -> bool:
    stop = first.destination
    is_closed = contest.is_banned(stop, LANDING, first.arrival) or contest.is_banned(
        stop, TAKE_OFF, second.departure
    )
    are_open = all(leg.is_domestic and leg.is_in_window for leg in (first, second))
    return is_closed and are_open and first.origin != second.destination


def _fleet(contest: Contest) -> Iterator[Aircraft]:
    bans = defaultdict(set)
    for aircraft, origin, destination in contest.route_bans:
        bans[aircraft].add(Ban(origin, destination))
    for name in sorted(contest.rotations, key=int):
        first = contest.rotations[name][0]
        yield Aircraft(
            id=name,
            model=_model(first.type),
            family=_model(first.type),
            seats=(0, 0, first.seats),
            range=ANY_RANGE,
            hourly_cost=0,
            turn_round=TURN_ROUND,
            transit=TURN_ROUND,
            origin=first.origin,
            maintenance=(),
            bans=frozenset(bans[name]),
        )


def _positions(contest: Contest) -> Mapping[str, Sequence[Wanted]]:
    positions, last = defaultdict(list), (rotation[-1] for rotation in contest.rotations.values())
    ends = Counter((flight.destination, flight.type, flight.seats) for flight in last)
    for (airport, type_, seats), count in ends.items():
        positions[airport].append(Wanted(_model(type_), (0, 0, seats), count))
    return dict(positions)


def _typhoon(contest: Contest) -> Iterator[Incident]:
    """A ban's first minute is still open, and a rationed period's last minute is a slice."""
    for airport, movement, start, end in contest.typhoon_bans:
        if start + 1 < end:
            sides = (0, None) if movement == TAKE_OFF else (None, 0)
            yield CapacityCut(airport, start + 1 - OFFSET, end - OFFSET, *sides)
    for airport in dict.fromkeys(ban.airport for ban in contest.typhoon_bans):
        for first, last in RATIONED:
            for start, end, minutes in (first, last, SLICE_MINUTES), (last, last + 1, 1):
                period = start - OFFSET, end - OFFSET
                yield CapacityCut(airport, *period, movements=MOVEMENTS_IN_A_SLICE, minutes=minutes)
    for airport, start, end, stands in contest.parking:
        yield CapacityCut(airport, start - OFFSET, end - OFFSET, whole_stays=stands)


def _fixed_flights(contest: Contest) -> Iterator[Fact]:
    """Facts that freeze flights after the window, and keep the through partner of one outside."""
    for flight in contest.flights.values():
        partner = contest.flights[contest.partners.get(flight.id, flight.id)]
        if flight.departure > WINDOW[1]:
            yield Delay(key_of(flight), 0, is_exact=True)
        elif flight.is_in_window and not partner.is_in_window:
            yield Pin(f"the rule that flight {flight.id} is flown", key_of(flight))
