"""A train with no other about: how early any stretch of it can run, and what that costs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Track
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Call, Run, Train
from domains.rail.problem.windows import Window, bounds, windows

Blocks = Mapping[Track, Sequence[tuple[int, int]]]
"""Periods in which tracks are as good as closed."""


class Passing(NamedTuple):
    """A train at one call."""

    arrival: int
    departure: int
    """The departure, or NEVER if the train gets no further."""
    cost: float
    """The cost of the train's delays up to this arrival."""


Ready = Mapping[Track | None, int]
"""When a train can leave each platform; at a junction, each track. None stands for any."""


class _Hop(NamedTuple):
    """A run and the call that it leads to, with the windows in which each track can be entered."""

    run: Run
    origin: Call
    call: Call
    tracks: Mapping[Track | None, Sequence[Window]]
    platforms: Mapping[Track | None, Sequence[Window]]
    dwell: int
    longest: int
    """The most that the run may take, under any speed restriction."""
    gain: int
    """The seconds that the run gains if the stop before it is skipped."""


class Course:
    """One train's earliest times and their cost, if it had the line to itself.

    With `skipping`, each stop that may be skipped takes no time and costs nothing more.
    """

    def __init__(
        self, timetable: Timetable, train: Train, blocks: Blocks, *, skipping: bool = False
    ) -> None:
        self._train, self._now, self._blocks = train, timetable.now, blocks
        self._delays = [timetable.prices.delay_on_the_way(train, call) for call in train.calls]
        self._final_delay = timetable.prices.final_delay_of(train)
        stays = train.stays()
        self.hindered = [place for place, stay in enumerate(stays) if self._is_hindered(stay)]
        """The places, among the train's stays, of those with a closure or a restriction."""
        routed = _between_crossovers(train, self.hindered)
        ways = [self._ways(stay, place in routed) for place, stay in enumerate(stays)]
        skips = [skipping and timetable.can_skip(train, call) for call in train.calls]
        self._hops = [
            _Hop(
                run,
                origin,
                call,
                tracks,
                platforms,
                dwell,
                _longest(run, origin, call),
                run.skip_gain * skips[n],
            )
            for n, (run, (origin, call)) in enumerate(
                zip(train.runs, pairwise(train.calls), strict=True)
            )
            for tracks, platforms in [ways[2 * n + 1 : 2 * n + 3]]
            for dwell in [0 if skips[n + 1] else _dwell(call)]
        ]
        self._first_platforms = ways[::2]

    def _is_hindered(self, stay: Call | Run) -> bool:
        soonest = bounds(stay.start, self._now).earliest
        return not stay.end.is_past and any(
            period[1] > soonest
            for own in stay.allowed
            for period in (*own.closures, *own.restrictions, *self._blocks.get(own, ()))
        )

    def _ways(self, stay: Call | Run, is_routed: bool) -> dict[Track | None, list[Window]]:
        if not (is_routed and stay.track) or stay.is_assigned:
            return {None: [bounds(stay.start, self._now)]}
        ways: dict[Track | None, list[Window]] = {}
        for track in [stay.taken] if stay.taken else stay.allowed:
            blocks = () if stay.breakdown else self._blocks.get(track, ())
            closed = replace(track, closures=(*track.closures, *blocks)) if blocks else track
            ways[track] = windows(closed, stay.start, self._now)
        return ways

    def passings(self, first: int, leaves: int = 0) -> list[Passing]:
        """The train's calls from number `first` as far as it gets, if it may go at `leaves`."""
        start, found, arrival, cost = self._train.place_of(first), list[Passing](), 0, 0.0
        ready: Ready = dict.fromkeys(self._first_platforms[start], leaves)
        for place, hop in enumerate(self._hops[start:], start):
            make = _make_freely if None in hop.tracks and None in hop.platforms else _make
            departure, arrives, ready = make(hop, ready, hop.gain * (place > start))
            if arrives == NEVER:
                break
            if place == start:
                arrival, cost = departure, self._delays[place](departure - hop.origin.end.planned)
            found.append(Passing(arrival, departure, cost))
            if (late := (arrival := arrives) - hop.call.start.planned) > 0:
                cost += self._delays[place + 1](late)
        return [*found, Passing(arrival, NEVER, cost)]

    def cost_to(self, last: int, passing: Passing) -> float:
        """The delays' cost for a part that ends at the call with this number."""
        late = passing.arrival - self._train.call(last).start.planned
        return passing.cost + self._final_delay(late)


