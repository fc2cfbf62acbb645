"""A plan as arrays, the form in which methods hand it in."""

from typing import NamedTuple

import numpy as np

from domains.air.model.network import LEGS
from recovery.kernels.jit import Records, record

PLAN_FLIGHT = record(
    origin=np.int32,
    destination=np.int32,
    departure=np.int32,
    duration=np.int32,
    aircraft=np.int32,  # NONE if it is not flown
    is_ferry=np.bool_,
)

BOOKING = record(group=np.int32, passengers=np.int32, legs=np.int32, flights=LEGS, cabins=LEGS)

CREW_LEG = record(crew=np.int32, flight=np.int32, is_deadhead=np.bool_)


class Solution(NamedTuple):
    """A plan's flights, bookings and crews' legs, by the network's numbers."""

    flights: Records
    """Every planned flight, as the network numbers them, and then the created ones."""
    bookings: Records
    """A group's passengers who have none are cancelled, or stranded if they have started."""
    crew_legs: Records = np.zeros(0, CREW_LEG)
    """The crews' legs that have yet to leave: by crew, and for each in order."""
