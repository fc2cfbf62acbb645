"""The pairs of stays that could swap their order, with their times as arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.methods.thesis.numbering import Numbering
from domains.rail.methods.thesis.solution import Solution
from recovery.arrays import Integers

REACH = 1800
"""Stays that no delay brings within so many seconds of each other are no event."""


class Times(NamedTuple):
    """For each stay, when it takes its track, and when the next train may."""

    enters: Integers
    clears: Integers

    def wait(self, ahead: Integers, behind: Integers) -> Integers:
        """How long the stay behind would have to wait. A negative wait is its slack."""
        return self.clears[ahead] - self.enters[behind]


class Pairs:
    """The pairs of stays at one place, the thesis's k and k-hat, in their original order."""

    def __init__(self, numbering: Numbering, earliest: Sequence[int], first: Sequence[int]) -> None:
        self.numbering, stays = numbering, numbering.stays
        self.begin = np.array([stay.begin for stay in stays], np.int64)
        self._leaves = np.array([stay.leaves for stay in stays], np.int64)
        self._gap = np.array([stay.tracks[0].separation for stay in stays], np.int64)
        self.train = np.array([stay.train for stay in stays], np.int64)
        self.places = [np.array(numbers) for numbers in numbering.by_place().values()]
        self.planned = self.times([event.planned for event in numbering.events])
        self.alone, self.first = self.times(earliest), self.times(first)
        found = [self._at(place) for place in self.places]
        self.one, self.other = np.hstack([np.empty((2, 0), np.int64), *found])

    def times(self, times: Sequence[int]) -> Times:
        known = np.array(times, np.int64)
        return Times(known[self.begin], known[self._leaves] + self._gap)

    def are_swapped(self, solution: Solution) -> NDArray[np.bool_]:
        """The thesis's lambda: whether each pair shares a track, with the second first."""
        tracks = np.array([id(track) if track else 0 for track in solution.tracks], np.int64)
        enters, one, other = self.times(solution.times).enters, self.one, self.other
        shares_track = (tracks[one] == tracks[other]) & (tracks[one] != 0)
        return np.asarray(shares_track & (enters[other] < enters[one]))

    def _at(self, place: Integers) -> Integers:
        numbering = self.numbering
        place = place[[not numbering.stays[k].source.start.is_past for k in place]]
        stays = [numbering.stays[k] for k in place]
        tracks = list({track: None for stay in stays for track in stay.tracks})
        usable = np.array([[track in stay.tracks for track in tracks] for stay in stays], np.int64)
        usable = usable.reshape(len(stays), len(tracks))
        vehicles = np.array([numbering.vehicle_of[stay.train] for stay in stays])
        is_near = self.alone.enters[place] <= self.first.clears[place, None] + REACH
        is_pair = is_near & (usable @ usable.T > 0) & (vehicles != vehicles[:, None])
        return place[np.array(np.nonzero(np.triu(is_pair, 1)))]
