"""What tells whether two trains will swap: section 5.1.3, and what the first plan shows."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from domains.rail.methods.thesis.numbering import Numbering
from domains.rail.model.graph import NEVER
from domains.rail.problem.trains import Call
from domains.rail.sapi.pairs import Pairs
from recovery.arrays import Floats
from recovery.sapi.scales import minutes

LEAST_DELAY = 60
"""The seconds that stand in for the longest delay, where there is none to divide by."""


def thesis_predictors(pairs: Pairs) -> dict[str, ArrayLike]:
    """The thesis's rho 1 to 4, in units of the longest delay so that one model suits all."""
    incidents = list(_incidents(pairs.numbering))
    latest = max((start for start, _ in incidents), default=pairs.numbering.timetable.now)
    longest = max([LEAST_DELAY, *(seconds for _, seconds in incidents)])
    planned, one, other = pairs.planned.enters, pairs.one, pairs.other
    return {
        "density": _spacing(pairs, 2 * longest)[one] / longest,
        "since_incident": (planned[one] - latest).clip(0) / longest,
        "right_shift_delay": (pairs.first.enters - planned)[one].clip(0) / longest,
        "distance": (planned[other] - planned[one]) / longest,
    }


def first_plan_predictors(pairs: Pairs) -> dict[str, ArrayLike]:
    """Our own predictors, from the trains' times alone and in the first plan."""
    alone, first, one, other = pairs.alone, pairs.first, pairs.one, pairs.other
    sources = [stay.source for stay in pairs.numbering.stays]
    track = np.array([id(source.track) for source in sources])
    direction = np.array([source.direction for source in sources])
    is_station = np.array([isinstance(source, Call) for source in sources])
    knock_on, urgency = minutes(first.clears - alone.clears), _urgency(pairs)
    return {
        "lead": minutes(alone.enters[one] - alone.enters[other]),
        "lead_in_first_plan": minutes(first.enters[one] - alone.enters[other]),
        "conflict_depth": minutes(np.minimum(alone.wait(one, other), alone.wait(other, one))),
        "knock_on_first": knock_on[one],
        "knock_on_second": knock_on[other],
        "slack": minutes(-first.wait(one, other)),
        "urgency": urgency[other] - urgency[one],
        "same_track": track[one] == track[other],
        "opposite": direction[one] != direction[other],
        "station": is_station[one],
    }


def _incidents(numbering: Numbering) -> Iterator[tuple[int, int]]:
    """Each incident's start and length. One without an end lasts as long as the trains run."""
    yield from ((event.planned, event.delay) for event in numbering.events if event.delay)
    sources = [stay.source for stay in numbering.stays]
    yield from ((source.start.planned, source.breakdown) for source in sources if source.breakdown)
    planned = [event.planned for event in numbering.events]
    for track in {track: None for stay in numbering.stays for track in stay.tracks}:
        for start, until, *_ in [*track.closures, *track.restrictions]:
            begins = max(start, min(planned))
            yield begins, (until if until < NEVER else max(planned)) - begins


def _spacing(pairs: Pairs, interval: int) -> Floats:
    """The mean time between the trains in an interval around each stay, over their number."""
    spacing = np.zeros(len(pairs.begin))
    for place in pairs.places:
        own = pairs.planned.enters[place]
        ordered = np.sort(own)
        until = np.searchsorted(ordered, own + interval / 2, "right")
        count = until - np.searchsorted(ordered, own - interval / 2)
        spacing[place] = interval / count / count
    return spacing


def _urgency(pairs: Pairs) -> Floats:
    """For each stay, the log of what a second costs from there to the train's end."""
    numbering = pairs.numbering
    rates, ends = np.zeros(len(numbering.events) + 1), np.zeros(len(numbering.trains), np.int64)
    for train, curves in enumerate(numbering.curves):
        ends[train] = numbering.stays[numbering.stays_of[train][-1]].end + 1
        for time, curve in curves.items():
            rates[time + 1] = sum(piece.rate for piece in curve.pieces)
    before = rates.cumsum()
    return np.asarray(np.log1p((before[ends[pairs.train]] - before[pairs.begin]).clip(0)))
