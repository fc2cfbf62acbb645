"""A service as a list of workings. A working is a part of a train, or an empty run."""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from domains.rail.problem.trains import Train


class End(NamedTuple):
    """Where a working starts or ends."""

    train: str
    call: int
    """The call's `number`."""


class Formation(NamedTuple):
    """How a working gets its vehicle. With no feeder and no vehicle, it has one of its own."""

    feeder: End | None = None
    is_shunted: bool = False
    vehicle: str | None = None
    """The name of a vehicle that has run nothing yet."""


OWN_VEHICLE = Formation()


class Working(NamedTuple):
    """A stretch of a train, by the numbers of its first and last call, and its vehicle."""

    train: str
    first: int
    last: int
    formation: Formation = OWN_VEHICLE

    @property
    def start(self) -> End:
        return End(self.train, self.first)

    @property
    def end(self) -> End:
        return End(self.train, self.last)


@dataclass(frozen=True)
class Service:
    """Which stretches of the trains run, and how each gets its vehicle."""

    workings: tuple[Working, ...]
    empty_runs: Mapping[str, Train] = field(default_factory=dict, compare=False)
    """The empty runs that the timetable does not have from the issued plan."""

    @classmethod
    def of(cls, workings: Iterable[Working], empty_runs: Mapping[str, Train]) -> "Service":
        return cls(tuple(sorted(workings, key=lambda working: working[:2])), empty_runs)

    @property
    def identity(self) -> Hashable:
        """A key that is equal for services that differ only in their empty runs' times."""
        return self.workings, tuple(
            sorted((name, own.like) for name, own in self.empty_runs.items())
        )

    @cached_property
    def by_train(self) -> Mapping[str, Sequence[Working]]:
        """Each train's workings, in running order."""
        found = defaultdict(list)
        for working in self.workings:
            found[working.train].append(working)
        return dict(found)

    @cached_property
    def ending(self) -> Mapping[End, Working]:
        """The working that has each end."""
        return {working.end: working for working in self.workings}

    @cached_property
    def following(self) -> Mapping[End, Working]:
        """The working that each end forms."""
        return {own.formation.feeder: own for own in self.workings if own.formation.feeder}

    @cached_property
    def duties(self) -> list[list[Working]]:
        """Each vehicle's workings. One whose feeder does not run begins a duty."""
        duties = [[own] for own in self.workings if own.formation.feeder not in self.ending]
        for duty in duties:
            while following := self.following.get(duty[-1].end):
                duty.append(following)
        return duties


class Task(NamedTuple):
    """A working within a duty that is being drawn up. A new empty run has no name yet."""

    train: Train
    first: int
    last: int
    is_shunted: bool = False


class Duty(NamedTuple):
    """One vehicle's tasks, while its day is being drawn up."""

    vehicle: str | None
    """The vehicle's name; None if the first working has one of its own."""
    tasks: Sequence[Task]


def service_of(duties: Iterable[Duty], taken: Container[str]) -> Service:
    """The service of some duties. New empty runs get numbered names that are not `taken`."""
    duties, workings = list(duties), []
    new = [task.train for duty in duties for task in duty.tasks if not task.train.name]
    names = (name for number in count(1) if (name := f"Empty {number}") not in taken)
    named = {
        train: replace(train, name=next(names))
        for train in sorted(new, key=lambda train: train.calls[0].end.planned)
    }
    for duty in duties:
        feeder = None
        for train, first, last, is_shunted in duty.tasks:
            formation = Formation(feeder, is_shunted) if feeder else Formation(vehicle=duty.vehicle)
            workings.append(Working(named.get(train, train).name, first, last, formation))
            feeder = workings[-1].end
    return Service.of(workings, {train.name: train for train in named.values()})
