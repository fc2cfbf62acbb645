"""Separation on one platform or track, as the replay meets it: event by event."""

from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass

from checkers.timetable.instance.line import OPPOSITE, Resource
from checkers.timetable.instance.trains import Train


@dataclass(slots=True, eq=False)
class Stay:
    resource: Resource
    vehicle: Train
    direction: str
    headway: int | None
    """The headway behind it, on a section that has one."""


class _Bars:
    """Until when each vehicle bars the others. The latest two are all that can bind."""

    def __init__(self) -> None:
        self._until: dict[Train, int] = {}

    def add(self, vehicle: Train, until: int) -> None:
        self._until[vehicle] = max(until, self._until.get(vehicle, 0))
        if len(self._until) > 2:
            del self._until[min(self._until, key=self._until.__getitem__)]

    def barring(self, vehicle: Train, time: int) -> list[int]:
        return [end for other, end in self._until.items() if other is not vehicle and time < end]


class Traffic:
    """What bars a train is a stay that must end first, or a time that it must wait for."""

    def __init__(self) -> None:
        self._inside: deque[Stay] = deque()
        """In order of entry, which is the order of leaving. All go the same way."""
        self._to_entering: dict[str, _Bars] = defaultdict(_Bars)
        self._to_leaving: dict[str, _Bars] = defaultdict(_Bars)

    def barring_entry(self, stay: Stay, time: int) -> Iterator[Stay | int]:
        last = self._inside[-1] if self._inside else None
        if last and last.vehicle is not stay.vehicle:
            may_follow = last.headway is not None and last.direction == stay.direction
            if not may_follow:
                yield last
        yield from self._to_entering[stay.direction].barring(stay.vehicle, time)

    def barring_exit(self, stay: Stay, time: int) -> Iterator[Stay | int]:
        if stay.headway is None:
            return
        if place := self._inside.index(stay):
            yield self._inside[place - 1]
        yield from self._to_leaving[stay.direction].barring(stay.vehicle, time)

    def enter(self, stay: Stay, time: int) -> None:
        self._inside.append(stay)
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
