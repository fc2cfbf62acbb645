"""Turn-rounds and connections, picked from those that the planned times allow."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import NamedTuple

from domains.rail.generator.occupancy import Booking, Occupancy
from domains.rail.generator.track_layout import Station
from domains.rail.generator.trains import FREIGHT, Train

MIN_TURN_S, PLANNED_TURN_S = 360, range(600, 3600)
MIN_CHANGE_S, PLANNED_CHANGE_S = 180, range(240, 900)
BREAK_COSTS = (300, 600, 1200)


class TurnRound(NamedTuple):
    first: Train
    second: Train
    shunted: bool


class Connection(NamedTuple):
    feeder: Train
    onward: Train
    station: Station
    break_cost: int


def draw_turn_rounds(
    rng: Random, trains: list[Train], occupancy: Occupancy, share: float
) -> Iterator[TurnRound]:
    """Draws turn-rounds, and may move the ends of trains to other platforms."""
    unformed = defaultdict[Station, list[Train]](list)
    for train in trains:
        unformed[train.calls[0].station].append(train)
    for first in trains:
        end = first.calls[-1]
        returning = (
            train
            for train in unformed[end.station]
            if train.kind is first.kind
            and train.forward != first.forward
            and train.calls[0].departure - end.arrival in PLANNED_TURN_S
        )
        second = next(returning, None)
        if second and rng.random() < share:
            unformed[end.station].remove(second)
            yield TurnRound(first, second, not _stay_at_platform(first, second, occupancy))


def _stay_at_platform(first: Train, second: Train, occupancy: Occupancy) -> bool:
    """Books one platform from arrival to departure, if one is free for so long."""
    end, start = first.calls[-1], second.calls[0]
    ends = [
        (end, Booking(end.arrival, end.departure, first, len(first.sections))),
        (start, Booking(start.arrival, start.departure, second, 0)),
    ]
    for call, booking in ends:
        occupancy.platform(call.station, call.platform).bookings.remove(booking)
    for platform in range(end.station.platforms, 0, -1):
        sequence = occupancy.platform(end.station, platform)
        if sequence.first_room(end.arrival, start.departure - end.arrival) == end.arrival:
            sequence.book(Booking(end.arrival, start.departure, first, len(first.sections)))
            end.platform = start.platform = platform
            return True
    for call, booking in ends:
        occupancy.platform(call.station, call.platform).book(booking)
    return False


def draw_connections(rng: Random, trains: list[Train], share: float) -> Iterator[Connection]:
    """Draws connections, each to the first train that goes somewhere new, and not back."""
    passenger_trains = [train for train in trains if train.kind is not FREIGHT]
    departures = defaultdict[Station, list[tuple[int, Train, Station]]](list)
    for train in passenger_trains:
        for call, following in pairwise(train.calls):
            if call.stops and call.station.is_main:
                departures[call.station].append((call.departure, train, following.station))
    for board in departures.values():
        board.sort(key=lambda departure: departure[0])
    for feeder in passenger_trains:
        for previous, call in pairwise(feeder.calls):
            leaving = departures[call.station] if call.stops else []
            onward = (
                train
                for time, train, towards in leaving
                if time - call.arrival in PLANNED_CHANGE_S
                and towards is not previous.station
                and train.calls[-1].station is not feeder.calls[-1].station
            )
            if (first := next(onward, None)) and rng.random() < share:
                yield Connection(feeder, first, call.station, rng.choice(BREAK_COSTS))
