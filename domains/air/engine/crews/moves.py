"""The moves that begin with crews: they give up legs, trade them, or return to their rosters."""

from typing import Any

from domains.air.engine.crews.partners import crew_on, owner_of
from domains.air.engine.crews.repairs import helper_for
from domains.air.engine.crews.rosters import (
    Rosters,
    assign,
    has_crew_room,
    has_place,
    leg_place,
    places_for,
    save_crew,
)
from domains.air.engine.crews.swapping import FORCED_WAIT, force_swap, legs_before, swap_crews
from domains.air.engine.rotations import save_flight
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE, Network
from domains.air.problem.entities import DAY
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens

MOST_RELEASED, MOST_RESTORED = 4, 8
MOST_VACANCIES = 20
"""The most vacancies that a move may fill besides those that it has made."""


@kernel
def shake_crews(network: Network, schedule: Schedule, rosters: Rosters, number: int) -> None:
    """Opens a flight's crewing again: swaps a crew, or takes the legs of a few away."""
    rng, flight = rosters.rng, schedule.flights[number]
    rank = below(rng, rosters.operating.shape[1])
    crew = crew_on(rosters, number, rank)
    _save_vacancies(schedule, rosters, flight)
    if crew != NONE and happens(rng, 0.3):
        swap_crews(network, schedule, rosters, crew, leg_place(rosters, crew, number))
        return
    if crew == NONE or happens(rng, 0.3):
        crew = owner_of(rosters, number, rank)
    for _ in range(below(rng, MOST_RELEASED + 1) + (flight.vacancies == 0)):
        if crew == NONE:
            crew = helper_for(network, schedule, rosters, flight)
        if crew != NONE:
            related = _related(schedule, rosters, crew)
            _release(network, schedule, rosters, crew)
            crew = related
    rosters.tally[0].trouble = flight.departure


@kernel
def relieve_crew(network: Network, schedule: Schedule, rosters: Rosters, number: int) -> bool:
    """Gives a flight to a crew that it may have to wait for. False if nothing changes."""
    flight = schedule.flights[number]
    helper = helper_for(network, schedule, rosters, flight)
    if helper == NONE or flight.aircraft == NONE:
        return False
    rosters.tally[0].trouble = flight.departure
    if _lacks(network, rosters, flight, helper):
        return _join_aircraft(network, schedule, rosters, flight, helper)
    crew = crew_on(rosters, number, rosters.tables.crews[helper].rank)
    if crew == NONE or leg_place(rosters, helper, number) != NONE:
        return False
    return force_swap(network, schedule, rosters, crew, leg_place(rosters, crew, number), helper)


@inline
def _lacks(network: Network, rosters: Rosters, flight: Any, crew: int) -> bool:
    """Whether a flight has a vacancy of the rank of a crew that is not on board."""
    rank = rosters.tables.crews[crew].rank
    fewest = places_for(network, rosters.tables, flight, rank)[0]
    is_vacant = rosters.operating[flight.number, rank] < fewest and has_crew_room(
        rosters, flight.number
    )
    return bool(is_vacant and leg_place(rosters, crew, flight.number) == NONE)


@inline
def _join_aircraft(
    network: Network, schedule: Schedule, rosters: Rosters, flight: Any, crew: int
) -> bool:
    """A crew adds a flight to its legs, and most often the aircraft's next ones that lack it."""
    own, legs = rosters.legs[crew, : rosters.members[crew].length], rosters.trials[0]
    before = legs_before(schedule, rosters, crew, flight.origin, flight.departure + FORCED_WAIT)
    added = 0
    for number in schedule.rotations[flight.aircraft, : schedule.tails[flight.aircraft].length]:
        if added > 0 or number == flight.number:
            is_last = len(own) + added == len(legs) or (added > 0 and happens(rosters.rng, 0.2))
            if is_last or not _lacks(network, rosters, schedule.flights[number], crew):
                break
            legs[before + added] = 2 * number
            added += 1
    for place in range(len(own)):
        legs[place + added * (place >= before)] = own[place]
    assign(network, schedule, rosters, crew, legs[: len(own) + added], 0.0)
    return added > 0


