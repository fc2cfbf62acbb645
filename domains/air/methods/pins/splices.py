"""The ways to fit one pinned flight into a plan: by a swap, a hand-over or ferries."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from domains.air.methods.pins.sketches import Sketch, Sketcher, Trip
from domains.air.model.lookups import able_aircraft
from domains.air.model.network import NEVER, NONE, Network
from domains.air.model.pins import limits_of
from domains.air.model.solution import Solution
from recovery.kernels.jit import Records

HOSTS = 4
"""How many aircraft are looked at, if the pin names none."""
REACH = 3
"""How many flights the host may give up, on either side of the pinned one."""
DROP_MINUTES, ASTRAY_MINUTES, SWAP_MINUTES = 300, 300, 5
"""The delays that seem as bad as a cancellation, a wrong airport at the end, and a swap."""

Splice = tuple[Sketch, ...]
"""New rotations, the host's first."""


class Splicer:
    """Lists the new rotations that would fly one pinned flight."""

    def __init__(self, network: Network, plan: Solution, flight: int, *, may_create: bool) -> None:
        self._network, self._plan = network, plan
        self._sketcher = Sketcher(network, plan, may_create=may_create)
        self._giver, limits = int(plan.flights["aircraft"][flight]), limits_of(network)[flight]
        trip = self._sketcher.trips[flight]
        wish = min(trip.departure if self._giver != NONE else 0, limits["latest"])
        self._trip = trip._replace(departure=int(max(wish, limits["earliest"])))
        tail = int(limits["required_aircraft"])
        self.hosts = self._likely_hosts() if tail == NONE else [tail]

    def splices(self) -> list[Splice]:
        """The ways to fit the flight in, the most promising first."""
        found = dict.fromkeys(splice for host in self.hosts for splice in self._splices(host))
        troubles = {splice: self._trouble(splice) for splice in found}
        return sorted((s for s in found if troubles[s] < NEVER), key=troubles.__getitem__)

    def spliced(self, splice: Splice) -> Solution:
        flights = self._plan.flights.copy()
        for sketch in splice:
            former = [trip.number for trip in self._sketcher.rotations[sketch.aircraft]]
            flights["aircraft"][former] = NONE
        ferries = sum(trip.number == NONE for sketch in splice for trip in sketch.trips)
        flights, spare = _with_spare_rows(self._network, self._plan, flights, ferries)
        allows_ferries = self._network.rules["allows_ferries"][0]
        for aircraft, trips, _ in splice:
            for number, *row in trips:
                is_ferry = allows_ferries if number == NONE else flights["is_ferry"][number]
                flights[spare.pop() if number == NONE else number] = (*row, aircraft, is_ferry)
        return self._plan._replace(flights=flights)

    def assigned(self, host: int) -> Solution:
        """The flight is the host's, whether that can get there or not."""
        flights = self._plan.flights.copy()
        flights[self._trip.number] = (*self._trip[1:], host, flights["is_ferry"][self._trip.number])
        return self._plan._replace(flights=flights)

    def _likely_hosts(self) -> list[int]:
        """The flight's own aircraft, and those that may fly it and can be there soonest."""

        def trouble(host: int) -> int:
            own = [t for t in self._sketcher.rotations[host] if t.number != self._trip.number]
            sketch = self._sketcher.sketch(host, [*own[: self._place_in(own)], self._trip])
            return sketch.trouble if sketch else NEVER

        number = self._trip.number
        others = sorted(np.flatnonzero(able_aircraft(self._network, number)).tolist(), key=trouble)
        hosts = dict.fromkeys(
            [self._giver, int(self._network.flights["aircraft"][number]), *others]
        )
        return [host for host in hosts if host != NONE][:HOSTS]

    def _place_in(self, trips: Sequence[Trip]) -> int:
        return bisect_left(trips, self._trip.departure, key=lambda trip: trip.departure)

    def _stretches(self) -> Iterator[tuple[list[Trip], list[Trip], list[Trip]]]:
        """The giver's rotation in three parts. The middle one has the flight, and moves."""
        if self._giver == NONE:
            yield [], [self._trip], []
            return
        own = self._sketcher.rotations[self._giver].copy()
        place = [trip.number for trip in own].index(self._trip.number)
        own[place] = self._trip
        has_next_leg = int(self._network.flights["leg_after"][self._trip.number] != NONE)
        for first in range(max(0, place - 1), place + 1):
            loops = [
                n + 1 for n in range(place, len(own)) if own[n].destination == own[first].origin
            ]
            for end in sorted(
                {place + 1, min(place + 1 + has_next_leg, len(own)), *loops[:1], len(own)}
            ):
                yield own[:first], own[first:end], own[end:]

    def _splices(self, host: int) -> Iterator[Splice]:
        for before, stretch, after in self._stretches():
            own = before + after if host == self._giver else self._sketcher.rotations[host]
            place = self._place_in(own)
            for first in {0, *range(max(0, place - REACH), min(place + 1, len(own)) + 1)}:
                for end in {*range(first, min(place + REACH, len(own))), len(own)}:
                    taken = own[:first] + stretch + own[end:]
                    if self._giver in (host, NONE):
                        yield from product(self._sketches(host, taken))
                        continue
                    lefts = before + own[first:end] + after, before + after
                    given = [s for left in lefts for s in self._sketches(self._giver, left)]
                    yield from product(self._sketches(host, taken), given)

    def _sketches(self, aircraft: int, trips: Sequence[Trip]) -> list[Sketch]:
        """The sketch of these trips, and one that goes on to where the aircraft ended before."""
        sketcher = self._sketcher
        home = sketcher.end_of(aircraft, sketcher.rotations[aircraft])
        ends = [NONE] + [home] * (sketcher.end_of(aircraft, trips) != home)
        return [sketch for end in ends if (sketch := sketcher.sketch(aircraft, trips, end))]

    def _trouble(self, splice: Splice) -> int:
        """NEVER if it drops a flight that must be flown, or flies one twice."""
        sketcher = self._sketcher
        formers = [(sketch.aircraft, sketcher.rotations[sketch.aircraft]) for sketch in splice]
        had = {trip.number: aircraft for aircraft, trips in formers for trip in trips}
        has = [(t.number, s.aircraft) for s in splice for t in s.trips if t.number != NONE]
        dropped = had.keys() - dict(has)
        if dropped & sketcher.required or len(dict(has)) < len(has):
            return NEVER
        ends = [sketcher.end_of(sketch.aircraft, sketch.trips) for sketch in splice]
        astray = sum(sketcher.end_of(*former) not in ends for former in formers)
        swaps = sum(had.get(number) != aircraft for number, aircraft in has)
        changes = DROP_MINUTES * len(dropped) + ASTRAY_MINUTES * astray + SWAP_MINUTES * swaps
        return changes + sum(sketch.trouble for sketch in splice)


def _with_spare_rows(
    network: Network, plan: Solution, flights: Records, count: int
) -> tuple[Records, list[int]]:
    """The flights, and `count` unused rows for created ones, which are added if need be."""
    planned = len(network.flights)
    spare = (planned + np.flatnonzero(plan.flights["aircraft"][planned:] == NONE)).tolist()[:count]
    added = np.zeros(count - len(spare), flights.dtype)
    spare += range(len(flights), len(flights) + len(added))
    return np.concatenate([flights, added], dtype=flights.dtype), spare
