"""A territory and its trains. Units are miles, miles an hour and seconds."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

Ends = tuple[int, int]
MAINS = ("0", "1", "2")
SIDING, SWITCH, CROSSOVER = "S", "SW", "C"
HEAVY_TOB = 100
SEPARATION = 300
SCHEDULED_CLASSES = "ABCD"


class Arc(NamedTuple):
    west: int
    east: int
    kind: str
    miles: float

    @property
    def name(self) -> str:
        return f"({self.west},{self.east})"


class Closure(NamedTuple):
    arcs: list[Arc]
    start: float
    end: float


class Speeds(NamedTuple):
    east: float
    west: float
    siding: float
    switch: float


@dataclass(frozen=True, eq=False)
class Train:
    name: str
    entry: float
    origin: int
    destination: int
    is_eastbound: bool
    multiplier: float
    miles: float
    is_heavy: bool
    is_hazmat: bool
    schedule: dict[int, float]
    want: float

    @property
    def priority(self) -> str:
        return self.name[0].upper()

    def ends_of(self, arc: Arc) -> Ends:
        """An arc's two nodes, in the train's direction of travel."""
        return (arc.west, arc.east) if self.is_eastbound else (arc.east, arc.west)

    def is_unpreferred(self, arc: Arc, disliked_before: bool) -> bool:
        """Whether an arc is unpreferred, given whether the one before it was."""
        if arc.kind not in MAINS:
            return disliked_before
        return arc.kind == ("1" if self.is_eastbound else "2")


@dataclass(frozen=True)
class Territory:
    """A RAS instance: the arcs of a line, their closures, and the trains."""

    name: str
    horizon: float
    speeds: Speeds
    arcs: list[Arc]
    closures: list[Closure]
    trains: dict[str, Train]

    def running_time(self, train: Train, arc: Arc) -> float:
        speed = self.speeds.siding if arc.kind == SIDING else self.speeds.switch
        if arc.kind in MAINS:
            speed = train.multiplier * (
                self.speeds.east if train.is_eastbound else self.speeds.west
            )
        return 3600 * arc.miles / speed


def arcs_between(arcs: list[Arc], one: int, other: int) -> list[Arc]:
    """The arcs on any way from either node to the other."""
    for west, east in (one, other), (other, one):
        onward = reached(west, ((arc.west, arc.east) for arc in arcs))
        if east in onward:
            back = reached(east, ((arc.east, arc.west) for arc in arcs))
            return [arc for arc in arcs if arc.west in onward and arc.east in back]
    return []


def reached(start: int, steps: Iterable[Ends]) -> set[int]:
    """The nodes that can be reached from `start` by these steps."""
    onward: dict[int, list[int]] = {}
    for here, there in steps:
        onward.setdefault(here, []).append(there)
    found, pending = {start}, [start]
    while pending:
        new = set(onward.get(pending.pop(), ())) - found
        found |= new
        pending += new
    return found
