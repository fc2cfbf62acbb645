"""Trains as alternating stays: at a place, on a section, at a place, and so on."""

from dataclasses import dataclass, field

from domains.rail.formats.timetable.line import Place, Section, Track
from domains.rail.model.graph import NEVER
from recovery.text.spot import Spot


@dataclass(eq=False, slots=True)
class Event:
    """An arrival or a departure."""

    planned: int
    delay: int = 0
    """By `late` incidents."""
    happened: int = NEVER
    """Its time, if that is before now."""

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


@dataclass(eq=False, slots=True, kw_only=True)
class Run(Stay):
    section: Section


@dataclass(frozen=True)
class TurnRound:
    first: "Train"
    second: "Train"
    min_time: int
    shunted: bool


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
