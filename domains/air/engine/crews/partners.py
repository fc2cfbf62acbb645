"""Crews that might help with a flight, drawn at random."""

from domains.air.engine.boards import first_from
from domains.air.engine.crews.legality import post_of
from domains.air.engine.crews.rosters import Rosters, leg_place
from domains.air.engine.schedule import Schedule
from domains.air.model.network import ARRIVALS, DEPARTURES, NONE
from domains.air.problem.entities import DAY
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens, log_uniform


@kernel
def crew_nearby(
    schedule: Schedule, rosters: Rosters, airport: int, time: int, rank: int
) -> tuple[int, int]:
    """A crew that lands at an airport before a time or leaves after it; or NONE.

    Also says how many of its legs bring it there.
    """
    rng = rosters.rng
    side = DEPARTURES if happens(rng, 0.6) else ARRIVALS
    reach = int(log_uniform(rng, 90, DAY))
    start, end = (time - reach // 3, time + reach) if side == DEPARTURES else (time - reach, time)
    first = first_from(schedule, airport, side, start)
    count = first_from(schedule, airport, side, end) - first
    for _ in range(min(count, 3)):
        flight = schedule.boards[airport, side, first + below(rng, count)].flight
        crew = crew_on(rosters, flight, rank)
        if crew != NONE:
            return crew, leg_place(rosters, crew, flight) + side
    return NONE, 0


@kernel
def crew_on(rosters: Rosters, flight: int, rank: int) -> int:
    """A crew of a rank that is on board, in either role; or NONE."""
    count = rosters.staffing[flight].on_board
    first = below(rosters.rng, count)
    for step in range(count):
        crew = rosters.on_board[flight, (first + step) % count]
        if rosters.tables.crews[crew].rank == rank:
            return int(crew)
    return NONE


@kernel
def owner_of(rosters: Rosters, flight: int, rank: int) -> int:
    """A crew of a rank that is rostered for a flight; or NONE."""
    tables = rosters.tables
    rostered = tables.posts[post_of(tables, flight)].rostered
    count = rostered[1] - rostered[0]
    first = below(rosters.rng, count)
    for step in range(count):
        crew = tables.owners[rostered[0] + (first + step) % count]
        if tables.crews[crew].rank == rank:
            return int(crew)
    return NONE


@kernel
def reserve_for(rosters: Rosters, airport: int, time: int, rank: int) -> int:
    """A reserve whose standby has begun, most often lately and at the airport; or NONE."""
    tables, found, seen = rosters.tables, NONE, 0.0
    for number in rosters.reserves:
        crew = tables.crews[number]
        standby = tables.periods[crew.calls[1] - 1]
        if crew.rank == rank and standby.start <= time:
            weight = _closeness(crew.base == airport, time - standby.end)
            seen += weight
            if happens(rosters.rng, weight / seen):
                found = number
    return int(found)


@inline
def _closeness(is_at_base: bool, minutes_after: int) -> float:
    return (1.0 if is_at_base else 0.3) * (1.0 if minutes_after < DAY // 4 else 0.1)
