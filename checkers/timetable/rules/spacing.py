"""Keeping trains off closed tracks and platforms, and apart from each other."""

from collections.abc import Iterator

from checkers.timetable.instance.line import OPPOSITE, Period, Resource
from checkers.timetable.instance.trains import Train
from checkers.timetable.occupations import FOR_GOOD, Occupation, Occupations
from checkers.timetable.plan import Plan
from recovery.text.clock import format_clock, format_duration
from recovery.verdict import Violation


class _Bars:
    """Each occupation bars the trains that follow it until some time.

    This keeps the latest bar, and the latest of another vehicle: no other can bind a later train.
    """

    def __init__(self) -> None:
        self._until = self._other_until = -1
        self._vehicle: Train | None = None
        self._latest: Occupation | None = None
        self._other: Occupation | None = None

    def add(self, until: int, vehicle: Train, occupation: Occupation) -> None:
        if until > self._until:
            if vehicle is not self._vehicle:
                self._other_until, self._other = self._until, self._latest
            self._until, self._vehicle, self._latest = until, vehicle, occupation
        elif vehicle is not self._vehicle and until > self._other_until:
            self._other_until, self._other = until, occupation

    def barring(self, time: int, vehicle: Train) -> Occupation | None:
        if vehicle is self._vehicle:
            return self._other if time < self._other_until else None
        return self._latest if time < self._until else None


def closed(occupied: Occupations) -> Iterator[Violation]:
    """A train has left before a closure or enters after it, unless it entered in the past."""
    for resource, occupations in occupied.items():
        for period in resource.closures:
            for stay in occupations:
                clear = stay.leaves <= period.start or period.is_over_at(stay.enters)
                if not clear and not stay.entry_is_past:
                    yield _on_closed(resource, period, stay)


def separation_and_headway(plan: Plan, occupied: Occupations) -> Iterator[Violation]:
    """Each train keeps its distance from all that entered before it."""
    for resource, occupations in occupied.items():
        yield from _sweep(resource, occupations, plan.vehicles)


def _sweep(
    resource: Resource, occupations: list[Occupation], vehicles: dict[Train, Train]
) -> Iterator[Violation]:
    """Every gap is positive, so the train that enters first is the one that goes first."""
    bars = {direction: (_Bars(), _Bars(), _Bars()) for direction in OPPOSITE}
    same, opposite = resource.separation, resource.opposite_separation
    for number, stay in enumerate(occupations):
        vehicle = vehicles[stay.train]
        to_oncoming, to_entering, to_leaving = bars[stay.direction]
        if stay.entry_is_past:
            if not stay.exit_is_past:
                yield from _keeps_behind(resource, occupations, number, vehicles)
        else:
            if first := bars[OPPOSITE[stay.direction]][0].barring(stay.enters, vehicle):
                yield _too_close(resource, first, stay, opposite)
            first = to_entering.barring(stay.enters, vehicle)
            if first and stay.headway is None:
                yield _too_close(resource, first, stay, same)
            elif first:
                yield _within_headway(resource, first, stay, "enters")
            elif first := to_leaving.barring(stay.leaves, vehicle):
                yield _within_headway(resource, first, stay, "leaves")
        to_oncoming.add(stay.leaves + opposite, vehicle, stay)
        if stay.headway is None:
            to_entering.add(stay.leaves + same, vehicle, stay)
        else:
            to_entering.add(stay.enters + stay.headway, vehicle, stay)
            to_leaving.add(stay.leaves + stay.headway, vehicle, stay)


def _keeps_behind(
    track: Resource, occupations: list[Occupation], number: int, vehicles: dict[Train, Train]
) -> Iterator[Violation]:
    """A past entry is not judged. A train that came too close need not fall back, but stays so."""
    stay = occupations[number]
    if stay.headway is None:
        return
    for first in reversed(occupations[:number]):
        headway, gap = first.headway or 0, stay.enters - first.enters
        is_rival = vehicles[first.train] is not vehicles[stay.train]
        is_binding = first.direction == stay.direction and not (
            first.exit_is_past and gap < headway
        )
        if is_rival and is_binding and stay.leaves < first.leaves + min(headway, gap):
            yield _within_headway(track, first, stay, "leaves")
            return


def _on_closed(resource: Resource, period: Period, stay: Occupation) -> Violation:
    until = "for good" if period.until is None else f"until {format_clock(period.until)}"
    leaves = "for good" if stay.leaves == FOR_GOOD else f"to {format_clock(stay.leaves)}"
    message = (
        f"Train {stay.train.name} is on {resource.label} from {format_clock(stay.enters)} "
        f"{leaves}, but it is closed from {format_clock(period.start)} {until}."
    )
    when = max(stay.enters, period.start)
    return Violation("closed", message, (stay.train.name,), stay.where, when)


def _too_close(resource: Resource, first: Occupation, second: Occupation, gap: int) -> Violation:
    name, other = second.train.name, first.leaver.name
    oncoming = "" if first.direction == second.direction else ", which came the other way,"
    if first.leaves == FOR_GOOD:
        fault = f"the vehicle of train {other} is left there for good"
    else:
        fault = (
            f"train {other}{oncoming} leaves it at {format_clock(first.leaves)} and it must then "
            f"stay clear for {format_duration(gap)}"
        )
    message = f"Train {name} enters {resource.label} at {format_clock(second.enters)}, but {fault}."
    return Violation("separation", message, (name, other), second.where, second.enters)


def _within_headway(track: Resource, first: Occupation, second: Occupation, verb: str) -> Violation:
    name, other = second.train.name, first.train.name
    ahead, time = getattr(first, verb), getattr(second, verb)
    message = (
        f"Train {name} {verb} {track.label} at {format_clock(time)}, but must be at least "
        f"{format_duration(first.headway or 0)} behind train {other}, which {verb} it at "
        f"{format_clock(ahead)}."
    )
    return Violation("headway", message, (name, other), second.where, time)
