"""The line that a day's trips imply: which stations are neighbours, and what an express passes."""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, pairwise, permutations

from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip, fastest_runs, spread

Hop = tuple[Station, Station]
Pattern = tuple[Station, ...]
DETOUR, DETOUR_IF_SEEN = 1.25, 2.5
"""A hop goes by other stations if that way is at most so many times its straight length. The
second holds if some trip does call at stations between its ends."""
STRAIGHT, BENT = 1.05, 1.02
KM_PER_SECOND, SHORTEST_KM = 0.02, 0.05


class Topology:
    """The stations that are neighbours, and the way between any two."""

    def __init__(self, trips: Sequence[Trip], given: Iterable[Hop]) -> None:
        """Infers the sections. A hop that the `given` ones can carry gets no other."""
        self._seconds = fastest_runs(trips)
        self._neighbours = defaultdict[Station, list[Station]](list)
        self._km: dict[Hop, float] = {}
        self._ways: dict[Hop, list[Station]] = {}
        self.sections: dict[frozenset[Station], Hop] = {}
        """Each with its forward direction."""
        hops: dict[frozenset[Station], Hop] = {}
        for one, other in (pair for trip in trips for pair in pairwise(trip.calls)):
            hops.setdefault(frozenset((one.station, other.station)), (one.station, other.station))
        for hop in given:
            self._join(hop)
        patterns = {tuple(call.station for call in trip.calls) for trip in trips}
        self._fixed = fixed = set(self.sections)
        self._through = {
            own[::way] for pattern in patterns for own in _triples(pattern) for way in (1, -1)
        }
        skips, spurs = _skips(patterns), _spurs(trips)
        self._reversals = _reversals(self._through) | spurs
        self._unseen = [hop for ends, hop in hops.items() if ends not in skips]
        for hop in sorted(hops.values(), key=lambda hop: self.km(*hop)):
            is_skip, is_measured = frozenset(hop) in skips, hop[0].km_to(hop[1]) is not None
            most = self.km(*hop) * (
                DETOUR if not is_skip else DETOUR_IF_SEEN if is_measured else 10
            )
            if fixed and self._way(hop, math.inf, fixed):
                continue
            way = self._way(hop, most)
            if not way or ((not is_skip or tuple(way) in spurs) and self._reverses(way)):
                self._join(hop)
        while self._merge_parallel(fixed):
            pass
        self._orient(trips, set(fixed))

    def rings(self) -> list[list[Station]]:
        """A ring for each inferred section that closes one. Any other is made up of these."""
        rings, laid = [], set(self._fixed)
        for hop in sorted(self.sections.values(), key=lambda hop: self.km(*hop)):
            if frozenset(hop) not in laid:
                rings.append(self._way(hop, math.inf, laid))
                laid.add(frozenset(hop))
        return list(filter(None, rings))

    def doubtful_passes(self) -> list[Pattern]:
        """Hops that are led round a corner which no stopping trip takes, with that corner."""
        return [
            (hop[0], corner[1], hop[1])
            for hop in self._unseen
            for corner in _triples(self.way(hop))
            if corner not in self._through
            and self._is_bent(corner, STRAIGHT)
            and not any(frozenset(own) in self._fixed for own in pairwise(corner))
        ]

    def km(self, one: Station, other: Station) -> float:
        """The straight distance; without positions, reckoned from the running time."""
        if (one, other) not in self._km:
            usual = KM_PER_SECOND * self._seconds.get(frozenset((one, other)), 120)
            self._km[one, other] = max(SHORTEST_KM, one.km_to(other) or usual)
        return self._km[one, other]

    def with_passes(self, calls: list[Call]) -> list[Call]:
        """A train's calls with its passes, at an even speed between its stops."""
        found = calls[:1]
        for one, other in pairwise(calls):
            way = self.way((one.station, other.station))
            times = spread(one.departure, other.arrival, [self.km(*hop) for hop in pairwise(way)])
            found += [
                *(Call(s, time, time) for s, time in zip(way[1:], times, strict=False)),
                other,
            ]
        return found

    def way(self, hop: Hop) -> list[Station]:
        if hop not in self._ways:
            self._ways[hop] = (
                [*hop] if frozenset(hop) in self.sections else self._way(hop, math.inf)
            )
        return self._ways[hop]

    def in_line_order(self) -> list[Station]:
        """The stations from an end of the line, branch by branch, however they were joined."""
        starts = {start for start, _ in self.sections.values()}
        pending = sorted(self._neighbours, key=_by_name, reverse=True)
        pending.sort(key=lambda station: (len(self._neighbours[station]) == 1, station in starts))
        order: dict[Station, None] = {}
        while pending:
            if (station := pending.pop()) not in order:
                order[station] = None
                pending += sorted(self._neighbours[station], key=_by_name, reverse=True)
        return list(order)

    def _reverses(self, way: Sequence[Station]) -> bool:
        """Whether a train would have to reverse on this way, so that it needs a third side."""
        return any(own in self._reversals and self._is_bent(own, BENT) for own in _triples(way))

    def _is_bent(self, corner: Pattern, ratio: float) -> bool:
        one, middle, other = corner
        return self.km(one, middle) + self.km(middle, other) > ratio * self.km(one, other)

    def _is_in_ring(self, hop: Hop) -> bool:
        return bool(self._way(hop, math.inf, self.sections.keys() - {frozenset(hop)}))

    def _merge_parallel(self, fixed: set[frozenset[Station]]) -> bool:
        """Parts a section at a station on it, where skipped stops have made a false ring."""
        for ends, hop in self.sections.items():
            for near, far in (hop, hop[::-1]) if ends not in fixed else ():
                for middle in (s for s in self._neighbours[near] if s is not far):
                    if self._is_between(near, middle, far) and self._is_in_ring(hop):
                        del self.sections[ends]
                        self._neighbours[near].remove(far)
                        self._neighbours[far].remove(near)
                        if frozenset((middle, far)) not in self.sections:
                            self._join((middle, far))
                        return True
        return False

    def _is_between(self, *corner: Station) -> bool:
        near, middle, far = corner
        return (
            all(station.position for station in corner)
            and self.km(middle, far) < self.km(near, far)
            and not self._is_bent(corner, STRAIGHT)
            and not self._reverses(corner)
        )

    def _join(self, hop: Hop) -> None:
        self.sections[frozenset(hop)] = hop
        self._neighbours[hop[0]].append(hop[1])
        self._neighbours[hop[1]].append(hop[0])

    def _way(
        self, hop: Hop, most: float, only: Collection[frozenset[Station]] | None = None
    ) -> list[Station]:
        """The shortest way of a hop, or an empty one if none is within `most` km."""
        start, goal = hop
        ties, before = count(1), dict[Station, Station]()
        frontier = [(0.0, 0, start, start)]
        while frontier and goal not in before:
            km, _, station, previous = heapq.heappop(frontier)
            if station not in before and km <= most:
                before[station] = previous
                for onward in self._neighbours.get(station, ()):
                    if only is None or frozenset((station, onward)) in only:
                        heapq.heappush(
                            frontier, (km + self.km(station, onward), next(ties), onward, station)
                        )
        way = [goal] if goal in before else []
        while way and way[-1] is not start:
            way.append(before[way[-1]])
        return way[::-1]

    def _orient(self, trips: Sequence[Trip], done: set[frozenset[Station]]) -> None:
        """Turns sections so that along a line, the same track is the forward one."""
        for trip in sorted(trips, key=lambda trip: (-len(trip.calls), trip.direction or 0)):
            stops = pairwise(call.station for call in trip.calls)
            hops = [hop for pair in stops for hop in pairwise(self.way(pair))]
            known = [self.sections[frozenset(hop)] == hop for hop in hops if frozenset(hop) in done]
            is_forward = known[0] if known else trip.direction != 1
            for hop in (hop for hop in hops if frozenset(hop) not in done):
                self.sections[frozenset(hop)] = hop if is_forward else (hop[1], hop[0])
                done.add(frozenset(hop))


