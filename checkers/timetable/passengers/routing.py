"""Takes each journey through a day's services."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from checkers.timetable.passengers.choices import Choices, Hops
from checkers.timetable.passengers.demand import Journeys, Numbers
from checkers.timetable.passengers.services import Service

NEVER = 1 << 50


class Routing:
    """The arrays are by journey, but for those of the rides."""

    def __init__(
        self, journeys: Journeys, services: Sequence[Service], change_times: Mapping[str, int]
    ) -> None:
        self.hops = hops = Hops(services, change_times)
        self._choices, self._goal = Choices(hops, len(change_times)), journeys.destination
        self.is_left_behind = np.zeros(len(self._goal), dtype=bool)
        nobody = np.empty(0, dtype=np.int64)
        self._rides = [(nobody, nobody, nobody)]
        first = self._choices.boards[hops.first_from(journeys.origin, journeys.ready), self._goal]
        if any(service.capacity for service in services):
            self._ride_in_turn(first.astype(np.int64))
        else:
            self._ride_at_once(first.astype(np.int64))
        self.rider, self.boarded, self.alighted = map(
            np.concatenate, zip(*self._rides, strict=True)
        )
        """Each ride's journey, and its first and last hop. A journey's rides are in order."""
        is_last = hops.end[self.alighted] == self._goal[self.rider]
        self.last_hop = np.full(len(self._goal), hops.none)
        self.last_hop[self.rider[is_last]] = self.alighted[is_last]
        self.arrival = np.append(hops.arrival, NEVER)[self.last_hop]

    def _ride(self, riders: Numbers, boarded: Numbers) -> tuple[Numbers, Numbers]:
        """Where the riders alight, and the hop that each boards next."""
        hops, goal = self.hops, self._goal[riders]
        alighted = self._choices.alights[boarded, goal].astype(np.int64)
        self._rides.append((riders, boarded, alighted))
        onward = self._choices.boards[hops.change[alighted], goal].astype(np.int64)
        onward[hops.end[alighted] == goal] = hops.none
        return alighted, onward

    def _ride_at_once(self, boarded: Numbers) -> None:
        """With room for all, no journey depends on another."""
        riders = np.arange(len(boarded))
        while (goes_on := boarded < self.hops.none).any():
            riders = riders[goes_on]
            _, boarded = self._ride(riders, boarded[goes_on])

    def _ride_in_turn(self, first: Numbers) -> None:
        hops, order = self.hops, np.argsort(first, kind="stable")
        starts = np.searchsorted(first[order], np.arange(hops.none + 1)).tolist()
        room = [service.capacity or len(first) for service in hops.services]
        alighting, joining = np.zeros(hops.none, np.int64), defaultdict[int, list[Numbers]](list)

        def send(riders: Numbers, boarded: Numbers) -> None:
            for target in set(boarded.tolist()) - {hops.none}:
                joining[target].append(riders[boarded == target])

        for hop, service in enumerate(hops.service.tolist()):
            riders = order[starts[hop] : starts[hop + 1]]
            if hop in joining:
                riders = np.concatenate([riders, *joining.pop(hop)])
            if len(riders) > room[service]:
                riders, refused = np.split(np.sort(riders), [room[service]])
                self.is_left_behind[refused] = True
                send(refused, self._choices.boards[hops.later[hop], self._goal[refused]])
            if len(riders):
                alighted, onward = self._ride(riders, np.full(len(riders), hop))
                np.add.at(alighting, alighted, 1)
                send(riders, onward)
            room[service] += int(alighting[hop]) - len(riders)
