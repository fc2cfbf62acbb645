"""The kernels that route passengers over hops, which are sorted by departure.

The last hop of an array is a stand-in for none. A destination is a station's number.
"""

from typing import Any

import numpy as np

from domains.rail.problem.entity import NEVER
from recovery.arrays import Integers
from recovery.kernels.jit import Records, entry, inline, record

HOP = record(
    service=np.int64,
    start=np.int64,
    end=np.int64,
    departure=np.int64,
    arrival=np.int64,
    picks_up=np.int64,
    sets_down=np.int64,
    start_call=np.int64,
    end_call=np.int64,
    onward=np.int64,
    later=np.int64,
    change=np.int64,
    queue=np.int64,
    alighting=np.int64,
)
"""A ride from one served stop to the next. `onward` is its service's next hop, `later` the next
from its start, and `change` the first that one can take after it."""
WAY = record(arrival=np.int64, rides=np.int32, hop=np.int32)
"""The best way to a destination. `hop` is where one boards, or after which one alights."""
PASSENGER = record(
    ready=np.int64,
    origin=np.int32,
    goal=np.int32,
    unhindered=np.int64,
    arrival=np.int64,
    behind=np.int64,
)
"""A passenger, numbered in the order of boarding. `behind` is the next in the same queue."""
RIDE = record(passenger=np.int64, first=np.int64, last=np.int64, onward=np.int64)


@inline
def _is_better(arrival: int, rides: int, than: Any) -> bool:
    return bool(arrival < than.arrival or (arrival == than.arrival and rides < than.rides))


@inline
def _set(way: Any, arrival: int, rides: int, hop: int) -> None:
    way.arrival, way.rides, way.hop = arrival, rides, hop


@entry
def find_ways(hops: Records, waiting: Records, riding: Records) -> None:
    """Fills in the best ways by hop and destination: of one who waits, and of one aboard."""
    none = len(hops) - 1
    for goal in range(waiting.shape[1]):
        _set(waiting[none, goal], NEVER, 0, none)
        _set(riding[none, goal], NEVER, 0, none)
    for number in range(none - 1, -1, -1):
        hop = hops[number]
        for goal in range(waiting.shape[1]):
            ride, staying = riding[number, goal], riding[hop.onward, goal]
            _set(ride, staying.arrival, staying.rides, staying.hop)
            changing = waiting[hop.change, goal]
            arrival, rides = changing.arrival, changing.rides + 1
            if hop.end == goal:
                arrival, rides = hop.arrival, 1
            if hop.sets_down and _is_better(arrival, rides, staying):
                _set(ride, arrival, rides, number)
            later = waiting[hop.later, goal]
            _set(waiting[number, goal], later.arrival, later.rides, later.hop)
            is_open = hop.picks_up and ride.arrival < NEVER
            if is_open and not _is_better(later.arrival, later.rides, ride):
                _set(waiting[number, goal], ride.arrival, ride.rides, number)


@inline
def _join(hops: Records, passengers: Records, number: int, hop: int) -> None:
    passengers[number].behind, hops[hop].queue = hops[hop].queue, number


@inline
def _count_before(passengers: Records, first: int, limit: int) -> int:
    """How many of a queue have a number below the limit."""
    count = 0
    while first >= 0:
        count += first < limit
        first = passengers[first].behind
    return count


@inline
def _first_refused(passengers: Records, first: int, room: int) -> int:
    """The number from which a queue's passengers do not fit."""
    low, high = 0, len(passengers)
    if room >= high or _count_before(passengers, first, high) <= room:
        return high
    while high - low > 1:
        middle = (low + high) // 2
        if _count_before(passengers, first, middle) <= room:
            low = middle
        else:
            high = middle
    return low


@entry
def carry(
    hops: Records,
    waiting: Records,
    riding: Records,
    passengers: Records,
    next_from: Integers,
    room: Integers,
    rides: Records,
) -> int:
    """Sets each passenger's arrival, and returns how many rides there are, even if `rides` is full.

    `next_from` has each station's first hop, and `room` each service's capacity. Both are used up.
    """
    none, count = len(hops) - 1, 0
    for number in range(none + 1):
        hops[number].queue, hops[number].alighting = -1, 0
    for number in range(len(passengers)):
        own = passengers[number]
        while hops[next_from[own.origin]].departure < own.ready:
            next_from[own.origin] = hops[next_from[own.origin]].later
        way = waiting[next_from[own.origin], own.goal]
        own.unhindered, own.arrival = way.arrival, NEVER
        _join(hops, passengers, number, way.hop)
    for first in range(none):
        hop = hops[first]
        number, limit = hop.queue, _first_refused(passengers, hop.queue, room[hop.service])
        while number >= 0:
            own = passengers[number]
            behind, onward = own.behind, waiting[hop.later, own.goal].hop
            if number < limit:
                last = riding[first, own.goal].hop
                room[hop.service] -= 1
                hops[last].alighting += 1
                onward = waiting[hops[last].change, own.goal].hop
                if hops[last].end == own.goal:
                    own.arrival, onward = hops[last].arrival, none
                if count < len(rides):
                    ride = rides[count]
                    ride.passenger, ride.first, ride.last, ride.onward = number, first, last, onward
                count += 1
            _join(hops, passengers, number, onward)
            number = behind
        room[hop.service] += hop.alighting
    return count
