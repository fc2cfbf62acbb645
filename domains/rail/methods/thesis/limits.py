"""How early each time can be, and how late it need be."""

import math
from itertools import accumulate

import numpy as np

from domains.rail.methods.thesis.numbering import NumberedStay, Numbering
from domains.rail.methods.thesis.solution import Solution
from domains.rail.model.graph import NEVER
from domains.rail.problem.windows import bounds, windows

CONNECTION_PASSES = 3
"""The passes over firm connections. Any number is valid; more follow longer chains."""
ROUNDING = 1e-9


def earliest_times(numbering: Numbering) -> list[int]:
    """The times that no running train can beat even alone. They keep every least duration."""
    times = [bounds(event, numbering.timetable.now).earliest for event in numbering.events]
    firm = [link for link in numbering.links if link.break_cost is None]
    turns = {turn.first: turn for turn in numbering.turns}

    def at_least(number: int, time: int) -> None:
        if not numbering.events[number].is_past:
            times[number] = max(times[number], time)

    for _ in range(CONNECTION_PASSES if firm else 1):
        for link in firm:
            at_least(link.departure, times[link.arrival] + link.least)
        for train in (train for vehicle in numbering.timetable.vehicles for train in vehicle):
            for k in numbering.stays_of[numbering.number_of[train]]:
                stay = numbering.stays[k]
                if k in turns:
                    at_least(stay.begin, times[numbering.stays[turns[k].last].end] + turns[k].least)
                begin, end = _first_chance(numbering, stay, times[stay.begin])
                at_least(stay.begin, begin)
                at_least(stay.end, end)
    for last in (numbering.stays[turn.last] for turn in numbering.turns if turn.has_own_time):
        times[last.leaves] = times[last.end]
    return times


def latest_times(
    numbering: Numbering, earliest: list[int], best: Solution | None, cost: float
) -> list[int]:
    """Latest times that hold `best`, whose cost that is, and an optimal plan if there is any.

    A train can be only so late before it alone uses up what `cost` leaves over everyone's least.
    """
    horizon = _horizon(numbering, earliest)
    latest = [horizon] * len(earliest)
    alone = [sum(curve(earliest[n]) for n, curve in curves.items()) for curves in numbering.curves]
    least = [min(own, numbering.cancel_costs.get(i, math.inf)) for i, own in enumerate(alone)]
    spare = cost * (1 + ROUNDING) - sum(least)
    for train, stays in enumerate(numbering.stays_of if best else ()):
        chain = [stay for k in stays if (stay := numbering.stays[k]).begin != stay.end]
        affordable = _affordable(numbering, chain, earliest, horizon, least[train] + spare)
        latest[chain[0].begin : chain[-1].end + 1] = affordable
    awaited = {link.departure for link in numbering.links}
    for stays in numbering.stays_of:
        last = numbering.stays[stays[-1]]
        if last.begin != last.end and last.end not in awaited:  # nothing is gained by lingering
            latest[last.end] = max(earliest[last.end], latest[last.begin] + last.least)
    for turn in numbering.turns:
        last, first = numbering.stays[turn.last], numbering.stays[turn.first]
        if turn.has_own_time:
            latest[last.leaves] = max(latest[last.end], latest[first.end])
    known = best.times if best else earliest
    return [
        event.happened if event.is_past else max(time, known[number])
        for number, (event, time) in enumerate(zip(numbering.events, latest, strict=True))
    ]


def _first_chance(numbering: Numbering, stay: NumberedStay, ready: int) -> tuple[int, int]:
    """The earliest begin and end that closures and speed restrictions allow."""
    begins, ends = [], []
    if stay.occupies and any(t.closures or t.restrictions for t in stay.tracks):
        for track in stay.tracks:
            for window in windows(track, stay.source.start, numbering.timetable.now):
                begin = max(ready, window.earliest)
                end = begin + stay.least + stay.slowed_by(window)
                if begin <= window.latest and end <= window.latest_end:
                    begins.append(begin)
                    ends.append(end)
    return min(begins, default=ready), min(ends, default=ready + stay.least)


def _horizon(numbering: Numbering, earliest: list[int]) -> int:
    """The earliest times of any choice of tracks and orders end by this second.

    Each is reached by a chain of least gaps, which takes in no time twice.
    """
    last, waits = max(earliest, default=0), [0] * len(earliest)
    for k, stay in enumerate(numbering.stays):
        slowest = 0
        for track in stay.tracks:
            periods = [*track.closures, *track.restrictions]
            last = max([last, *(time for period in periods for time in period[:2] if time < NEVER)])
            slowest = max([slowest, *(limit.min_run for limit in track.restrictions)])
        own = numbering.stops[k].least if k in numbering.stops else stay.least + slowest
        own += sum(seconds for _, seconds in numbering.time_lost_to_stops(k))
        track = stay.tracks[0]
        gap = max(stay.headway or track.separation, track.opposite_separation)
        waits[stay.begin] = max(waits[stay.begin], own, gap)
        for time in stay.end, stay.leaves:
            waits[time] = max(waits[time], gap)
    links = sum(link.least for link in numbering.links) + sum(
        turn.least for turn in numbering.turns
    )
    return last + sum(waits) + links


def _affordable(
    numbering: Numbering,
    chain: list[NumberedStay],
    earliest: list[int],
    horizon: int,
    budget: float,
) -> list[int]:
    """For each time of a train, by bisection: the latest at which its delays cost `budget`."""
    first = chain[0].begin
    along = np.array([0, *accumulate(stay.least for stay in chain)])
    low = np.array(earliest[first : first + len(along)])
    curves = numbering.curves[chain[0].train]
    pieces = [(n - first, *piece) for n, curve in curves.items() for piece in curve.pieces]
    table = np.array(pieces, np.float64).reshape(-1, 4).T
    priced, (start, rate, step) = table[0].astype(int), table[1:]
    floor, high = low[priced], np.full(len(along), horizon)
    is_after = priced >= np.arange(len(along))[:, None]
    while (low < high).any():
        middle = (low + high + 1) // 2
        pushed = np.where(is_after, (middle - along)[:, None] + along[priced], 0)
        late = np.maximum(pushed, floor) - start
        fits = ((late >= 0) * (step + rate * late)).sum(axis=1) <= budget
        low, high = np.where(fits, middle, low), np.where(fits, high, np.maximum(low, middle - 1))
    return list(low.tolist())
