"""Between plans and rosters. Legs that break a rule are left out, which leaves vacancies."""

import math

import numpy as np

from domains.air.engine.crews.holding import next_hold, postpone
from domains.air.engine.crews.legality import roster_cost
from domains.air.engine.crews.rosters import (
    Rosters,
    assign,
    commit_rosters,
    has_place,
    recount,
)
from domains.air.engine.flying import flies_required
from domains.air.engine.knock_on import commit, undo
from domains.air.engine.state import State
from domains.air.model.network import NONE, PAST
from domains.air.model.solution import CREW_LEG
from recovery.kernels.jit import Records, entry, inline

MOST_SWEEPS = 100


def crew_legs_of(rosters: Rosters) -> Records:
    crews, places = np.nonzero(
        np.arange(rosters.legs.shape[1]) < rosters.members["length"][:, None]
    )
    found, legs = np.zeros(len(crews), CREW_LEG), rosters.legs[crews, places]
    found["crew"], found["flight"], found["is_deadhead"] = crews, legs >> 1, legs & 1
    return found


@entry
def load_crews(state: State, rosters: Rosters, legs: Records, max_hold: int) -> None:
    """Gives crews their legs, before any booking. A flight waits `max_hold` minutes for them."""
    network, schedule, _, rebooking = state
    members = rosters.members
    for leg in legs:
        member = members[leg.crew]
        if member.length < rosters.legs.shape[1]:
            rosters.legs[leg.crew, member.length] = 2 * leg.flight + leg.is_deadhead
            member.length += 1
    for _sweep in range(MOST_SWEEPS if max_hold > 0 else 0):
        if not _hold_flights(state, rosters, max_hold):
            break
    for member in members:
        _keep_legal_legs(state, rosters, member.number)
        commit_rosters(rosters)
    for flight in schedule.flights:
        if flight.status != PAST:
            recount(network, schedule, rosters, flight.number)
    commit_rosters(rosters)
    commit(schedule, rebooking)


@inline
def _hold_flights(state: State, rosters: Rosters, max_hold: int) -> bool:
    """Holds one flight for each crew, unless that cancels one. Says whether any was held."""
    network, schedule, drafts, rebooking = state
    has_held, totals = False, schedule.totals[0]
    for member in rosters.members:
        flight, time = next_hold(network, schedule, rosters, member.number, (max_hold, 0, 0))
        if flight != NONE:
            is_held = postpone(network, schedule, drafts, flight, time)
            is_held &= totals.drastic_changes == totals.old_drastic_changes
            if is_held and flies_required(network, schedule):
                commit(schedule, rebooking)
                has_held = True
            undo(network, schedule, rebooking)
    return has_held


@inline
def _keep_legal_legs(state: State, rosters: Rosters, number: int) -> None:
    """Assigns a crew those of its wished legs that it can legally take."""
    network, schedule, tables, kept = state.network, state.schedule, rosters.tables, 0
    crew, member, trial = tables.crews[number], rosters.members[number], rosters.trials[0]
    for leg in rosters.legs[number, : member.length]:
        flight, trial[kept] = schedule.flights[leg >> 1], leg
        if not has_place(network, rosters, flight, crew, bool(leg & 1)):
            continue
        longer = trial[: kept + 1]
        cost = roster_cost(network, schedule.flights, tables, number, longer, rosters.steps)[0]
        kept += cost < math.inf
    cost = roster_cost(network, schedule.flights, tables, number, trial[:kept], rosters.steps)[0]
    member.length = 0
    assign(network, schedule, rosters, number, trial[:kept], cost)