@kernel
def restore_crews(network: Network, schedule: Schedule, rosters: Rosters, number: int) -> bool:
    """Puts a flight's crew, and those it has traded flights with, back on their rosters.

    Their legs may then break a rule until the flights wait for them. False if nothing changes.
    """
    rng, tally = rosters.rng, rosters.tally[0]
    rank = below(rng, rosters.operating.shape[1])
    crew = crew_on(rosters, number, rank) if happens(rng, 0.5) else owner_of(rosters, number, rank)
    if crew == NONE or rosters.members[crew].cost == 0:
        return False
    most, asked = 1 + below(rng, MOST_RESTORED), 0
    while asked <= tally.saved < most:
        if crew != NONE:
            save_crew(rosters, crew)
            rosters.members[crew].is_broken = True
        elif (asked := asked + 1) == tally.saved:
            break
        crew = _related(schedule, rosters, rosters.old_members[asked].number)
    for old in rosters.old_members[: tally.saved]:
        _release(network, schedule, rosters, old.number)
    for old in rosters.old_members[: tally.saved]:
        _take_roster(network, schedule, rosters, rosters.tables.crews[old.number])
    tally.trouble = schedule.flights[number].departure
    return True


@inline
def _take_roster(network: Network, schedule: Schedule, rosters: Rosters, crew: Any) -> None:
    """Puts a crew back on its roster, as far as those flights are flown and have a place for it."""
    legs, length = rosters.trials[0], 0
    for leg in rosters.tables.rostered[crew.rostered[0] : crew.rostered[1]]:
        if has_place(network, rosters, schedule.flights[leg.flight], crew, leg.is_deadhead):
            legs[length] = 2 * leg.flight + leg.is_deadhead
            length += 1
    assign(network, schedule, rosters, crew.number, legs[:length], 0.0)


@inline
def _related(schedule: Schedule, rosters: Rosters, number: int) -> int:
    """A crew whose rostered or pinned flight this one has, or the other way round; or NONE."""
    tables, found, seen = rosters.tables, NONE, 0
    crew, length = tables.crews[number], rosters.members[number].length
    rostered, pinned = crew.rostered[1] - crew.rostered[0], crew.pinned[1] - crew.pinned[0]
    for place in range(length + rostered + pinned):
        if place < length:
            other = owner_of(rosters, rosters.legs[number, place] >> 1, crew.rank)
        elif place < length + rostered:
            other = crew_on(
                rosters, tables.rostered[crew.rostered[0] + place - length].flight, crew.rank
            )
        else:
            other = crew_on(
                rosters, tables.legs[crew.pinned[0] + place - length - rostered] >> 1, crew.rank
            )
        if other not in (NONE, number) and not rosters.members[other].is_broken:
            seen += 1
            found = other if happens(rosters.rng, 1 / seen) else found
    return found


@inline
def _release(network: Network, schedule: Schedule, rosters: Rosters, crew: int) -> None:
    assign(network, schedule, rosters, crew, rosters.trials[0, :0], 0.0)
    rosters.members[crew].is_broken = True


@inline
def _save_vacancies(schedule: Schedule, rosters: Rosters, flight: Any) -> None:
    """A flight's own, and those that one crew might fill with it. Repairs see only saved ones."""
    marks, count = rosters.marks, 0
    for airport in range(len(marks)):
        marks[airport] = airport in (flight.origin, flight.destination)
    save_flight(schedule, flight.number)
    for number in rosters.vacant[: rosters.tally[0].vacant]:
        other = schedule.flights[number]
        is_near = -DAY // 2 < other.departure - flight.departure < 2 * DAY and marks[other.origin]
        if is_near and other.vacancies > 0 and count < MOST_VACANCIES:
            save_flight(schedule, number)
            marks[other.destination] = True
            count += 1