def _by_name(station: Station) -> tuple[str, str]:
    return station.name, station.mode


def _triples(way: Sequence[Station]) -> Iterator[Pattern]:
    return zip(way, way[1:], way[2:], strict=False)


def _reversals(through: set[Pattern]) -> set[Pattern]:
    """Two neighbours of a station from which trips go on to the same third, and never to each
    other, lie on the same side of it."""
    sides = defaultdict[Hop, set[Station]](set)
    for one, middle, other in through:
        sides[middle, other].add(one)
    corners: set[Pattern] = {
        (one, middle, other)
        for (middle, _), side in sides.items()
        for one, other in permutations(side, 2)
    }
    return corners - through


def _spurs(trips: Iterable[Trip]) -> set[Pattern]:
    """Corners at a terminus that most trips between its two neighbours leave out. The few that
    call there on their way go in and reverse."""
    ends, through = Counter[Station](), Counter[Station]()
    hops, corners = Counter[frozenset[Station]](), set[Pattern]()
    for stations in ([call.station for call in trip.calls] for trip in trips):
        ends.update((stations[0], stations[-1]))
        through.update(stations[1:-1])
        hops.update(map(frozenset, pairwise(stations)))
        corners.update(_triples(stations))
    return {
        corner[::way]
        for corner in corners
        if through[corner[1]] < min(ends[corner[1]], hops[frozenset(corner[::2])])
        for way in (1, -1)
    }


def _skips(patterns: Collection[Pattern]) -> set[frozenset[Station]]:
    """The hops of which some other trip calls at both ends, and at a station between."""
    onward = defaultdict[Station, set[Station]](set)
    for one, other in (hop for pattern in patterns for hop in pairwise(pattern)):
        onward[one].add(other)
        onward[other].add(one)
    found = set()
    for pattern in patterns:
        places = {station: place for place, station in enumerate(pattern)}
        for one, place in places.items():
            found |= {frozenset((one, o)) for o in onward[one] if places.get(o, place) > place + 1}
    return found
