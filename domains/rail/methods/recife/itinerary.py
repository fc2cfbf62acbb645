"""A train's moments on all of its routes at once, so that a cut can hold for many routes.

A train loses nothing by waiting only at signals. So its *events* are its entries into the blocks
and its exit, and every other moment lies a fixed time from one of them.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from domains.rail.model.graph import NONE
from domains.rail.problem.junction import Journey, Junction, Route, Train
from recovery.arrays import Integers

RouteSet = NDArray[np.bool_]
"""Some of a train's routes: for each route, whether it is one of them."""


@dataclass(eq=False)
class Moment:
    """A moment of a train's run. Each array has a value for each of its routes."""

    train: Train
    event: Integers
    """The event that the moment lies a fixed time from. NONE on a route that lacks it."""
    offset: Integers
    """The seconds from that event."""
    along: Integers
    """The least seconds from the entry."""
    earliest: Integers
    """The moment's time if the train runs alone."""

    @cached_property
    def routes(self) -> RouteSet:
        return np.asarray(self.event != NONE)


class Itinerary:
    """The moments of one train."""

    def __init__(self, junction: Junction, train: Train) -> None:
        self.train = train
        shape = len(train.routes), 1 + max(len(route.blocks) for route in train.routes)
        self.along, self.earliest = np.zeros((2, *shape), np.int64)
        """For each route and event, as in a `Moment`."""
        starts, ends = (defaultdict[str, list[tuple[int, int, int]]](list) for _ in range(2))
        for r, route in enumerate(train.routes):
            self._time_alone(r, route)
            for k, block in enumerate(route.blocks):
                reference = r, max(0, k - junction.lookahead), -junction.formation
                left = accumulate(block.running)
                for circuit, head, tail in zip(
                    block.circuits, left, block.release_after, strict=True
                ):
                    starts[circuit].append(reference)
                    is_last = circuit == block.circuits[-1]
                    ends[circuit].append((r, k + 1, tail) if is_last else (r, k, head + tail))
        self.starts = {circuit: self._moment(places) for circuit, places in starts.items()}
        self.ends = {circuit: self._moment(places) for circuit, places in ends.items()}
        """Of its utilisation of each circuit: sU and eU."""
        self.exit = self._moment(
            [(r, len(route.blocks), 0) for r, route in enumerate(train.routes)]
        )

    def arrival(self, stop: int | None) -> Moment:
        """The arrival at a stop, or with None the exit."""
        if stop is None:
            return self.exit
        blocks = [(route.stops[stop], route.blocks) for route in self.train.routes]
        return self._moment([(r, k, sum(own[k].running)) for r, (k, own) in enumerate(blocks)])

    def departure(self, stop: int | None) -> Moment:
        """The departure from a stop, or with None the entry."""
        events = [0 if stop is None else route.stops[stop] + 1 for route in self.train.routes]
        return self._moment([(r, k, 0) for r, k in enumerate(events)])

    def entries(self) -> dict[str, Moment]:
        """The entry at each circuit on which some route begins."""
        places = defaultdict(list)
        for r, route in enumerate(self.train.routes):
            places[route.circuits[0]].append((r, 0, 0))
        return {circuit: self._moment(own) for circuit, own in places.items()}

    @cached_property
    def block_sets(self) -> list[RouteSet]:
        """For each block, the routes that run over it. No set comes twice."""
        sets = defaultdict[str, RouteSet](lambda: np.zeros(len(self.train.routes), bool))
        for r, route in enumerate(self.train.routes):
            for block in route.blocks:
                sets[block.name][r] = True
        return list({routes.tobytes(): routes for routes in sets.values()}.values())

    @cached_property
    def held_with(self) -> dict[str, set[str]]:
        """For each circuit, those that the train never utilises without holding both at once."""
        circuits = np.array(list(self.starts))
        starts, ends = (np.array([m.event for m in by.values()]) for by in (self.starts, self.ends))
        found = {}
        for circuit, start, end in zip(self.starts, starts, ends, strict=True):
            overlaps = (start != NONE) & (start <= ends) & (starts <= end)
            found[circuit] = set(circuits[(overlaps | (starts == NONE)).all(axis=1)].tolist())
        return found

    def journey(self, route: int, times: list[int]) -> Journey:
        """The journey in which the events of a route have these times."""
        own, entries = self.train.routes[route], list[int]()
        for block, time in zip(own.blocks, times, strict=False):
            entries += accumulate(block.running[:-1], initial=time)
        return Journey(own, [*entries, times[-1]])

    def _time_alone(self, r: int, route: Route) -> None:
        stops = dict(zip(route.stops, self.train.stops, strict=True))
        along, earliest = [0], [self.train.entry]
        for k, block in enumerate(route.blocks):
            seconds = sum(block.running) + (stops[k].dwell if k in stops else 0)
            along.append(along[-1] + seconds)
            earliest.append(max(earliest[-1] + seconds, stops[k].departure if k in stops else 0))
        self.along[r, : len(along)], self.earliest[r, : len(along)] = along, earliest

    def _moment(self, places: list[tuple[int, int, int]]) -> Moment:
        """The moment that has a route, an event and an offset in each of `places`."""
        routes, events, offsets = np.array(places).T
        event, offset, along, earliest = np.full((4, len(self.train.routes)), NONE)
        event[routes], offset[routes] = events, offsets
        along[routes] = self.along[routes, events] + offsets
        earliest[routes] = self.earliest[routes, events] + offsets
        return Moment(self.train, event, offset, along, earliest)
