"""How soon each passenger could arrive at best, given the closures.

It is as if a train left whenever one was wanted, had room for all, and never stopped.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from domains.rail.methods.passengers.network import Network
from domains.rail.methods.passengers.router import Numbers
from domains.rail.problem.entity import NEVER
from domains.rail.problem.line import Section
from domains.rail.problem.timetable import Timetable
from domains.rail.problem.trains import Run

STEP = 60
"""Passengers are taken to be ready at the start of their minute, which only helps them."""


class _Link(NamedTuple):
    start: str
    end: str
    least: int
    closed: list[tuple[int, int]]
    """In order: the periods in which it cannot be entered."""


def soonest_arrivals(network: Network, timetable: Timetable) -> Numbers:
    """By passenger, and never before the published arrival."""
    passengers, due = network.passengers, network.published.arrival
    links, soonest = list(_links(timetable)), due.copy()
    if not (closed := [period for link in links for period in link.closed]):
        return soonest
    for bus in timetable.travel.buses:
        idle = [(0, bus.start), (min(bus.until, NEVER), NEVER)]
        links += [_Link(a, b, bus.run, idle) for a, b in (bus.ends, bus.ends[::-1])]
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


def _relax(link: _Link, reached: dict[str, Numbers]) -> bool:
    leaves = reached[link.start]
    for start, until in link.closed:
        leaves = np.where((start <= leaves) & (leaves < until), until, leaves)
    arrives = np.minimum(leaves + link.least, reached[link.end])
    is_sooner = bool((arrives < reached[link.end]).any())
    reached[link.end] = arrives
    return is_sooner


def _links(timetable: Timetable) -> Iterator[_Link]:
    least = defaultdict[frozenset[str], float](lambda: math.inf)
    for train in timetable.trains:
        for run in (stay for stay in train.possible_stays() if isinstance(stay, Run)):
            ends = frozenset((run.section.start.name, run.section.end.name))
            least[ends] = min(least[ends], _least_time(run))
    for ends, seconds in least.items():
        section = timetable.line.sections[ends]
        closed = closed_periods(section, timetable.now)
        yield _Link(section.start.name, section.end.name, int(seconds), closed)
        yield _Link(section.end.name, section.start.name, int(seconds), closed)


def _least_time(run: Run) -> int:
    if run.end.is_past:
        return max(0, run.end.happened - run.start.happened) if run.start.is_past else 0
    return max(0, run.least - run.skip_gain)


def closed_periods(section: Section, now: int) -> list[tuple[int, int]]:
    """When no track is open, after `now`: a closure may have been reported late."""
    periods = [(now + 1, NEVER)]
    for track in section.tracks.values():
        periods = [
            (max(start, begins), min(until, ends))
            for start, until in periods
            for begins, ends in track.closures
            if max(start, begins) < min(until, ends)
        ]
    return sorted(periods)
