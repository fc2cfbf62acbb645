"""The rules between units: on links, and on a node's tracks."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from checkers.elizabeth.line import Line
from checkers.elizabeth.rules.wording import fault
from checkers.elizabeth.workings import Working
from recovery.verdict import Violation

SEPARATION = 30
Units = Mapping[str, Sequence[Working]]


class Stay(NamedTuple):
    """A unit's time on a link or a track. They sort by entry, with the past first."""

    start: int
    is_to_enter: bool
    end: int
    is_to_leave: bool
    unit: str
    course: str
    node: str
    stops: tuple[bool, ...] = ()


def on_links(line: Line, units: Units) -> Iterator[Violation]:
    stays = defaultdict(list)
    for unit, workings in units.items():
        for own in workings:
            for (a, b), (left, came) in zip(pairwise(own.calls), pairwise(own.past), strict=True):
                times = a.departure, left.departure is None, b.arrival, came.arrival is None
                stays[a.node, b.node].append(
                    Stay(*times, unit, own.name, a.node, (a.stops, b.stops))
                )
    for (start, end), listed in stays.items():
        listed.sort()
        yield from _following(listed, line.headways[start, end], end)
        if line.links[start, end] == "BOTH":
            for stay in (stay for stay in listed if stay.is_to_enter):
                yield from _opposing(stay, stays.get((end, start), ()))


def at_nodes(units: Units) -> Iterator[Violation]:
    stays = defaultdict(list)
    for unit, workings in units.items():
        for track, stay in _stays_at_nodes(unit, workings):
            stays[stay.node, track].append(stay)
    for (node, track), listed in stays.items():
        present = list[Stay]()
        for stay in sorted(listed):
            present = [other for other in present if other.end + SEPARATION > stay.start]
            others = [other.course for other in present if other.unit != stay.unit]
            if others and stay.is_to_enter:
                problem = f'it takes track "{track}" before {others[0]} is {SEPARATION} s gone'
                yield fault("separation", stay.course, node, stay.start, problem, others[0])
            present.append(stay)


def _following(
    stays: Sequence[Stay], headways: Mapping[tuple[bool, ...], int], end: str
) -> Iterator[Violation]:
    slowest = stays[0]
    for front, stay in pairwise(stays):
        gap, least = stay.start - front.start, headways[front.stops + stay.stops]
        if stay.is_to_enter and front.unit != stay.unit and gap < least:
            problem = f"it leaves for {end} {gap} s after {front.course}, and needs {least}"
            yield fault("headway", stay.course, stay.node, stay.start, problem, front.course)
        if stay.end >= slowest.end:
            slowest = stay
        elif stay.is_to_leave and slowest.unit != stay.unit:
            problem = f"it overtakes {slowest.course} on the way to {end}"
            yield fault("overtaking", stay.course, stay.node, stay.start, problem, slowest.course)


def _opposing(stay: Stay, others: Sequence[Stay]) -> Iterator[Violation]:
    for other in others:
        if other.unit != stay.unit and other.start <= stay.start < other.end + SEPARATION:
            problem = f"it enters the single track before {other.course} is {SEPARATION} s gone"
            yield fault("single_track", stay.course, stay.node, stay.start, problem, other.course)


def _stays_at_nodes(unit: str, workings: Sequence[Working]) -> Iterator[tuple[str, Stay]]:
    """The stays on the nodes' tracks. Between courses a unit holds the one that it came by."""
    for number, own in enumerate(workings):
        for place, (call, real) in enumerate(zip(own.calls, own.past, strict=True)):
            start, end, is_to_enter = call.arrival, call.departure, real.arrival is None
            if not place and number and workings[number - 1].calls[-1].track == call.track:
                continue
            if not place:
                is_to_enter &= not own.has_started
                start = start if number or real.arrival is None else real.arrival
            elif place == len(own.calls) - 1 and number + 1 < len(workings):
                end = max(end, workings[number + 1].calls[0].departure)
            yield call.track, Stay(start, is_to_enter, end, True, unit, own.name, call.node)
