"""The original timetable: each train in turn gets a path that is clear of all earlier ones."""

import math

from domains.rail.generator.occupancy import Occupancy
from domains.rail.generator.trains import CLASSES, EXPRESS, Call, Train


def plan_paths(trains: list[Train], reserve: float) -> Occupancy:
    """Gives the trains their times, platforms and names, and sorts them by departure."""
    occupancy = Occupancy()
    for train in sorted(trains, key=lambda t: (CLASSES.index(t.kind), t.calls[0].departure)):
        _Path(train, occupancy, reserve).find()
        occupancy.book(train)
    trains.sort(key=lambda train: train.calls[0].departure)
    for number, train in enumerate(trains):
        train.name = f"{train.kind.prefix} {100 + 2 * number + train.forward}"
    return occupancy


class _Path:
    """The search for one train's times, call by call.

    A train that cannot wait where it is blocked goes back a call, and leaves there later. That
    always ends, since it can wait for any time before it starts.
    """

    def __init__(self, train: Train, occupancy: Occupancy, reserve: float) -> None:
        self._train, self._occupancy, self._reserve = train, occupancy, reserve
        self._not_before = [call.departure for call in train.calls]

    def find(self) -> None:
        calls, number = self._train.calls, 0
        while number < len(calls):
            too_early_s = self._settle(number)
            if too_early_s is None:
                number += 1
            elif number:
                number -= 1
                self._not_before[number] = calls[number].departure + too_early_s
            else:
                self._not_before[0] = calls[0].departure + too_early_s

    def _settle(self, number: int) -> int | None:
        """Plans a call. If it cannot, says how much later the train must come."""
        train, call = self._train, self._train.calls[number]
        if number:
            call.arrival = train.calls[number - 1].departure + self._run_s(number - 1)
        ready = call.arrival + train.min_dwell_s(number) if number else 0
        call.departure = max(ready, self._not_before[number])
        if number < len(train.sections):
            track = self._occupancy.track(train, number)
            call.departure = track.first_room(call.departure, self._run_s(number))
        if not number:
            call.arrival = call.departure
        elif wait_s := call.departure - ready:
            longest_s = train.kind.longest_wait_s if self._may_wait(number) else 0
            if wait_s > longest_s:
                return wait_s - longest_s
            if not call.stops:
                call.stops = True
                return 0  # The run before it now needs time to brake.
        return self._take_platform(call)

    def _may_wait(self, number: int) -> bool:
        """Whether the train may wait: at a stop, in a loop, or before single track."""
        train, call = self._train, self._train.calls[number]
        has_loop = call.station.platforms > 2 and train.kind is not EXPRESS
        return call.stops or has_loop or not train.sections[number].is_double

    def _take_platform(self, call: Call) -> int | None:
        platforms, dwell_s = call.station.side(self._train.forward), call.departure - call.arrival
        # Stopping trains take the loop, and leave the main line to those that pass.
        rooms = {
            p: self._occupancy.platform(call.station, p).first_room(call.arrival, dwell_s)
            for p in (platforms[::-1] if call.stops else platforms)
        }
        call.platform = min(rooms, key=rooms.__getitem__)
        return rooms[call.platform] - call.arrival or None

    def _run_s(self, number: int) -> int:
        return math.ceil(self._train.min_run_s(number) * (1 + self._reserve))
