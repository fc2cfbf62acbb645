"""A train with no other about: how early any stretch of it can run, and what that costs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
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
    """NEVER if it gets no further."""
    cost: float
    """Of its delays up to this arrival."""


class _Way(NamedTuple):
    """One track or platform of a stay, with the windows in which it can be entered."""

    track: Track | None
    windows: list[Window]


class Course:
    """With `skipping`, each stop that may be skipped takes no time and costs nothing more."""

    def __init__(
        self, timetable: Timetable, train: Train, blocks: Blocks, *, skipping: bool = False
    ) -> None:
        self._train, self._now, self._blocks = train, timetable.now, blocks
        prices, skips = (
            timetable.prices,
            [skipping and timetable.can_skip(train, own) for own in train.calls],
        )
        self._delays = [prices.delay_on_the_way(train, call) for call in train.calls]
        self._final_delay = prices.final_delay_of(train)
        self._dwells = [
            0 if own else _dwell(call) for call, own in zip(train.calls, skips, strict=True)
        ]
        self._gains = [run.skip_gain * own for run, own in zip(train.runs, skips, strict=False)]
        bypassed = {n for d in train.detours for n in range(2 * d.first + 1, 2 * d.last)}
        stays = train.stays()
        self.hindered = [n for n, stay in enumerate(stays) if self._is_hindered(stay)]
        """The places, among the train's stays, of those with a closure or a restriction."""
        is_routed = bool(set(self.hindered) - bypassed)
        self._ways = [
            list(self._ways_of(stay, is_routed and n not in bypassed))
            for n, stay in enumerate(stays)
        ]

    def _is_hindered(self, stay: Call | Run) -> bool:
        tracks = () if stay.end.is_past else stay.allowed
        return any(own.closures or own.restrictions or own in self._blocks for own in tracks)

    def _ways_of(self, stay: Call | Run, is_routed: bool) -> Iterator[_Way]:
        """Where nothing is closed, one nameless way stands for all."""
        if not (is_routed and stay.track) or (isinstance(stay, Call) and stay.is_assigned):
            yield _Way(None, [bounds(stay.start, self._now)])
            return
        for track in [stay.taken] if stay.taken else stay.allowed:
            blocks = () if stay.breakdown else self._blocks.get(track, ())
            closed = replace(track, closures=(*track.closures, *blocks)) if blocks else track
            yield _Way(track, list(windows(closed, stay.start, self._now)))

    def passings(self, first: int, leaves: int = 0) -> list[Passing]:
        """From the call with this number as far as the train gets, once it may leave."""
        train, start = self._train, self._train.place_of(first)
        ready: dict[Track | None, int] = {way.track: 0 for way in self._ways[2 * start]}
        found, arrival, cost = list[Passing](), 0, 0.0
        for place in range(start, len(train.runs)):
            origin, call = train.calls[place : place + 2]
            tracks = self._run(place, ready, leaves, is_first=place == start)
            if not (ready_next := dict(self._stand(place + 1, tracks))):
                break
            arrives, run = min(ready_next.values()), train.runs[place]
            departure = min(left for left, _ in tracks.values())
            if place == start:
                arrival, cost = departure, self._delays[place](departure - origin.end.planned)
            is_held = not run.start.is_past and arrives - departure > run.most
            found.append(Passing(arrival, arrives - run.least if is_held else departure, cost))
            arrival, cost = arrives, cost + self._delays[place + 1](arrives - call.start.planned)
            ready = {track: time + self._dwells[place + 1] for track, time in ready_next.items()}
        return [*found, Passing(arrival, NEVER, cost)]

    def cost_to(self, last: int, passing: Passing) -> float:
        """The delays' cost for a part that ends at the call with this number."""
        return passing.cost + self._final_delay(
            passing.arrival - self._train.call(last).start.planned
        )

    def _run(
        self, place: int, ready: Mapping[Track | None, int], leaves: int, *, is_first: bool
    ) -> dict[Track | None, tuple[int, int]]:
        """The first departure and arrival on each track of a run."""
        run, origin, found = self._train.runs[place], self._train.calls[place], {}
        gain = 0 if is_first else self._gains[place]
        for track, open_ in self._ways[2 * place + 1]:
            times = [time for other, time in ready.items() if _joins(origin, other, track)]
            soonest = 0 if run.start.is_past else max(min(times, default=NEVER), leaves)
            entries = (
                (departure, arrival)
                for window in open_
                if (departure := max(soonest, window.earliest)) <= window.latest
                for least in [max(run.least - gain, window.min_run) + run.breakdown]
                if (arrival := departure + least * (not run.end.is_past)) <= window.latest_end
            )
            if best := min(entries, key=lambda entry: entry[1], default=None):
                found[track] = best
        return found

    def _stand(
        self, place: int, tracks: Mapping[Track | None, tuple[int, int]]
    ) -> Iterator[tuple[Track | None, int]]:
        """The first arrival at each platform of a call; at a junction, by each track."""
        call = self._train.calls[place]
        for platform, open_ in self._ways[2 * place]:
            for track, times in _reaching(call, platform, tracks):
                soonest = 0 if call.start.is_past else times
                arrivals = (max(soonest, own.earliest) for own in open_ if soonest <= own.latest)
                if (arrival := min(arrivals, default=NEVER)) < NEVER:
                    yield track, arrival


def _reaching(
    call: Call, platform: Track | None, tracks: Mapping[Track | None, tuple[int, int]]
) -> Iterator[tuple[Track | None, int]]:
    if call.place.is_junction:
        yield from ((track, arrival) for track, (_, arrival) in tracks.items())
    elif times := [own for track, (_, own) in tracks.items() if _joins(call, platform, track)]:
        yield platform, min(times)


def _joins(call: Call, one: Track | None, track: Track | None) -> bool:
    """Whether a track is reached from a platform of the call, or at a junction from another."""
    if not (one and track) or (call.start.is_past and call.end.is_past):
        return True
    return (
        call.place.joins(one, track) if call.place.is_junction else track.leads_to(call.place, one)
    )


def _dwell(call: Call) -> int:
    if call.start is call.end:
        return 0
    return call.breakdown + call.least * (not call.is_pass)
