"""What the re-booking of one move works with: who waits, and which flights have seats to offer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.air.engine.router import Router, new_router
from domains.air.engine.schedule import Schedule
from domains.air.model.network import MAX_LEGS, NONE, Network
from recovery.kernels import heap
from recovery.kernels.jit import Records, inline, record
from recovery.kernels.rng import Rng

TALLY = record(
    opened=np.int64,
    saving_bound=np.float64,  # what the waiting passengers would save, if each arrived on time
    bumps=np.int64,  # how many may yet be tried
    bump_from=np.float64,  # a passenger who costs less bumps nobody, unless lost
    toll_share=np.float64,
    threshold=np.float64,  # passengers whose cost rises by more look for another path
    total_gain=np.float64,  # of the takers of one flight, if it had seats for them all
    greatest_gain=np.float64,  # of one of them
)
DISRUPTED_GROUP = record(
    ready=np.int32, destination=np.int32, last_arrival=np.int32, group=np.int32
)
VICTIM = record(booking=np.int32, flight=np.int32, cabin=np.int32)


class RebookingState(NamedTuple):
    """The scratch space of re-booking, and the last survey of disrupted groups."""

    tally: Records
    router: Router
    rng: Rng
    waiting: Records
    """A heap of the groups that lost seats, the dearest first."""
    displaced: NDArray[np.int32]
    """By group: how many of them wait."""
    opened: NDArray[np.int32]
    victims: Records
    disrupted: Records
    """The groups that cost something at the last survey, by origin and then by `ready`."""
    disrupted_starts: NDArray[np.int64]
    disrupted_weights: NDArray[np.float64]
    """The cumulative weights by which a disrupted group is drawn."""
    takers: Records
    """A heap of the groups that an opened flight would help."""
    latest: NDArray[np.int32]
    """By airport: the latest departure that connects to the opened flight."""
    soonest: NDArray[np.int32]
    """By airport: the earliest arrival by way of the opened flight."""
    booked_starts: NDArray[np.int64]
    booked: NDArray[np.int64]
    """The groups, by the flights that they booked."""


def new_rebooking_state(network: Network, schedule: Schedule, rng: Rng) -> RebookingState:
    groups, airports = len(network.groups), len(network.minutes)
    booked, legs = np.nonzero(network.groups["flights"] != NONE)
    order = np.argsort(flights := network.groups["flights"][booked, legs], kind="stable")
    return RebookingState(
        tally=np.zeros(1, TALLY),
        router=new_router(network),
        rng=rng,
        waiting=heap.new_heap(groups, np.float64),
        displaced=np.zeros(groups, np.int32),
        opened=np.zeros(len(schedule.flights), np.int32),
        victims=np.zeros(MAX_LEGS, VICTIM),
        disrupted=np.zeros(groups, DISRUPTED_GROUP),
        disrupted_starts=np.zeros(airports + 2, np.int64),
        disrupted_weights=np.zeros(groups),
        takers=heap.new_heap(groups, np.float64),
        latest=np.zeros(airports, np.int32),
        soonest=np.zeros(airports, np.int32),
        booked_starts=np.searchsorted(flights[order], np.arange(len(schedule.flights) + 1)),
        booked=booked[order],
    )


@inline
def booked_on(rebooking: RebookingState, flight: int) -> range:
    """The places in `booked` of a flight's groups."""
    return range(rebooking.booked_starts[flight], rebooking.booked_starts[flight + 1])


@inline
def mark_opened(schedule: Schedule, rebooking: RebookingState, flight: int) -> None:
    if not schedule.sales[flight].is_opened:
        schedule.sales[flight].is_opened = True
        rebooking.opened[rebooking.tally[0].opened] = flight
        rebooking.tally[0].opened += 1


@inline
def add_waiting(network: Network, rebooking: RebookingState, group: int, passengers: int) -> None:
    loss = network.groups[group].loss
    if rebooking.displaced[group] == 0:
        heap.push(rebooking.waiting, -loss, group)
    rebooking.displaced[group] += passengers
    rebooking.tally[0].saving_bound += passengers * loss


@inline
def next_waiting(network: Network, rebooking: RebookingState) -> int:
    group = heap.pop(rebooking.waiting)
    rebooking.tally[0].saving_bound -= rebooking.displaced[group] * network.groups[group].loss
    rebooking.displaced[group] = 0
    return group


@inline
def clear_rebooking(schedule: Schedule, rebooking: RebookingState) -> None:
    tally = rebooking.tally[0]
    for flight in rebooking.opened[: tally.opened]:
        schedule.sales[flight].is_opened = False
    while not heap.is_empty(rebooking.waiting):
        rebooking.displaced[heap.pop(rebooking.waiting)] = 0
    tally.opened, tally.saving_bound = 0, 0.0
