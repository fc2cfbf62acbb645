"""The integrated model in Pyomo: its rulebook and its objective."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pyomo.core as pyo

from domains.air.methods.milp import (
    aircraft_rules,
    airport_rules,
    change_rules,
    passenger_rules,
    variables,
)
from domains.air.methods.milp.crews.formulation import add_crews
from domains.air.methods.milp.sets import Sets
from domains.air.methods.milp.steps import delay_rate
from domains.air.model.costs import flying_costs, leg_cost
from recovery.milp.translation import add_rules

VARIABLES = (
    variables.add_flight_variables,
    variables.add_aircraft_variables,
    variables.add_passenger_variables,
    variables.add_change_variables,
)
RULES = (
    aircraft_rules.flown_or_cancelled,
    aircraft_rules.imposed_delay,
    aircraft_rules.ferry_flights,
    aircraft_rules.flight_before,
    aircraft_rules.flight_after,
    aircraft_rules.one_rotation,
    aircraft_rules.turn_round,
    aircraft_rules.first_turn_round,
    aircraft_rules.lands_before_pause,
    aircraft_rules.leaves_after_pause,
    aircraft_rules.own_pause,
    aircraft_rules.maintenance_place,
    aircraft_rules.maintenance_minutes,
    aircraft_rules.longest_first_flight,
    aircraft_rules.created_in_order,
    airport_rules.one_period,
    airport_rules.within_period,
    airport_rules.airport_capacity,
    airport_rules.end_positions,
    passenger_rules.seat_capacity,
    passenger_rules.deadhead_seats,
    passenger_rules.one_cabin,
    passenger_rules.flown_flights_only,
    passenger_rules.sets_out_or_is_lost,
    passenger_rules.travels_on,
    passenger_rules.turns_round,
    passenger_rules.most_legs,
    passenger_rules.ready_to_leave,
    passenger_rules.connection_time,
    passenger_rules.delay_at_destination,
    passenger_rules.least_delay,
    passenger_rules.rerouting,
    passenger_rules.compensation,
    passenger_rules.max_delay,
    change_rules.flight_delay,
    change_rules.stand_in,
    change_rules.booked_family,
)


def formulate(sets: Sets, keep_time: Callable[[], None]) -> Any:
    """The Pyomo model of the sets. `keep_time` is called often, and raises when the time is up."""
    model = pyo.ConcreteModel("air_recovery")
    for add_variables in VARIABLES:
        keep_time()
        add_variables(model, sets)
    costs = [sets.settled_cost, *(add_crews(model, sets.crews, keep_time) if sets.crews else ())]
    add_rules(model, RULES, sets, keep_time)
    for term in flying, changes, bad_positions, lost_passengers, delays, legs, tickets:
        keep_time()
        costs += term(model, sets)
    model.cost = pyo.Objective(expr=pyo.quicksum(costs))
    return model


def flying(model: Any, sets: Sets) -> Iterator[Any]:
    """Each flight at its earliest time. Under `challenge` a cancellation saves that (8.34)."""
    numbers = np.array([j for _, j in model.flies], np.intp)
    flights = sets.timetable[numbers]
    flights["aircraft"], flights["is_ferry"] = [i for i, _ in model.flies], False
    flights["departure"] = [sets.free[j].earliest for j in numbers]
    costs = flying_costs(sets.network, numbers, flights).tolist()
    yield from (cost * flies for cost, flies in zip(costs, model.flies.values(), strict=True))


def changes(model: Any, sets: Sets) -> Iterator[Any]:
    """What `operations` adds: each minute that a flight waits, ferries and stand-ins."""
    network, prices = sets.network, sets.network.prices[0]
    yield from (float(network.flights["delay_rate"][j]) * wait for j, wait in model.wait.items())
    dearer_by = network.aircraft["ferry"] - network.aircraft["extra_flight"]
    yield from (float(dearer_by[i]) * ferries for (i, _), ferries in model.ferries.items())
    yield from (float(prices["stand_in"]) * stands_in for stands_in in model.stands_in.values())


def bad_positions(model: Any, sets: Sets) -> Iterator[Any]:
    """Each aircraft of a family, model or configuration that an airport lacks at the end (8.28)."""
    for (_, number), shortfall in model.shortfall.items():
        yield float(sets.network.shortfall_costs[number]) * shortfall


def lost_passengers(model: Any, sets: Sets) -> Iterator[Any]:
    """The refund, the compensation and the grief of a trip that is not made (8.30, 8.31)."""
    for k, party in enumerate(sets.parties):
        yield party.passengers * float(sets.group(party)["loss"]) * model.lost[k]


def delays(model: Any, sets: Sets) -> Iterator[Any]:
    """Each minute of a passenger's delay, and the steps of their rights (8.32, 8.33)."""
    for k, party in enumerate(sets.parties):
        yield party.passengers * delay_rate(sets.network, sets.group(party)) * model.delay[k]
    for (k, n), is_owed in model.compensated.items():
        yield sets.parties[k].passengers * sets.steps[k][n].amount * is_owed


def legs(model: Any, sets: Sets) -> Iterator[Any]:
    """Each leg in a worse cabin than booked (8.29), or under `operations` on another flight."""
    for (k, j, m), sits in model.sits.items():
        party, flight = sets.parties[k], sets.flights[j]
        if m > (group := sets.group(party))["cabin"] or sets.network.prices["rebooking"][0]:
            kind = sets.network.kinds[flight.origin, flight.destination]
            yield party.passengers * leg_cost(sets.network, group, j, m, kind) * sits


def tickets(model: Any, sets: Sets) -> Iterator[Any]:
    """Each seat on a partner's flight."""
    prices = sets.network.flights["ticket"].tolist()
    for (k, j), takes in model.takes.items():
        if j < len(prices) and prices[j]:
            yield sets.parties[k].passengers * prices[j] * takes
