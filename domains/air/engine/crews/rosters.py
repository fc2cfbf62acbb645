"""The crews' part of the plan that a search changes, and how to take changes back.

A flight may lack a crew for a time. Such a *vacancy* has a price, and so has a missed pin.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.crews.legality import missed_pins, post_of
from domains.air.engine.crews.router import CrewRouter, new_crew_router
from domains.air.engine.rotations import save_flight
from domains.air.engine.schedule import Schedule
from domains.air.model.crews import CREW_PROGRESS, CrewTables
from domains.air.model.network import CABINS, NONE, Network
from recovery.kernels.jit import Records, copy_records, inline, kernel, record
from recovery.kernels.rng import Rng

SPARE_PLACES = 8
"""Room in each flight's list of crews, for more deadheads than any roster has."""
SEARCH_LABELS = 1000

TALLY = record(
    faults=np.int64,  # vacancies and missed pins, each times its weight
    old_faults=np.int64,
    fault_price=np.float64,
    seat_price=np.float64,  # of a deadhead's seat that a passenger has
    saved=np.int64,
    has_moved_seats=np.bool_,
    vacant=np.int64,  # the length of `Rosters.vacant`
    costly=np.int64,  # the length of `Rosters.costly`
    minds_only_faults=np.bool_,  # crews that merely cost something are not `costly`
    keys=np.int64,  # the length of `Rosters.keys`
    trouble=np.int64,  # the time around which released crews look for deadheads
    is_overmanned=np.bool_,  # a flight has too many crews, which no swap would mend
    greed=np.float64,  # the share of its prize at which a crew values a flight that is new to it
    noise=np.float64,
)

MEMBER = record(
    length=np.int32,
    missed=np.int32,
    weight=np.int64,
    cost=np.float64,
    is_saved=np.bool_,
    is_broken=np.bool_,  # its legs break a rule, and its cost is stale
    number=np.int32,
)

STAFFING = record(on_board=np.int32, riders=np.int32, weight=np.int64)
"""One flight's crews: `on_board` counts them, and `riders` the persons who deadhead."""


class Rosters(NamedTuple):
    """Each crew's legs and each flight's crews, with the scratch space of their repairs."""

    tables: CrewTables
    tally: Records
    members: Records
    """Each crew's MEMBER record. `legs` and `old_legs` are by crew too."""
    old_members: Records
    legs: NDArray[np.int32]
    old_legs: NDArray[np.int32]
    staffing: Records
    """Each flight's STAFFING record. `on_board` lists its crews."""
    on_board: NDArray[np.int32]
    operating: NDArray[np.int32]
    """How many crews operate, by flight and rank."""
    reserves: NDArray[np.int32]
    vacant: NDArray[np.int32]
    """The flights with a vacancy at the last survey."""
    costly: NDArray[np.int32]
    """The crews that then cost something."""
    steps: Records
    trials: NDArray[np.int32]
    """Room for the legs of two crews."""
    keys: NDArray[np.int64]
    marks: NDArray[np.int8]
    """Scratch flags, by airport."""
    router: CrewRouter
    rng: Rng


