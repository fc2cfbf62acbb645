"""How soon each passenger could arrive at best, given the closures.

From `now` on, it is as if a train left whenever one was wanted, had room and never stopped.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from domains.rail.methods.passengers.network import PassengerNetwork
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Section
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Run
from recovery.arrays import Integers

STEP = 60
"""Passengers are taken to be ready at the start of their minute, which only helps them."""


Ride = tuple[int, int]
"""A departure and an arrival."""


class _Link(NamedTuple):
    """One direction of a section, or of a bus, as the bound sees it."""

    start: str
    end: str
    least: int
    opens: int
    closed: Sequence[tuple[int, int]]
    """The later periods in which the link cannot be entered, in order."""
    past: Sequence[Ride] = ()
    """The runs that began before the link opens, in order."""


def soonest_arrivals(network: PassengerNetwork, timetable: Timetable) -> Integers:
    """Each passenger's soonest arrival, and never one before the published."""
    passengers, due = network.passengers, network.published.arrival
    links, soonest = list(_links(timetable)), due.copy()
    if not (closed := [period for link in links for period in link.closed]):
        return soonest
    for bus in timetable.travel.buses:
        ended = [(bus.until, NEVER)]
        links += [_Link(a, b, bus.run, bus.start, ended) for a, b in (bus.ends, bus.ends[::-1])]
    first, last = min(start for start, _ in closed), max(until for _, until in closed)
    struck = np.flatnonzero((due >= first) & (due < NEVER) & (passengers["ready"] < last))
    count = len(network.stations)
    keys = passengers["ready"][struck] // STEP * count + passengers["origin"][struck]
    sources, source_of = np.unique(keys, return_inverse=True)
    reached = {name: np.full(len(sources), NEVER) for name in timetable.line.places}
    for name, number in network.stations.items():
        reached[name] = np.where(sources % count == number, sources // count * STEP, NEVER)
    while any([_relax(link, reached) for link in links]):  # noqa: C419 (every link, each time)
        links.reverse()
    by_station = np.array([reached[name] for name in network.stations])
    soonest[struck] = np.maximum(due[struck], by_station[passengers["goal"][struck], source_of])
    return soonest


def _relax(link: _Link, reached: dict[str, Integers]) -> bool:
    leaves = np.maximum(reached[link.start], link.opens)
    for start, until in link.closed:
        leaves = np.where((start <= leaves) & (leaves < until), until, leaves)
    arrives = np.minimum(leaves + link.least, reached[link.end])
    if link.past:
        departures, arrivals = np.array([*link.past, (2 * NEVER, NEVER)]).T
        soonest = np.minimum.accumulate(arrivals[::-1])[::-1]
        arrives = np.minimum(arrives, soonest[np.searchsorted(departures, reached[link.start])])
    is_sooner = bool((arrives < reached[link.end]).any())
    reached[link.end] = arrives
    return is_sooner


def _links(timetable: Timetable) -> Iterator[_Link]:
    least, past = dict[tuple[str, str], int](), defaultdict[tuple[str, str], list[Ride]](list)
    for train in timetable.trains:
        for run in (stay for stay in train.possible_stays() if isinstance(stay, Run)):
            way = run.section.start.name, run.section.end.name
            way = way if run.direction == "forward" else (way[1], way[0])
            seconds = max(0, run.least - run.skip_gain)
            least[way] = min(seconds, least.get(way, NEVER))
            if run.start.is_past:
                left = run.start.happened
                past[way].append((left, run.end.happened if run.end.is_past else left + seconds))
    for way, seconds in least.items():
        closed = closed_periods(timetable.line.sections[frozenset(way)], timetable.now)
        yield _Link(*way, seconds, timetable.now, closed, sorted(past[way]))


def closed_periods(section: Section, now: int) -> list[tuple[int, int]]:
    """The periods from `now` on in which no track of a section is open."""
    periods = [(now, NEVER)]
    for track in section.tracks.values():
        periods = [
            (max(start, begins), min(until, ends))
            for start, until in periods
            for begins, ends in track.closures
            if max(start, begins) < min(until, ends)
        ]
    return sorted(periods)
