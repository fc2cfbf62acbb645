"""Where crews make trouble: flights that lack one, and crews that cost something."""

from domains.air.engine.crews.rosters import Rosters
from domains.air.engine.schedule import Schedule
from domains.air.model.network import NONE
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import below, happens


@kernel
def survey_crews(schedule: Schedule, rosters: Rosters) -> None:
    tally = rosters.tally[0]
    tally.vacant = tally.costly = 0
    for flight in schedule.flights[: len(rosters.vacant)]:
        if flight.vacancies > 0:
            rosters.vacant[tally.vacant] = flight.number
            tally.vacant += 1
    for member in rosters.members:
        if member.missed > 0 or (member.cost > 0 and not tally.minds_only_faults):
            rosters.costly[tally.costly] = member.number
            tally.costly += 1


@kernel
def troubled_flight(rosters: Rosters) -> int:
    """A flight that lacks a crew, or that a costly crew has, had or must have; or NONE."""
    tally, rng = rosters.tally[0], rosters.rng
    if tally.vacant > 0 and (tally.costly == 0 or happens(rng, _vacant_share(rosters))):
        return int(rosters.vacant[below(rng, tally.vacant)])
    if tally.costly == 0:
        return NONE
    member = rosters.members[rosters.costly[below(rng, tally.costly)]]
    crew = rosters.tables.crews[member.number]
    if member.missed > 0 and happens(rng, 0.7):
        place = crew.pinned[0] + below(rng, crew.pinned[1] - crew.pinned[0])
        return int(rosters.tables.legs[place] >> 1)
    drawn = below(rng, member.length + crew.rostered[1] - crew.rostered[0]) - member.length
    if drawn < 0:
        return int(rosters.legs[member.number, drawn + member.length] >> 1)
    is_idle = crew.rostered[0] == crew.rostered[1]
    return NONE if is_idle else int(rosters.tables.rostered[crew.rostered[0] + drawn].flight)


@inline
def _vacant_share(rosters: Rosters) -> float:
    """A vacancy gets the attention of a few crews."""
    tally = rosters.tally[0]
    return float(4 * tally.vacant / (4 * tally.vacant + tally.costly))
