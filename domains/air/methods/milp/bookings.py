"""What the passengers of a plan cost, booking by booking."""

import numpy as np
from numpy.typing import NDArray

from domains.air.model.costs import path_costs
from domains.air.model.lookups import is_optional
from domains.air.model.network import CABINS, MAX_LEGS, NONE, Network
from domains.air.model.solution import BOOKING, Solution
from recovery.kernels.jit import Records


def with_lost_passengers(network: Network, plan: Solution) -> Solution:
    """The plan with a booking of no legs for those who are cancelled or stranded."""
    groups, bookings = network.groups, plan.bookings.copy()
    booked = np.bincount(bookings["group"], bookings["passengers"], len(groups))
    lost = np.zeros(len(groups), BOOKING)
    lost["group"], lost["passengers"] = np.arange(len(groups)), groups["passengers"] - booked
    bookings = np.concatenate([bookings, lost], dtype=BOOKING)
    bookings["flights"][np.arange(MAX_LEGS) >= bookings["legs"][:, None]] = NONE
    return plan._replace(bookings=bookings[bookings["passengers"] > 0])


def booking_costs(network: Network, flights: Records, bookings: Records) -> NDArray[np.float64]:
    return np.asarray(path_costs(network, flights, bookings) * bookings["passengers"], np.float64)


def empty_flights_cost(network: Network, plan: Solution) -> float:
    """What the flights that are empty and long delayed lack of their `empty_cost`."""
    planned, flights = network.flights, plan.flights[: len(network.flights)]
    delays = flights["departure"] - planned["due"]
    is_empty = ~seats_taken(plan.flights, plan.bookings)[: len(planned)].any(axis=1)
    is_flown = is_optional(network) & (flights["aircraft"] != NONE)
    lacking = np.maximum(planned["empty_cost"] - planned["delay_rate"] * delays, 0)
    return float(lacking[is_flown & is_empty & (delays >= network.prices["long_delay"])].sum())


def seats_taken(flights: Records, bookings: Records) -> NDArray[np.int64]:
    """By flight and cabin."""
    taken = np.zeros((len(flights), CABINS), np.int64)
    rows, legs = np.nonzero(bookings["flights"] != NONE)
    seats = bookings["flights"][rows, legs], bookings["cabins"][rows, legs]
    np.add.at(taken, seats, bookings["passengers"][rows])
    return taken
