"""The decision variables. As in the thesis, i is an aircraft, j a flight, k a party, m a cabin."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from domains.air.methods.milp.flights import Flight, pauses
from domains.air.methods.milp.sets import Party, Sets

Rows = Iterator[tuple[Any, Any]]
"""What a rule yields: the index and the relation of each of its constraints."""


def add_flight_variables(model: Any, sets: Sets) -> None:
    free = sets.free
    model.departure = pyo.Var(list(free), bounds=lambda _, j: (free[j].earliest, free[j].latest))
    model.cancelled = binary(free)
    model.in_period = binary(
        (j, side, n) for (j, side), periods in sets.periods.items() for n in range(len(periods))
    )


def add_aircraft_variables(model: Any, sets: Sets) -> None:
    compatible = [(i, j) for i, flights in sets.flights_of.items() for j in flights]
    model.flies = binary(compatible)
    created = sets.created if sets.network.rules["allows_ferries"][0] else ()
    model.ferries = binary((i, j) for j in created for i in sets.free[j].aircraft)
    model.first = binary((i, j) for i, flights in sets.first_flights.items() for j in flights)
    model.last = binary(compatible)
    model.follows = binary((i, *pair) for i in sets.aircraft for pair in sets.next_flights(i))
    model.after_pause = binary(
        (i, j, n) for i, j in compatible for n in range(len(pauses(sets.network, i, sets.free[j])))
    )
    places = [tuple(place) for place in np.argwhere(sets.wanted > 0).tolist()]
    model.shortfall = pyo.Var(places, bounds=lambda _, *place: (0, int(sets.wanted[place])))
    model.is_short = binary(p for p in places if sets.network.shortfall_costs[p[1]] < 0)


def add_passenger_variables(model: Any, sets: Sets) -> None:
    parties = dict(enumerate(sets.parties))
    model.lost = binary(parties)
    model.takes = binary((k, j) for k, party in parties.items() for j in party.flights)
    model.sits = binary((k, j, m) for k, j in model.takes for m in cabins_for(sets, parties[k], j))
    model.delay = pyo.Var(list(parties), bounds=lambda _, k: (0, worst_delay(sets, parties[k])))
    model.compensated = binary(
        (k, n)
        for k, steps in enumerate(sets.steps)
        for n, step in enumerate(steps)
        if step.start <= model.delay[k].ub
    )
    model.rerouted = binary(
        sorted({k for k, n in model.compensated if sets.steps[k][n].is_rerouted is not None})
    )


def add_change_variables(model: Any, sets: Sets) -> None:
    """Adds the variables of waits and stand-ins, if the objective prices them."""
    prices, planned, free = sets.network.prices[0], len(sets.network.flights), sets.free
    waiting = [j for j in free if j < planned and sets.network.flights["delay_rate"][j]]
    model.wait = pyo.Var(waiting, bounds=lambda _, j: (0, free[j].latest - free[j].earliest))
    created = range(planned, len(sets.timetable)) if prices["stand_in"] else ()
    model.stands_in = binary(j for j in created if sets.planned_alongside(j))


def departure(model: Any, sets: Sets, j: int) -> Any:
    """A variable, or for a settled flight a number."""
    return model.departure[j] if j in sets.free else sets.flights[j].earliest


def cabins_for(sets: Sets, party: Party, j: int) -> list[int]:
    return [m for m, seats in enumerate(sets.most_seats(j)) if seats >= party.passengers]


def last_legs(sets: Sets, party: Party) -> dict[int, Flight]:
    destination = int(sets.group(party)["destination"])
    return {j: f for j in party.flights if (f := sets.flights[j]).destination == destination}


def worst_delay(sets: Sets, party: Party) -> int:
    arrivals = [flight.latest + flight.duration for flight in last_legs(sets, party).values()]
    return max(0, max(arrivals, default=0) - int(sets.group(party)["due"]))


def grouped(pairs: Iterable[tuple[Any, Any]]) -> defaultdict[Any, list[Any]]:
    """The second of each pair, by the first."""
    groups = defaultdict(list)
    for key, member in pairs:
        groups[key].append(member)
    return groups


def binary(index: Iterable[Any]) -> Any:
    return pyo.Var(list(index), domain=pyo.Binary)
