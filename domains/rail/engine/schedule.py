"""The state of a search: each train's path, each resource's order, and the times they imply."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NEVER, NONE, TICK_BITS, Graph, Plan
from domains.rail.model.stamps import after
from recovery.kernels.heap import new_heap
from recovery.kernels.jit import Records, copy_records, inline, record

FAR = 2 * NEVER
"""A time in seconds that is beyond even the end of an exit."""
LAST_STAMP = FAR << TICK_BITS

# Why an event is no earlier than it is.
BOUND = 0  # its own earliest time
RUN = 1  # the least duration of the operation before it
PULL = 2  # its own greatest duration
WAIT = 3  # another train's use of a resource
LINKED = 4  # a link

# The start of an operation. `time` is NONE while the operation is on no path.
EVENT = record(
    time=np.int64,
    cost=np.float64,
    operation=np.int32,
    previous=np.int32,
    next=np.int32,
    cause=np.int32,  # the event that holds this one back
    rises=np.int16,  # how often this move has made it later
    reason=np.int8,
    queued=np.bool_,
    saved=np.bool_,  # whether it is in `event_log`
)

# While a part of its path is cut out, a train has a head before the cut and a tail after it.
# The head keeps its resources until `hold`, and the tail starts no earlier than `resume`.
JOURNEY = record(cost=np.float64, hold=np.int64, resume=np.int64, head=np.int32, tail=np.int32)

SEQUENCE = record(first=np.int32, end=np.int32)
BOOKING = record(use=np.int32, operation=np.int32, train=np.int32)
BOOKING_CHANGE = record(use=np.int32, slot=np.int32)
TOTALS = record(
    cost=np.float64,  # of the events; broken links come on top
    logged_events=np.int64,  # the length of `event_log`
    logged_bookings=np.int64,  # the length of `booking_log`
    toggled=np.int64,  # the link that the current move has enforced or let go
    work=np.int64,  # events retimed and labels made: a clock that is the same on every run
)


class Schedule(NamedTuple):
    """Paths, orders and times of all trains, with the undo log of the current move."""

    events: Records
    """The start of each operation."""
    journeys: Records
    """Each train's cost, and the cut in its path during a move."""
    sequences: Records
    """For each resource, its range of `bookings`."""
    bookings: Records
    """The uses that are on a path, resource by resource, in the order of passing."""
    slots: NDArray[np.int32]
    """For each booked use, its place in `bookings`."""
    enforced: NDArray[np.bool_]
    """For each link, whether trains wait for it."""
    queue: Records
    """Events whose time may be out of date."""
    event_log: Records
    """Events as they were before the current move."""
    booking_log: Records
    """Bookings that the current move made (slot NONE) or dropped."""
    totals: Records
    """One row of sums and counters."""


def new_schedule(graph: Graph) -> Schedule:
    """An empty schedule, in which no train has a path."""
    count, uses = len(graph.operations), len(graph.uses)
    events = np.zeros(count, EVENT)
    events["operation"] = np.arange(count)
    for field in ("time", "previous", "next", "cause"):
        events[field] = NONE
    journeys = np.zeros(len(graph.trains), JOURNEY)
    journeys["head"] = journeys["tail"] = NONE
    sizes = np.bincount(graph.uses["resource"])
    sequences = np.zeros(len(sizes), SEQUENCE)
    sequences["first"] = sequences["end"] = sizes.cumsum() - sizes
    totals = np.zeros(1, TOTALS)
    totals["toggled"] = NONE
    return Schedule(
        events=events,
        journeys=journeys,
        sequences=sequences,
        bookings=np.zeros(uses, BOOKING),
        slots=np.zeros(uses, np.int32),
        enforced=np.ones(len(graph.links), np.bool_),
        queue=new_heap(count, np.int64),
        event_log=np.zeros(count, EVENT),
        booking_log=np.zeros(2 * uses, BOOKING_CHANGE),  # a move cuts and routes a train only once
        totals=totals,
    )


def copy_schedule(source: Schedule, target: Schedule) -> None:
    """Copies a schedule between moves, when its queue and undo log are empty."""
    for name in "events", "journeys", "sequences", "bookings", "slots", "enforced", "totals":
        copy_records(getattr(source, name), getattr(target, name))


def plan_of(schedule: Schedule) -> Plan:
    """A copy of the schedule's times, as a plan."""
    return schedule.events["time"].copy()


@inline
def end_of(graph: Graph, schedule: Schedule, operation: int) -> int:
    """The stamp at which an operation ends. The last before a cut lasts until `hold`."""
    event = schedule.events[operation]
    if event.next != NONE:
        end: int = schedule.events[event.next].time
    else:
        row = graph.operations[operation]
        end = max(after(event.time, row.min_duration), schedule.journeys[row.train].hold)
    return end


@inline
def on_path(schedule: Schedule, first: int, end: int) -> int:
    """Which of a range of alternative operations is taken, or NONE."""
    for operation in range(first, end):
        if schedule.events[operation].time != NONE:
            return operation
    return NONE
