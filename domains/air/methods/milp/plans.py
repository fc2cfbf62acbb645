"""From a plan to the values of the variables, for a warm start, and back."""

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np

from domains.air.methods.milp.crews.plans import read_crews, set_crews
from domains.air.methods.milp.flights import pauses, tidied
from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.variables import grouped, last_legs
from domains.air.model.network import MAX_LEGS, NONE
from domains.air.model.solution import BOOKING, Solution
from recovery.kernels.jit import Records


def set_start(model: Any, sets: Sets) -> None:
    """Gives the variables the plan from which the sets were made. Those left unset are 0."""
    _set_flights(model, sets)
    _set_aircraft(model, sets)
    _set_passengers(model, sets)
    _set_changes(model, sets)
    if sets.crews:
        set_crews(model, sets.crews)


def read_plan(model: Any, sets: Sets) -> Solution:
    flights = sets.timetable.copy()
    flights["aircraft"][list(sets.free)] = NONE
    for i, j in _chosen(model.flies):
        flights["aircraft"][j], flights["departure"][j] = i, round(model.departure[j].value)
    flights["is_ferry"][sets.created] = False
    flights["is_ferry"][[j for _, j in _chosen(model.ferries)]] = True
    settled = sets.settled_bookings[sets.settled_bookings["legs"] > 0]
    bookings = np.concatenate([settled, _bookings(model, sets, flights)], dtype=BOOKING)
    plan = Solution(flights, bookings)
    if sets.crews:
        plan = plan._replace(crew_legs=read_crews(model, sets.crews, flights))
    return tidied(sets.network, plan)


def _set_flights(model: Any, sets: Sets) -> None:
    for j, flight in sets.free.items():
        is_flown = sets.timetable["aircraft"][j] != NONE
        model.cancelled[j] = int(not is_flown)
        model.departure[j] = int(sets.timetable["departure"][j]) if is_flown else flight.latest
    for (j, side, n), chosen in model.in_period.items():
        first, last, _ = sets.periods[j, side][n]
        chosen.value = int(
            first <= model.departure[j].value <= last and not model.cancelled[j].value
        )


def _set_aircraft(model: Any, sets: Sets) -> None:
    lacking = sets.wanted.copy()
    for i in sets.aircraft:
        lacking[sets.end_airport(i), sets.network.aircraft["classes"][i]] -= 1
        if rotation := sets.rotations[i]:
            model.first[i, rotation[0]] = model.last[i, rotation[-1]] = 1
        for j, then in pairwise(rotation):
            model.follows[i, j, then] = 1
        for j in rotation:
            model.flies[i, j] = 1
            for n, pause in enumerate(pauses(sets.network, i, sets.free[j])):
                model.after_pause[i, j, n] = int(model.departure[j].value >= pause.first_after)
    for (i, j), ferries in model.ferries.items():
        ferries.value = int(sets.timetable["aircraft"][j] == i and sets.timetable["is_ferry"][j])
    for place, shortfall in model.shortfall.items():
        shortfall.value = max(0, int(lacking[place]))
    for place, is_short in model.is_short.items():
        is_short.value = int(lacking[place] > 0)


def _set_passengers(model: Any, sets: Sets) -> None:
    arrivals = (sets.timetable["departure"] + sets.timetable["duration"]).tolist()
    for k, party in enumerate(sets.parties):
        model.lost[k] = int(not party.way)
        for j, m in party.way.items():
            model.takes[k, j] = model.sits[k, j, m] = 1
        arrival = max((arrivals[j] for j in last_legs(sets, party) if j in party.way), default=0)
        model.delay[k] = max(0, arrival - int(sets.group(party)["due"]))
    for k, rerouted in model.rerouted.items():
        rerouted.value = int(list(sets.parties[k].way) != sets.booked_way(sets.parties[k]))
    for (k, n), is_owed in model.compensated.items():
        step = sets.steps[k][n]
        applies = step.is_rerouted is None or step.is_rerouted == model.rerouted[k].value
        is_owed.value = int(applies and model.delay[k].value >= step.start)


def _set_changes(model: Any, sets: Sets) -> None:
    is_flown = sets.timetable["aircraft"] != NONE
    for j, wait in model.wait.items():
        wait.value = int(is_flown[j]) * (model.departure[j].value - sets.free[j].earliest)
    for j, stands_in in model.stands_in.items():
        stands_in.value = int(is_flown[j] and not is_flown[sets.planned_alongside(j)].all())


def _bookings(model: Any, sets: Sets, flights: Records) -> Records:
    """Parties of a group that travel alike are joined again."""
    counts = Counter[tuple[int, tuple[tuple[int, int], ...]]]()
    for k, seats in grouped((k, (j, m)) for k, j, m in _chosen(model.sits)).items():
        way = tuple(sorted(seats, key=lambda seat: flights["departure"][seat[0]]))
        counts[sets.parties[k].group, way] += sets.parties[k].passengers
    rows = []
    for (group, way), passengers in counts.items():
        legs, cabins = zip(*way, *[(NONE, NONE)] * (MAX_LEGS - len(way)), strict=True)
        rows.append((group, passengers, len(way), legs, cabins))
    return np.array(rows, BOOKING)


def _chosen(variable: Any) -> list[Any]:
    return [index for index, entry in variable.items() if entry.value]
