"""Where changes cost something, a search has nothing to gain far from the disruption."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.rotations import is_as_planned, is_extra
from domains.air.engine.schedule import Schedule
from domains.air.model.network import BARRED, NONE, OPEN, Network
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, below, happens

FOCUSED_SHARE = 0.9
"""The share of the moves that begin in the focus. The others may begin anywhere."""


class Focus(NamedTuple):
    """The changed flights, at which most moves begin."""

    length: NDArray[np.int64]
    """One number: how many of `flights` are in use."""
    flights: NDArray[np.int32]
    """The flights that are delayed, swapped, cancelled or created."""


def new_focus(flights: int) -> Focus:
    return Focus(np.zeros(1, np.int64), np.zeros(flights, np.int32))


@kernel
def refocus(network: Network, schedule: Schedule, focus: Focus) -> None:
    """The focus stays empty if a flight can be changed for profit."""
    count = 0
    for flight in schedule.flights[: len(focus.flights) * network.prices[0].is_operations]:
        if flight.planned_aircraft == NONE or flight.is_direct:
            is_changed = flight.aircraft != NONE
        else:
            is_delayed = flight.usual > network.flights[flight.number].due
            is_changed = (
                is_delayed or is_extra(network, flight) or not is_as_planned(network, flight)
            )
        if is_changed and flight.status in (OPEN, BARRED):
            focus.flights[count] = flight.number
            count += 1
    focus.length[0] = count


@inline
def changed_flight(focus: Focus, rng: Rng) -> int:
    """A flight of the focus at random; or NONE, for a move that may begin anywhere."""
    if focus.length[0] == 0 or not happens(rng, FOCUSED_SHARE):
        return NONE
    return int(focus.flights[below(rng, focus.length[0])])


@inline
def flight_beside(schedule: Schedule, rng: Rng, number: int) -> int:
    """A changed flight itself, or another of the aircraft that flies it or was to; or NONE."""
    flight = schedule.flights[number]
    if flight.aircraft != NONE and happens(rng, 0.6):
        return number
    aircraft = flight.planned_aircraft if flight.aircraft == NONE else flight.aircraft
    length = 0 if aircraft == NONE else schedule.tails[aircraft].length
    return int(schedule.rotations[aircraft, below(rng, length)]) if length else NONE
