"""The verdict on a station plan: each train's route, start and dwell."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

from checkers.station.problem import Route, Station, Train
from recovery.text.document import Document
from recovery.text.words import shown
from recovery.verdict import Verdict, Violation

KEYS = ("wm_route", "wm_start", "wm_dwell")
OBJECTIVES: dict[str, Callable[[list[int]], int]] = {
    "end_sum": sum,
    "makespan": lambda ends: max(ends, default=0),
}


class Choice(NamedTuple):
    """What a plan decides for one train: its route, start and dwell."""

    train: Train
    route: int
    start: int
    dwell: int


class Reservation(NamedTuple):
    """The time for which a train holds a segment."""

    begin: int
    end: float
    train: Train


def read_plan(station: Station, plan: Document) -> list[Choice]:
    count, lists = len(station.trains), []
    for key in KEYS:
        if not isinstance(plan.data, dict) or key not in plan.data:
            raise plan.error((), f'"{key}" is missing. Add a list with a number for each train.')
        values = plan.data[key]
        if not isinstance(values, list) or len(values) != count:
            raise plan.error(
                (key,), f"there are {count} trains. Give a list with a number for each."
            )
        for index, value in enumerate(values):
            if type(value) is not int:
                raise plan.error((key, index), f"{shown(value)} is not a whole number. Write one.")
        lists.append(values)
    plan.refuse_repeated_keys()
    return [Choice(*row) for row in zip(station.trains, *lists, strict=True)]


def check(station: Station, plan: Document, objective: str) -> Verdict:
    """The verdict on a plan: its violations, or else its cost under `objective`."""
    choices = read_plan(station, plan)
    routed = {c: c.train.routes[c.route] for c in choices if c.route in c.train.routes}
    violations = [
        *_routes(choices),
        *_starts(choices),
        *_dwells(routed),
        *_overlaps(station, routed),
        *_entry_order(station, choices),
    ]
    if violations:
        return Verdict(violations)
    ends = [choice.start + route.duration + choice.dwell for choice, route in routed.items()]
    return Verdict(breakdown={objective: OBJECTIVES[objective](ends)})


def _fault(rule: str, choice: Choice, fault: str) -> Violation:
    name = choice.train.name
    return Violation(rule, f"Train {name} {fault}.", (name,), when=choice.start)


def _routes(choices: list[Choice]) -> Iterator[Violation]:
    for choice in choices:
        if choice.route not in choice.train.routes:
            yield _fault("route", choice, f"takes route {choice.route}, which is not open to it")


def _starts(choices: list[Choice]) -> Iterator[Violation]:
    for choice in choices:
        if choice.start < choice.train.earliest:
            fault = f"starts at {choice.start}, before its earliest start, {choice.train.earliest}"
            yield _fault("start", choice, fault)


def _dwells(routed: dict[Choice, Route]) -> Iterator[Violation]:
    for choice, route in routed.items():
        most = choice.train.max_dwell(route)
        if choice.dwell < route.min_dwell:
            yield _fault("dwell", choice, f"dwells {choice.dwell} s, but needs {route.min_dwell} s")
        elif most is not None and choice.dwell > most:
            yield _fault("dwell", choice, f"dwells {choice.dwell} s, but may only for {most} s")


def reservations(
    station: Station, choice: Choice, route: Route
) -> Iterator[tuple[int, Reservation]]:
    for block in route.blocks:
        begin = choice.start + block.begin + block.dwells_before * choice.dwell
        end: float = begin + block.duration + block.is_stop * choice.dwell
        if block.is_stop and choice.train.kind == "origin":
            begin = station.outset
        if block.is_stop and choice.train.kind == "dest":
            end = math.inf
        if begin < end:
            yield block.segment, Reservation(begin, end, choice.train)


def _overlaps(station: Station, routed: dict[Choice, Route]) -> Iterator[Violation]:
    by_segment = defaultdict(list)
    for choice, route in routed.items():
        for segment, reservation in reservations(station, choice, route):
            by_segment[segment].append(reservation)
    for segment, listed in by_segment.items():
        held: list[Reservation] = []
        for begin, end, train in sorted(listed, key=lambda reservation: reservation.begin):
            held = [other for other in held if other.end > begin]
            for other in (other for other in held if other.train is not train):
                who, where = (train.name, other.train.name), station.segments[segment]
                message = f"Train {who[0]} reserves {where} at {begin}, while {who[1]} holds it."
                yield Violation("overlap", message, who, where, begin)
            held.append(Reservation(begin, end, train))


def _entry_order(station: Station, choices: list[Choice]) -> Iterator[Violation]:
    of_train = {choice.train: choice for choice in choices}
    for queue in station.queues():
        for ahead, behind in pairwise(of_train[train] for train in queue):
            if behind.start < ahead.start:
                fault = f"starts at {behind.start}, before {ahead.train.name}, which is ahead of it"
                yield _fault("entry_order", behind, fault)