def _between_crossovers(train: Train, hindered: Sequence[int]) -> set[int]:
    """The places of the stays whose tracks matter. A detour may get round some."""
    if not hindered:
        return set()
    turning = [0, *(2 * n for n, call in enumerate(train.calls) if call.place.can_turn)]
    first = max(place for place in turning if place < hindered[0] or place == 0)
    last = min((place for place in turning if place > hindered[-1]), default=2 * len(train.runs))
    bypassed = (range(2 * own.first + 1, 2 * own.last) for own in train.detours)
    return set(range(first, last + 1)).difference(*bypassed)


def _make(hop: _Hop, ready: Ready, gain: int) -> tuple[int, int, Ready]:
    """A hop's first departure and arrival, and when the train can go on. It waits at the origin."""
    run, departure, ends = hop.run, NEVER, dict[Track | None, int]()
    for track, open_ in hop.tracks.items():
        soonest = 0 if run.start.is_past else _soonest(hop.origin, ready, track)
        for earliest, latest, latest_end, restricted in open_:
            leaves = max(soonest, earliest)
            least = 0 if run.end.is_past else max(run.least - gain, restricted) + run.breakdown
            if leaves <= latest and leaves + least <= min(latest_end, ends.get(track, NEVER)):
                departure, ends[track] = min(departure, leaves), leaves + least
    arrival, onward = NEVER, dict[Track | None, int]()
    for platform, open_ in hop.platforms.items():
        for track, time in _reaching(hop.call, platform, ends):
            for window in (own for own in open_ if time <= own.latest):
                arrival = min(arrival, arrives := max(time, window.earliest))
                if arrives + hop.dwell <= window.latest_end:
                    onward[track] = arrives + hop.dwell
                    break
    if arrival < NEVER and not run.start.is_past:
        departure = max(departure, arrival - hop.longest)
    return departure, arrival, onward


def _make_freely(hop: _Hop, ready: Ready, gain: int) -> tuple[int, int, Ready]:
    """As `_make`, for a hop on which tracks do not matter. Nearly all are such."""
    run, (leaving,), (arriving,) = hop.run, hop.tracks[None], hop.platforms[None]
    has_left = run.start.is_past
    departure = max(0 if has_left else min(ready.values(), default=NEVER), leaving.earliest)
    arrival = departure + (0 if run.end.is_past else max(run.least - gain, 0) + run.breakdown)
    if departure > leaving.latest or arrival > NEVER:
        return NEVER, NEVER, {}
    if hop.call.start.is_past and not hop.call.place.is_junction:
        arrival = 0
    if arrival > arriving.latest:
        return departure, NEVER, {}
    arrival = max(arrival, arriving.earliest)
    departure = departure if has_left else max(departure, arrival - hop.longest)
    return departure, arrival, {None: arrival + hop.dwell}


def _soonest(origin: Call, ready: Ready, track: Track | None) -> int:
    if None in ready:
        return ready[None]
    return min((time for own, time in ready.items() if _joins(origin, own, track)), default=NEVER)


def _reaching(
    call: Call, platform: Track | None, ends: Ready
) -> Iterable[tuple[Track | None, int]]:
    if call.place.is_junction:
        return ends.items()
    times = [time for track, time in ends.items() if _joins(call, platform, track)]
    return [(platform, 0 if call.start.is_past else min(times))] if times else []


def _joins(call: Call, one: Track | None, track: Track | None) -> bool:
    """Whether a track is reached from a platform of the call, or at a junction from another."""
    if not (one and track) or call.end.is_past:
        return True
    if call.place.is_junction:
        return call.place.joins(one, track)
    return track.leads_to(call.place, one)


def _longest(run: Run, *ends: Call) -> int:
    restricted = (own.min_run for track in run.allowed for own in track.restrictions)
    return max([run.most, *restricted]) + sum(own.braking + own.acceleration for own in ends)


def _dwell(call: Call) -> int:
    if call.start is call.end:
        return 0
    return call.breakdown + call.least * (not call.is_pass)
