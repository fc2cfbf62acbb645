"""A flight's possible times, cut into the periods in which an airport's limits count it alike."""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.methods.milp.flights import Flight
from domains.air.model.network import ARRIVALS, DEPARTURES, Network

SIDES = DEPARTURES, ARRIVALS


class Period(NamedTuple):
    """The times at which a flight uses the same slots. Under hourly limits, a clock hour."""

    first: int
    last: int
    """Its first and last time of departure, also on the side of arrivals."""
    slots: tuple[int, ...]
    """The places in `network.slots` that the flight then uses."""


def periods_of(network: Network, flight: Flight, side: int) -> list[Period]:
    """The periods that cover a flight's times of departure, in order."""
    code, offset = (flight.destination, flight.duration) if side == ARRIVALS else (flight.origin, 0)
    airport = network.airports[code]
    own = network.limits[airport["first_limit"][side] : airport["end_limit"][side]].tolist()
    limits = [(start - offset, end - offset, *rest) for start, end, *rest in own]
    cuts = {time for start, end, minutes, _ in limits for time in range(start, end + 1, minutes)}
    inner = sorted(time for time in cuts if flight.earliest < time <= flight.latest)

    def slots_at(time: int) -> tuple[int, ...]:
        return tuple(
            first_slot + (time - start) // minutes
            for start, end, minutes, first_slot in limits
            if start <= time < end
        )

    bounds = pairwise([flight.earliest, *inner, flight.latest + 1])
    return [Period(first, end - 1, slots_at(first)) for first, end in bounds]


def contested_periods(
    network: Network, flights: Mapping[int, Flight], slots_left: NDArray[np.int32]
) -> dict[tuple[int, int], list[Period]]:
    """By flight and side, where slots could run out. An IMPOSED flight has its slots already."""
    periods = {
        (j, side): periods_of(network, flight, side)
        for j, flight in flights.items()
        for side in SIDES
        if not flight.is_imposed
    }
    reach = {key: {slot for own in periods[key] for slot in own.slots} for key in periods}
    demand = Counter(slot for slots in reach.values() for slot in slots)
    scarce = {slot for slot, count in demand.items() if count > slots_left[slot]}
    return {key: periods[key] for key in periods if reach[key] & scarce}
