"""Separation on one platform or track, as the replay meets it: event by event."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from checkers.timetable.instance.line import OPPOSITE, Resource
from checkers.timetable.instance.trains import Call, Run, Train


@dataclass(slots=True, eq=False)
class Stay:
    resource: Resource
    vehicle: Train
    direction: str
    headway: int | None
    """The headway behind the train, on a section that has one."""
    choices: tuple[Resource, ...]
    """All the platforms or tracks that the train may use there."""
    source: Call | Run

    def may_follow(self, other: "Stay") -> bool:
        return self.headway is not None and self.direction == other.direction


class _Bars:
    """Until when vehicles bar others. Only the latest, and the latest of another, can bind."""

    def __init__(self) -> None:
        self._vehicle: Train | None = None
        self._until = self._other_until = 0

    def add(self, vehicle: Train, until: int) -> None:
        if vehicle is self._vehicle:
            self._until = max(until, self._until)
        elif until > self._until:
            self._vehicle, self._until, self._other_until = vehicle, until, self._until
        else:
            self._other_until = max(until, self._other_until)

    def barring(self, vehicle: Train, time: int) -> list[int]:
        until = self._other_until if vehicle is self._vehicle else self._until
        return [until] if time < until else []


class Occupancy:
    """What bars a train is a stay that must end first, or a time that it must wait for."""

    def __init__(self) -> None:
        self._inside: list[Stay] = []
        """In order of entry."""
        self._stands_from: dict[Stay, int] = {}
        self._to_entering: dict[str, _Bars] = defaultdict(_Bars)
        self._to_leaving: dict[str, _Bars] = defaultdict(_Bars)

    def barring_entry(self, stay: Stay, time: int) -> Iterator[Stay | int]:
        for other in reversed(self._inside):
            if other.vehicle is not stay.vehicle and not stay.may_follow(other):
                yield other
        yield from self._to_entering[stay.direction].barring(stay.vehicle, time)

    def standing(self, stay: Stay, time: int) -> Iterator[Stay]:
        """The other vehicles that have been on a track for longer than its section allows."""
        for other in self._inside:
            if other.vehicle is not stay.vehicle and self._stands_from.get(other, inf) <= time:
                yield other

    def barring_exit(self, stay: Stay, time: int) -> Iterator[Stay | int]:
        if stay.headway is None:
            return
        ahead = self._inside[: self._inside.index(stay)]
        yield from (other for other in reversed(ahead) if stay.may_follow(other))
        yield from self._to_leaving[stay.direction].barring(stay.vehicle, time)

    def enter(self, stay: Stay, time: int) -> None:
        self._inside.append(stay)
        if isinstance(run := stay.source, Run) and run.section.max_wait is not None:
            planned = run.end.planned - run.start.planned
            self._stands_from[stay] = time + planned + run.section.max_wait
        if stay.headway is not None:
            self._to_entering[stay.direction].add(stay.vehicle, time + stay.headway)

    def leave(self, stay: Stay, time: int) -> None:
        self._inside.remove(stay)
        place, vehicle = stay.resource, stay.vehicle
        self._to_entering[OPPOSITE[stay.direction]].add(vehicle, time + place.opposite_separation)
        if stay.headway is None:
            self._to_entering[stay.direction].add(vehicle, time + place.separation)
        else:
            self._to_leaving[stay.direction].add(vehicle, time + stay.headway)
