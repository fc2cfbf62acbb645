"""What one model may decide: a window for each time, and the tracks and orders that fit them."""

from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from domains.rail.methods.thesis.numbering import Numbering
from domains.rail.methods.thesis.solution import Solution
from domains.rail.problem.line import Track
from domains.rail.problem.windows import Window, windows


class TooLarge(Exception):
    """The model would have more pairs than were allowed."""


class Pair(NamedTuple):
    """Two stays that may share a track, in their original order."""

    one: int
    other: int
    tracks: list[Track]
    may_keep: bool
    may_swap: bool


class Period(NamedTuple):
    track: Track
    window: Window


class SearchSpace:
    """A window for each time, and the tracks and pairs of stays that a model decides."""

    def __init__(
        self,
        numbering: Numbering,
        earliest: list[int],
        latest: list[int],
        best: Solution | None = None,
        settled: Collection[int] = (),
    ) -> None:
        """A space in which the `settled` stays keep their tracks and order in `best`."""
        self.numbering, self.earliest, self.latest, self.best = numbering, earliest, latest, best
        self.tracks = [stay.tracks for stay in numbering.stays]
        self.settled = {k for k in settled if best and best.tracks[k]}
        for k in self.settled:
            self.tracks[k] = [track for track in self.tracks[k] if best and track is best.tracks[k]]
        self.pairs: list[Pair] = []

    def find_pairs(self, most: int, keep_time: Callable[[], None]) -> None:
        """Lists the pairs to order, but for those that the windows keep apart as planned."""
        for one, other in self._near_pairs():
            keep_time()
            gaps = self.numbering.gaps
            if all(self.overlap(*gap) <= 0 for gap in gaps(one, other)):
                continue
            if len(self.pairs) >= most:
                raise TooLarge
            shared = [track for track in self.tracks[one] if track in self.tracks[other]]
            orders = self._may_lead(one, other), self._may_lead(other, one)
            self.pairs.append(Pair(one, other, shared, *orders))

    def overlap(self, earlier: int, later: int, gap: int) -> int:
        """By how much two times can at worst miss a gap. It is the tightest big M."""
        return self.latest[earlier] + gap - self.earliest[later]

    @cached_property
    def periods(self) -> dict[int, list[Period]]:
        """When each stay may take each track, if closures or speed restrictions could meet it."""
        found = {}
        for k, stay in enumerate(self.numbering.stays):
            if not stay.occupies or not any(t.closures or t.restrictions for t in self.tracks[k]):
                continue
            found[k] = [
                Period(track, window)
                for track in self.tracks[k]
                for window in windows(track, stay.source.start, self.numbering.timetable.now)
                if window.earliest <= self.latest[stay.begin]
                and window.latest >= self.earliest[stay.begin]
                and window.latest_end >= self.earliest[stay.leaves]
            ]
        return found

    def _may_lead(self, ahead: int, behind: int) -> bool:
        if self.best and ahead in self.settled and behind in self.settled:
            return self.best.is_ahead(self.numbering, ahead, behind)
        gaps = self.numbering.gaps(ahead, behind)
        return all(self.earliest[one] + gap <= self.latest[other] for one, other, gap in gaps)

    def _near_pairs(self) -> Iterator[tuple[int, int]]:
        """The pairs that may meet. It is a quick sieve, as a place has very many pairs."""
        numbering = self.numbering
        for numbers in numbering.by_place().values():
            stays, members = [numbering.stays[k] for k in numbers], np.array(numbers)
            tracks = list({track: None for k in numbers for track in self.tracks[k]})
            usable = np.array([[track in self.tracks[k] for track in tracks] for k in numbers])
            vehicles = np.array([numbering.vehicle_of[stay.train] for stay in stays])
            begins = np.array([self.earliest[stay.begin] for stay in stays])
            for n, stay in enumerate(stays):
                gap = max(stay.headway or tracks[0].separation, tracks[0].opposite_separation)
                clear, rest = self.latest[stay.leaves] + gap, slice(n + 1, None)
                is_near = (begins[rest] < clear) & (vehicles[rest] != vehicles[n])
                rivals = members[rest][is_near & (usable[rest] & usable[n]).any(axis=1)]
                yield from ((numbers[n], other) for other in rivals.tolist())
