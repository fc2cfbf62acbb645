"""The moves of the search. Each writes drafts, or none if it finds nothing to try."""

from domains.air.engine.boards import first_from
from domains.air.engine.drafts import WHEN_READY, Drafts, begin, redraft
from domains.air.engine.partners import (
    host_for,
    needed_at,
    place_to_resume,
    swap_ends,
    swap_partner,
    waiting_aircraft,
)
from domains.air.engine.rotations import airport_before, is_joined, place_of, ready_before
from domains.air.engine.schedule import Schedule
from domains.air.engine.trips import (
    EITHER,
    TO_CARRY,
    TO_POSITION,
    add_stretch,
    add_trip,
    cancelled_flight_from,
    is_free,
    reinstate,
)
from domains.air.model.network import (
    DEPARTURES,
    NEVER,
    NONE,
    OPEN,
    Network,
)
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, log_uniform

LONGEST_WAIT = 18 * 60
LONGEST_CHAIN = 6


@kernel
def swap(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """Two aircraft exchange flights, from an airport where both wait until they meet again."""
    rng, one = drafts.rng, schedule.flights[flight].aircraft
    start, model = place_of(schedule, flight), network.aircraft[one].model
    if happens(rng, 0.3):
        start = max(0, start - 1 - below(rng, 2))
    while is_joined(schedule, one, start):
        start -= 1
    if drafts.style[0].may_create and happens(rng, 0.2):
        model = NONE
    two, other_start = swap_partner(network, schedule, rng, one, start, model)
    if two != NONE:
        _exchange(network, schedule, drafts, one, start, two, other_start)


@kernel
def give_back(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """A swap that returns a flight to its planned aircraft."""
    row = schedule.flights[flight]
    one, two = row.aircraft, row.planned_aircraft
    if two != NONE and two != one and not is_joined(schedule, one, place_of(schedule, flight)):
        for place in range(schedule.tails[two].length, -1, -1):
            is_there = airport_before(network, schedule, two, place) == row.origin
            if is_there and ready_before(network, schedule, two, place) <= row.departure:
                _exchange(network, schedule, drafts, one, place_of(schedule, flight), two, place)
                return


@kernel
def cancel(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """Drops a few flights in a row. If they are no loop, another takes their place."""
    aircraft = schedule.flights[flight].aircraft
    first, end = _stretch_around(network, schedule, drafts, flight)
    draft = begin(network, schedule, drafts, aircraft, first)
    _resume(network, schedule, drafts, draft, end)


@kernel
def replace(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """Flies the same trip as another flight: a cancelled one, or a created one."""
    row, place = schedule.flights[flight], place_of(schedule, flight)
    draft = begin(network, schedule, drafts, row.aircraft, place)
    add_trip(network, schedule, drafts, draft, row.destination, row.departure, EITHER)
    _resume(network, schedule, drafts, draft, place + 1)


@kernel
def hand_over(network: Network, schedule: Schedule, drafts: Drafts, flight: int) -> None:
    """Gives a few flights in a row to another aircraft, wherever it is."""
    giver = schedule.flights[flight].aircraft
    first, end = _stretch_around(network, schedule, drafts, flight)
    origin = airport_before(network, schedule, giver, first)
    route = origin, airport_before(network, schedule, giver, end)
    time = needed_at(network, schedule, giver, first)
    plane = network.aircraft[giver]
    minutes = ready_before(network, schedule, giver, end) - plane.turn_round - time
    model = NONE if happens(drafts.rng, 0.3) else plane.model
    taker, place = host_for(network, schedule, drafts.rng, (*route, time, minutes), model, giver)
    if taker != NONE:
        taken = begin(network, schedule, drafts, taker, place)
        left = begin(network, schedule, drafts, giver, first)
        add_stretch(network, schedule, drafts, taken, giver, first, end)
        _resume(network, schedule, drafts, taken, place + _flights_given_up(drafts))
        _resume(network, schedule, drafts, left, end)


@kernel
def add_flight(
    network: Network,
    schedule: Schedule,
    drafts: Drafts,
    route: tuple[int, int],
    time: int,
    minutes: int,
    model: int,
) -> None:
    """Finds an aircraft for one more flight, and for the way there and back."""
    if minutes == NEVER:
        return
    aircraft, place = host_for(network, schedule, drafts.rng, (*route, time, minutes), model, NONE)
    if aircraft != NONE:
        draft = begin(network, schedule, drafts, aircraft, place)
        head = drafts.heads[draft]
        ferry = network.minutes[head.airport, route[0]] + network.aircraft[aircraft].turn_round
        leave = time - ferry if happens(drafts.rng, 0.5) else head.ready
        add_trip(network, schedule, drafts, draft, route[0], max(leave, 0), TO_POSITION)
        add_trip(network, schedule, drafts, draft, route[1], time, TO_CARRY)
        _resume(network, schedule, drafts, draft, place + _flights_given_up(drafts))


@kernel
def add_chain(network: Network, schedule: Schedule, drafts: Drafts, number: int) -> None:
    """An aircraft flies a cancelled flight and others after it, until it can go on with its own."""
    flight, rng = schedule.flights[number], drafts.rng
    aircraft, place = waiting_aircraft(network, schedule, rng, flight)
    if aircraft == NONE:
        return
    draft = begin(network, schedule, drafts, aircraft, place)
    head, resumed = drafts.heads[draft], NONE
    for _ in range(LONGEST_CHAIN):
        reinstate(network, schedule, drafts, draft, number, WHEN_READY)
        number = network.flights[number].leg_after
        if (
            number != NONE
            and is_free(network, schedule, aircraft, schedule.flights[number])
            and happens(rng, 0.9)
        ):
            continue
        resumed = place_to_resume(network, schedule, rng, aircraft, place, head)
        if resumed != NONE and happens(rng, 0.8):
            break
        number, resumed = cancelled_flight_from(network, schedule, drafts, draft, NONE), NONE
        if number == NONE:
            break
    _resume(
        network,
        schedule,
        drafts,
        draft,
        place + _flights_given_up(drafts) if resumed == NONE else resumed,
    )


@kernel
def carry(network: Network, schedule: Schedule, drafts: Drafts, number: int) -> None:
    """Adds a flight for a group: all the way, or for one of its planned legs."""
    group, rng = network.groups[number], drafts.rng
    route, time = (group.origin, group.destination), group.ready
    if group.legs > 1 and (group.via != NONE or happens(rng, 0.7)):
        leg = schedule.flights[group.flights[below(rng, group.legs)]]
        route, time = (leg.origin, leg.destination), max(time, leg.usual)
    if happens(rng, 0.7):
        time += int(log_uniform(rng, 30, LONGEST_WAIT))
    add_flight(network, schedule, drafts, route, time, network.minutes[route], NONE)


@kernel
def retime(network: Network, schedule: Schedule, drafts: Drafts, flight: int, time: int) -> None:
    place = place_of(schedule, flight)
    draft = redraft(network, schedule, drafts, schedule.flights[flight].aircraft)
    drafts.wishes[draft, place].time = max(time, 0)


@kernel
def hold_for(network: Network, schedule: Schedule, drafts: Drafts, number: int) -> None:
    """Delays a flight that a group just misses, at its origin or after a first leg."""
    group, rng = network.groups[number], drafts.rng
    airport, ready, onward = group.origin, group.ready, group.destination
    if group.legs > 1:
        via = schedule.flights[group.flights[0]].destination
        if happens(rng, 0.3):
            onward = via
        else:
            feeder = _flight_on_route(schedule, airport, via, ready, 1, below(rng, 2))
            if feeder == NONE:
                return
            airport, ready = via, schedule.sales[feeder].arrival + network.airports[via].connection
    missed = _flight_on_route(schedule, airport, onward, ready, -1, 0)
    if missed != NONE and schedule.flights[missed].status == OPEN:
        retime(network, schedule, drafts, missed, ready)


@kernel
def send_home(network: Network, schedule: Schedule, drafts: Drafts, aircraft: int) -> None:
    """Ends a rotation at an airport that lacks such an aircraft."""
    rng, plane, length = drafts.rng, network.aircraft[aircraft], schedule.tails[aircraft].length
    wanted, home, seen = plane.classes[below(rng, len(plane.classes))], NONE, 0
    if plane.is_surface or schedule.lacking[schedule.tails[aircraft].end, wanted] >= 0:
        return
    for airport in range(len(schedule.lacking)):
        seen += schedule.lacking[airport, wanted] > 0
        if schedule.lacking[airport, wanted] > 0 and happens(rng, 1 / seen):
            home = airport
    if home != NONE:
        draft = begin(network, schedule, drafts, aircraft, max(0, length - below(rng, 3)))
        add_trip(network, schedule, drafts, draft, home, drafts.heads[draft].ready, TO_POSITION)


@kernel
def _exchange(
    network: Network, schedule: Schedule, drafts: Drafts, one: int, start: int, two: int, other: int
) -> None:
    end, other_end = swap_ends(network, schedule, drafts.rng, one, start, two, other)
    second = begin(network, schedule, drafts, two, other)
    first = begin(network, schedule, drafts, one, start)
    add_stretch(network, schedule, drafts, first, two, other, other_end)
    add_stretch(network, schedule, drafts, second, one, start, end)
    add_stretch(network, schedule, drafts, first, one, end, schedule.tails[one].length)
    length = schedule.tails[two].length
    add_stretch(network, schedule, drafts, second, two, other_end, length)


@kernel
def _resume(network: Network, schedule: Schedule, drafts: Drafts, draft: int, place: int) -> None:
    """Goes on with the aircraft's own flights from a place, and mostly ends where it did."""
    head = drafts.heads[draft]
    aircraft, tail = head.aircraft, schedule.tails[head.aircraft]
    add_stretch(network, schedule, drafts, draft, aircraft, place, tail.length)
    if happens(drafts.rng, 0.75):
        add_trip(network, schedule, drafts, draft, tail.end, head.ready, TO_POSITION)


@inline
def _flights_given_up(drafts: Drafts) -> int:
    return 0 if happens(drafts.rng, 0.6) else 1 + below(drafts.rng, 2)


@inline
def _stretch_around(
    network: Network, schedule: Schedule, drafts: Drafts, flight: int
) -> tuple[int, int]:
    """The places of a few flights in a row with this one, most often of a loop."""
    aircraft, place = schedule.flights[flight].aircraft, place_of(schedule, flight)
    first = end = place
    for _ in range(1 + below(drafts.rng, 4)):
        size = int(log_uniform(drafts.rng, 1.5, 4.5))
        first = max(0, place - below(drafts.rng, size))
        end = min(first + size, schedule.tails[aircraft].length)
        origin = airport_before(network, schedule, aircraft, first)
        if origin == airport_before(network, schedule, aircraft, end):
            break
    if happens(drafts.rng, 0.8):
        first -= is_joined(schedule, aircraft, first)
        end += is_joined(schedule, aircraft, end)
    return first, end


@inline
def _flight_on_route(
    schedule: Schedule, origin: int, destination: int, time: int, step: int, skipped: int
) -> int:
    """The next from a time on or, with a step of -1, the last before it; or NONE."""
    place = first_from(schedule, origin, DEPARTURES, time) + min(step, 0)
    while 0 <= place < schedule.board_lengths[origin, DEPARTURES]:
        listing = schedule.boards[origin, DEPARTURES, place]
        skipped -= listing.far_end == destination
        if skipped < 0:
            return int(listing.flight)
        place += step
    return NONE
