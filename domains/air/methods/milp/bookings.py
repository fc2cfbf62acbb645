"""What the passengers of a plan cost, booking by booking."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from domains.air.model.network import CABINS, MAX_LEGS, NONE, Network
from domains.air.model.plan import BOOKING, Plan
from recovery.kernels.jit import Records


def with_lost_passengers(network: Network, plan: Plan) -> Plan:
    """Those who are cancelled or stranded get a booking too, which has no legs."""
    groups, bookings = network.groups, plan.bookings.copy()
    booked = np.bincount(bookings["group"], bookings["passengers"], len(groups))
    lost = np.zeros(len(groups), BOOKING)
    lost["group"], lost["passengers"] = np.arange(len(groups)), groups["passengers"] - booked
    bookings = np.concatenate([bookings, lost], dtype=BOOKING)
    bookings["flights"][np.arange(MAX_LEGS) >= bookings["legs"][:, None]] = NONE
    return Plan(plan.flights, bookings[bookings["passengers"] > 0])


def booking_costs(network: Network, flights: Records, bookings: Records) -> NDArray[np.float64]:
    groups = network.groups[bookings["group"]]
    costs = groups["loss"].copy()
    travels = bookings["legs"] > 0
    travellers = groups[travels], bookings[travels]
    costs[travels] = _delays(flights, *travellers) + _downgrades(network, flights, *travellers)
    return np.asarray(costs * bookings["passengers"], np.float64)


def seats_taken(flights: Records, bookings: Records) -> NDArray[np.int64]:
    """By flight and cabin."""
    taken = np.zeros((len(flights), CABINS), np.int64)
    rows, legs = np.nonzero(bookings["flights"] != NONE)
    seats = bookings["flights"][rows, legs], bookings["cabins"][rows, legs]
    np.add.at(taken, seats, bookings["passengers"][rows])
    return taken


def _delays(flights: Records, groups: Records, bookings: Records) -> Any:
    last = flights[bookings["flights"][np.arange(len(bookings)), bookings["legs"] - 1]]
    late = np.maximum(last["departure"] + last["duration"] - groups["due"], 0)
    steps = groups["steps"] * (late[:, None] >= groups["step_starts"])
    return late * groups["delay_rate"] + steps.sum(axis=1)


def _downgrades(network: Network, flights: Records, groups: Records, bookings: Records) -> Any:
    rows, legs = np.nonzero(bookings["flights"] != NONE)
    numbers, cabins = bookings["flights"][rows, legs], bookings["cabins"][rows, legs]
    is_planned = groups["flights"][rows] == numbers[:, None]
    is_exempt = (is_planned & (groups["exempt_cabins"][rows] == cabins[:, None])).any(axis=1)
    kinds = network.kinds[flights["origin"][numbers], flights["destination"][numbers]]
    costs = network.downgrades[groups["cabin"][rows], cabins, kinds]
    return np.bincount(rows, costs * ~is_exempt, len(bookings))
