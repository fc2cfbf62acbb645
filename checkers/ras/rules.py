"""The rules of a movement plan, one function each."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from checkers.ras.plan import Journey
from checkers.ras.territory import (
    MAINS,
    SCHEDULED_CLASSES,
    SEPARATION,
    SIDING,
    SWITCH,
    Arc,
    Territory,
    Train,
    arcs_between,
)
from recovery.verdict import Violation

TOLERANCE = 0.02
"""The seconds by which a time may be off, since plans round their running times."""


class Stay(NamedTuple):
    """A movement on an arc that exists, entered within the horizon."""

    train: Train
    arc: Arc
    entry: float
    exit: float
    running: float

    def fault(self, rule: str, fault: str, *others: str) -> Violation:
        name, arc = self.train.name, self.arc.name
        times = f"from {self.entry:.10g} s to {self.exit:.10g} s"
        message = f"Train {name} is on arc {arc} {times}, {fault}."
        return Violation(rule, message, (name, *others), arc, int(self.entry))


def path(territory: Territory, train: Train, journey: Journey) -> Iterator[Violation]:
    """A train goes from its origin by connected arcs and its scheduled nodes, to end or horizon."""
    here, passed = train.origin, {train.origin}
    steps = {train.ends_of(arc) for arc in territory.arcs}
    for (start, end), entry, _ in journey.movements:
        if start != here or (start, end) not in steps or here == train.destination:
            fault = f"cannot go on from node {here} by ({start},{end})"
            yield _of_train("path", train, fault, entry)
            return
        passed.add(here := end)
    ahead = {
        node for arc in arcs_between(territory.arcs, here, train.destination) for node in arc[:2]
    }
    for node in sorted({*train.schedule, train.destination} - passed - ahead):
        yield _of_train("path", train, f"misses node {node}", None)


def ending(territory: Territory, train: Train, journey: Journey) -> Iterator[Violation]:
    """A train is listed up to its arrival or the horizon, and has a destination if it arrives."""
    last, horizon = journey.movements[-1] if journey.movements else None, territory.horizon
    is_there = last is not None and last.ends[1] == train.destination
    if last and not is_there and last.exit < horizon - TOLERANCE:
        yield _of_train("horizon", train, f"vanishes at node {last.ends[1]}", last.exit)
    if journey.arrival is None:
        if last and is_there and last.exit < horizon - TOLERANCE:
            yield _of_train("destination", train, "arrives, but has no destination", last.exit)
    elif not last or not is_there or abs(last.exit - journey.arrival) > TOLERANCE:
        fault = "has a destination that is not the end of its last movement"
        yield _of_train("destination", train, fault, journey.arrival)


def times(stays: list[Stay]) -> Iterator[Violation]:
    """A train starts in time, runs no faster than it can, and is always somewhere."""
    for first in stays[:1]:
        if first.entry < first.train.entry - TOLERANCE:
            yield first.fault("start", f"but may not start before {first.train.entry:g} s")
    for stay in stays:
        if stay.exit - stay.entry < stay.running - TOLERANCE:
            yield stay.fault("running_time", f"but needs {stay.running:.3f} s")
    for stay, following in pairwise(stays):
        if abs(stay.exit - following.entry) > TOLERANCE:
            yield stay.fault("continuity", f"but enters the next at {following.entry:.10g} s")


def sidings(territory: Territory, stays: list[Stay]) -> Iterator[Violation]:
    """A siding takes no long or hazmat train, and only one that stops."""
    for stay in stays:
        if stay.arc.kind == SIDING:
            if stay.train.miles > stay.arc.miles:
                yield stay.fault("siding_length", "a siding that is shorter than the train")
            if stay.train.is_hazmat:
                yield stay.fault("hazmat", "a siding, which is closed to hazardous loads")
            if stay.exit - stay.entry <= stay.running + TOLERANCE and stay.exit < territory.horizon:
                yield stay.fault("siding_stop", "a siding, but does not stop")


def heavy(territory: Territory, stays: list[Stay]) -> Iterator[Violation]:
    """A heavy train does not take the siding for a train that has no schedule to keep."""
    for stay in (stay for stay in stays if stay.train.is_heavy and stay.arc.kind == SIDING):
        beside = mains_beside(territory, stay.arc)
        for other in stays:
            is_met = other.arc in beside and other.entry < stay.exit and stay.entry < other.exit
            if is_met and other.train.priority not in SCHEDULED_CLASSES:
                name = other.train.name
                yield stay.fault("heavy", f"a siding, though it is heavy and meets {name}", name)
                break


def closures(territory: Territory, stays: list[Stay]) -> Iterator[Violation]:
    """No train is on an arc while it is closed."""
    for arcs, start, end in territory.closures:
        for stay in stays:
            if stay.arc in arcs and stay.exit > start + TOLERANCE and stay.entry < end - TOLERANCE:
                yield stay.fault("closure", f"but it is closed from {start:g} s to {end:g} s")


def separation(stays: list[Stay]) -> Iterator[Violation]:
    """A train enters an arc five minutes or more after the one before has left."""
    last_out: dict[Arc, Stay] = {}
    for stay in sorted(stays, key=lambda stay: stay.entry):
        ahead = last_out.get(stay.arc)
        if ahead and stay.entry < ahead.exit + SEPARATION - TOLERANCE:
            other = ahead.train.name
            fault = f"but {other} leaves it at {ahead.exit:.10g} s, and {SEPARATION} s must pass"
            yield stay.fault("separation", fault, other)
        if not ahead or stay.exit > ahead.exit:
            last_out[stay.arc] = stay


def mains_beside(territory: Territory, siding: Arc) -> list[Arc]:
    switches = [arc for arc in territory.arcs if arc.kind == SWITCH]
    west = next((arc.west for arc in switches if arc.east == siding.west), siding.west)
    east = next((arc.east for arc in switches if arc.west == siding.east), siding.east)
    return [arc for arc in arcs_between(territory.arcs, west, east) if arc.kind in MAINS]


def _of_train(rule: str, train: Train, fault: str, when: float | None) -> Violation:
    at = "" if when is None else f" at {when:.10g} s"
    message = f"Train {train.name} {fault}{at}."
    return Violation(rule, message, (train.name,), when=None if when is None else int(when))
