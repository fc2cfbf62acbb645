"""Trains as alternating stays: at a place, on a section, at a place, and so on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from domains.rail.formats.timetable.line import Place, Section, Track
from domains.rail.model.graph import NEVER
from recovery.plan.costs import CostCurve
from recovery.text.spot import Spot


@dataclass(eq=False, slots=True)
class Event:
    """An arrival or a departure."""

    planned: int
    delay: int = 0
    """By `late` incidents."""
    happened: int = NEVER
    """Its time, if that is before now."""
    max_early: int = 0
    max_late: int = NEVER
    pinned: int | None = None
    awaits: tuple[tuple["Event", int], ...] = ()
    """In a coupling: the events that it follows, each by so long, even in the past."""

    @property
    def is_past(self) -> bool:
        return self.happened < NEVER


@dataclass(eq=False, slots=True, kw_only=True)
class Stay:
    start: Event
    end: Event
    """The same object as `start` at a junction, and at an end of the train with only one time."""
    track: Track | None
    """The planned track or platform; None at a junction."""
    allowed: list[Track]
    direction: str
    least: int = 0
    most: int = NEVER
    breakdown: int = 0


@dataclass(eq=False, slots=True, kw_only=True)
class Call(Stay):
    place: Place
    is_pass: bool
    has_arrival: bool
    has_departure: bool
    braking: int
    acceleration: int
    is_covered: bool = False
    """Another train of its turn-round or coupling holds the platform for it."""

    @property
    def where(self) -> Place:
        return self.place


@dataclass(eq=False, slots=True, kw_only=True)
class Run(Stay):
    section: Section

    @property
    def where(self) -> Section:
        return self.section


@dataclass(frozen=True)
class TurnRound:
    first: "Train"
    second: "Train"
    min_time: int
    shunted: bool


class Detour(NamedTuple):
    number: int
    """From 1, as plans give it."""
    first: int
    last: int
    """The places, among the train's calls, of those that it leads from and to."""
    calls: list[Call]
    """Between them."""
    runs: list[Run]
    cost: float


@dataclass(eq=False)
class Train:
    name: str
    priority: float
    headway: int
    cancel_cost: float | None
    calls: list[Call] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)
    """`runs[i]` leads from `calls[i]` to the next."""
    formed_by: TurnRound | None = field(default=None, repr=False)
    forms: TurnRound | None = field(default=None, repr=False)
    is_cancelled: bool = False
    """By a pin."""
    delay: CostCurve | None = None
    final_delay: CostCurve | None = None
    """In place of the timetable's prices."""
    detours: list[Detour] = field(default_factory=list)
    taken: Sequence[Detour] = ()
    """The detours that are part of its calls and runs: see `taking`."""

    def taking(self, detours: Sequence[Detour]) -> "Train":
        """The train on these detours, which come in running order. It shares its other stays."""
        calls, runs = [*self.calls], [*self.runs]
        for detour in reversed(detours):
            calls[detour.first + 1 : detour.last] = detour.calls
            runs[detour.first : detour.last] = detour.runs
        return replace(self, calls=calls, runs=runs, taken=detours) if detours else self

    def stays(self) -> list[Call | Run]:
        pairs = zip(self.runs, self.calls[1:], strict=True)
        return [self.calls[0], *(stay for pair in pairs for stay in pair)]

    def headway_on(self, run: Run) -> int | None:
        return run.section.headway and max(run.section.headway, self.headway)

    def call_at(self, place: Place, visit: int | None, spot: Spot, key: str = "visit") -> Call:
        calls = [call for call in self.calls if call.place is place]
        return calls[self._which(len(calls), place.name, visit, spot, key)]

    def run_on(self, section: Section, visit: int | None, spot: Spot) -> Run:
        runs = [run for run in self.runs if run.section is section]
        return runs[self._which(len(runs), section.name, visit, spot, "visit")]

    def _which(self, count: int, where: str, visit: int | None, spot: Spot, key: str) -> int:
        if not count:
            raise spot.error(f"{self.name} does not go by {where}. Name a place on its way.")
        if (visit is None and count > 1) or (visit or 1) > count:
            times = "once" if count == 1 else f"{count} times"
            problem = f"{self.name} is at {where} {times}."
            raise (spot / key).error(f'{problem} Give a "{key}" from 1 to {count}.')
        return (visit or 1) - 1