def new_rosters(tables: CrewTables, schedule: Schedule, rng: Rng) -> Rosters:
    """Rosters in which no crew has a leg yet."""
    crews, has_crews = tables.crews, len(tables.crews) > 0
    flights, airports = len(schedule.flights) * has_crews, len(schedule.lacking)
    longest = max(np.diff(crews[name]).max(initial=0) for name in ("rostered", "told"))
    legs = np.zeros((len(crews), max(2 * longest, schedule.rotations.shape[1] // 2)), np.int32)
    members, staffing = np.zeros(len(crews), MEMBER), np.zeros(flights, STAFFING)
    members["number"], members["weight"], staffing["weight"] = crews["number"], 1, 1
    places = np.diff(tables.posts["rostered"]).max(initial=0) + tables.complements.sum(axis=1).max(
        initial=0
    )
    return Rosters(
        tables=tables,
        tally=np.zeros(1, TALLY),
        members=members,
        old_members=members.copy(),
        legs=legs,
        old_legs=legs.copy(),
        staffing=staffing,
        on_board=np.zeros((flights, places + SPARE_PLACES), np.int32),
        operating=np.zeros((flights, tables.complements.shape[1]), np.int32),
        reserves=np.flatnonzero(crews["is_reserve"]).astype(np.int32),
        vacant=np.zeros(flights, np.int32),
        costly=np.zeros(len(crews), np.int32),
        steps=np.zeros(2, CREW_PROGRESS),
        trials=np.zeros((2, legs.shape[1]), np.int32),
        keys=np.zeros(flights, np.int64),
        marks=np.zeros(airports, np.int8),
        router=new_crew_router(flights, airports, legs.shape[1], SEARCH_LABELS * has_crews),
        rng=rng,
    )


def copy_rosters(source: Rosters, target: Rosters) -> None:
    """Makes `target` equal to `source`. Call it between moves."""
    if len(source.members):
        for name in ("members", "legs", "staffing", "on_board", "operating"):
            copy_records(getattr(source, name), getattr(target, name))
        target.tally[["faults", "old_faults"]] = source.tally[["faults", "old_faults"]]


@inline
def places_for(network: Network, tables: CrewTables, flight: Any, rank: int) -> tuple[int, int]:
    """The fewest and the most crews of a rank that operate a flight."""
    post = post_of(tables, flight.number)
    if flight.aircraft == NONE or not tables.posts[post].is_operated:
        return 0, 0
    usual = tables.complements[network.aircraft[flight.aircraft].model, rank]
    surplus = tables.surpluses[post, rank]
    return max(0, usual + min(surplus, 0)), usual + max(surplus, 0)


@inline
def has_seats(network: Network, rosters: Rosters, flight: Any, persons: int) -> bool:
    """Whether so many more could deadhead, if passengers made way."""
    jump_seats = rosters.tables.posts[post_of(rosters.tables, flight.number)].jump_seats
    seats = network.aircraft[flight.aircraft].seats[CABINS - 1]
    return bool(rosters.staffing[flight.number].riders + persons <= seats + jump_seats)


@inline
def penalty(rosters: Rosters) -> float:
    """What the present move has added to the price of the faults."""
    tally = rosters.tally[0]
    return float(tally.fault_price * (tally.faults - tally.old_faults))


@kernel
def recount(network: Network, schedule: Schedule, rosters: Rosters, number: int) -> None:
    """Brings a flight's vacancies, and the seats that its deadheads take, up to date."""
    flight, tally, tables = schedule.flights[number], rosters.tally[0], rosters.tables
    vacancies, staffing = 0, rosters.staffing[number]
    for rank in range(rosters.operating.shape[1]):
        fewest = places_for(network, tables, flight, rank)[0]
        vacancies += max(0, fewest - rosters.operating[number, rank])
    seats = max(0, staffing.riders - tables.posts[post_of(tables, number)].jump_seats)
    if vacancies != flight.vacancies or seats != flight.crew_seats:
        save_flight(schedule, number)
        tally.faults += staffing.weight * (vacancies - flight.vacancies)
        tally.has_moved_seats |= seats != flight.crew_seats
        flight.vacancies, flight.crew_seats = vacancies, seats


@inline
def save_crew(rosters: Rosters, crew: int) -> None:
    """Call this before any change to a crew."""
    member, tally = rosters.members[crew], rosters.tally[0]
    if not member.is_saved:
        rosters.old_members[tally.saved] = member
        for place in range(member.length):
            rosters.old_legs[crew, place] = rosters.legs[crew, place]
        member.is_saved = True
        tally.saved += 1


@inline
def set_cost(schedule: Schedule, rosters: Rosters, crew: int, cost: float) -> None:
    schedule.totals[0].cost += cost - rosters.members[crew].cost
    rosters.members[crew].cost, rosters.members[crew].is_broken = cost, False


@kernel
def assign(
    network: Network,
    schedule: Schedule,
    rosters: Rosters,
    crew: int,
    legs: NDArray[np.int32],
    cost: float,
) -> None:
    """Gives a crew other legs, for which their flights have room."""
    member = rosters.members[crew]
    save_crew(rosters, crew)
    _board(rosters, crew, rosters.legs[crew, : member.length], -1)
    _board(rosters, crew, legs, 1)
    for leg in rosters.legs[crew, : member.length]:
        recount(network, schedule, rosters, leg >> 1)
    for place in range(len(legs)):
        rosters.legs[crew, place] = legs[place]
        recount(network, schedule, rosters, legs[place] >> 1)
    missed = missed_pins(rosters.tables, crew, legs)
    rosters.tally[0].faults += member.weight * (missed - member.missed)
    member.length, member.missed = len(legs), missed
    set_cost(schedule, rosters, crew, cost)


@inline
def commit_rosters(rosters: Rosters) -> None:
    tally = rosters.tally[0]
    for old in rosters.old_members[: tally.saved]:
        rosters.members[old.number].is_saved = False
    tally.saved, tally.old_faults, tally.has_moved_seats = 0, tally.faults, False


@kernel
def undo_rosters(rosters: Rosters) -> None:
    """Goes back to the last commit. The schedule's own undo restores the flights and the cost."""
    tally = rosters.tally[0]
    for old in rosters.old_members[: tally.saved]:
        _board(
            rosters, old.number, rosters.legs[old.number, : rosters.members[old.number].length], -1
        )
    for old in rosters.old_members[: tally.saved]:
        for place in range(old.length):
            rosters.legs[old.number, place] = rosters.old_legs[old.number, place]
        _board(rosters, old.number, rosters.legs[old.number, : old.length], 1)
        rosters.members[old.number] = old
    tally.saved, tally.faults, tally.has_moved_seats = 0, tally.old_faults, False


@kernel
def _board(rosters: Rosters, number: int, legs: NDArray[np.int32], sign: int) -> None:
    """Puts a crew on its flights, or with a sign of -1 takes it off."""
    crew = rosters.tables.crews[number]
    for leg in legs:
        flight, place = leg >> 1, 0
        staffing = rosters.staffing[flight]
        if leg & 1:
            staffing.riders += sign * crew.persons
        else:
            rosters.operating[flight, crew.rank] += sign
        if sign > 0:
            rosters.on_board[flight, staffing.on_board] = number
        else:
            while rosters.on_board[flight, place] != number:
                place += 1
            rosters.on_board[flight, place] = rosters.on_board[flight, staffing.on_board - 1]
        staffing.on_board += sign


@inline
def has_crew_room(rosters: Rosters, number: int) -> bool:
    """Whether a flight's list can take one more crew, and one in passing during an exchange."""
    return bool(rosters.staffing[number].on_board + 1 < rosters.on_board.shape[1])


@inline
def has_place(
    network: Network, rosters: Rosters, flight: Any, crew: Any, is_deadhead: bool
) -> bool:
    """Whether a flight is flown, and could take a crew that is not on board in that role."""
    if flight.aircraft == NONE or not has_crew_room(rosters, flight.number):
        return False
    if is_deadhead:
        return has_seats(network, rosters, flight, crew.persons)
    most = places_for(network, rosters.tables, flight, crew.rank)[1]
    return bool(rosters.operating[flight.number, crew.rank] < most)


@inline
def leg_place(rosters: Rosters, crew: int, flight: int) -> int:
    """The place of a flight among a crew's legs, or NONE."""
    for place in range(rosters.members[crew].length):
        if rosters.legs[crew, place] >> 1 == flight:
            return place
    return NONE


@inline
def is_changed(schedule: Schedule, old: Any) -> bool:
    """Whether the present move has changed a saved flight in a way that matters to crews."""
    new = schedule.flights[old.number]
    is_same = new.departure == old.departure and new.duration == old.duration
    return bool(new.aircraft != old.aircraft or (new.aircraft != NONE and not is_same))


@kernel
def save_affected(schedule: Schedule, rosters: Rosters) -> None:
    """Saves the crews of the flights that have changed."""
    for old in schedule.old_flights[: schedule.totals[0].saved_flights]:
        if is_changed(schedule, old):
            for place in range(rosters.staffing[old.number].on_board):
                save_crew(rosters, rosters.on_board[old.number, place])
