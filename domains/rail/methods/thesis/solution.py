"""A plan in the models' terms, from trains' visits and back."""

from typing import NamedTuple

from domains.rail.methods.thesis.numbering import Link, Numbering
from domains.rail.problem.journeys import Journeys, Visit
from domains.rail.problem.line import Track


class Solution(NamedTuple):
    """A plan as a value for each numbered time and a track for each stay."""

    times: list[int]
    """Each time's value. A cancelled train has its earliest times."""
    tracks: list[Track | None]
    """Each stay's track. A cancelled train has none."""

    def runs(self, numbering: Numbering, train: int) -> bool:
        return self.tracks[numbering.stays_of[train][0]] is not None

    def stops(self, numbering: Numbering, k: int) -> bool:
        stay = numbering.stays[k]
        return self.tracks[k] is not None and self.times[stay.end] > self.times[stay.begin]

    def keeps(self, numbering: Numbering, link: Link) -> bool:
        lag = self.times[link.departure] - self.times[link.arrival]
        return link.least <= lag <= link.most and all(self.runs(numbering, i) for i in link.trains)

    def is_ahead(self, numbering: Numbering, one: int, other: int) -> bool:
        """Whether two stays are on one track, in this order."""
        begins = [self.times[numbering.stays[k].begin] for k in (one, other)]
        track = self.tracks[one]
        return track is not None and track is self.tracks[other] and begins[0] < begins[1]


def solution_of(numbering: Numbering, journeys: Journeys, earliest: list[int]) -> Solution:
    times, names = list(earliest), dict[object, str | None]()
    for train, visits in journeys.items():
        for call, run, visit in zip(train.calls, [None, *train.runs], visits, strict=False):
            times[numbering.time_of[call.start]] = visit.arrival
            times[numbering.time_of[call.end]] = visit.departure
            names |= {call: visit.platform, run: visit.track}
    tracks = [
        next((track for track in stay.tracks if track.name == names.get(stay.source)), None)
        for stay in numbering.stays
    ]
    for turn in numbering.turns:
        last, first = numbering.stays[turn.last], numbering.stays[turn.first]
        if turn.has_own_time:
            times[last.leaves] = times[first.end if tracks[turn.first] else last.end]
    return Solution(times, tracks)


def journeys_of(numbering: Numbering, solution: Solution) -> Journeys:
    taken = zip(numbering.stays, solution.tracks, strict=True)
    names = {stay.source: track.name for stay, track in taken if track}
    times = {event: solution.times[number] for event, number in numbering.time_of.items()}
    return {
        train: [
            Visit(times[call.start], times[call.end], names.get(call), names[run] if run else None)
            for call, run in zip(train.calls, [None, *train.runs], strict=True)
        ]
        if solution.runs(numbering, number)
        else []
        for number, train in enumerate(numbering.trains)
    }
