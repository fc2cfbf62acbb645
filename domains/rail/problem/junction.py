"""A junction: its trains, their routes over blocks of track circuits, and a plan for them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple


class Stop(NamedTuple):
    """A train's stop: its least dwell, and its earliest departure."""

    name: str
    dwell: int
    departure: int


class Block(NamedTuple):
    """A block, as one type of train runs over it."""

    name: str
    circuits: tuple[str, ...]
    running: tuple[int, ...]
    release_after: tuple[int, ...]
    """For each circuit, the seconds from when the head leaves it to its release."""


@dataclass(frozen=True, eq=False)
class Route:
    """A train's way through the junction, block by block."""

    name: str
    blocks: list[Block]
    stops: list[int]
    """For each stop of the train, the place of the block at whose end it stands."""

    @cached_property
    def circuits(self) -> list[str]:
        return [circuit for block in self.blocks for circuit in block.circuits]

    @cached_property
    def firsts(self) -> list[int]:
        """The place of each block's first circuit, and then that of the exit."""
        return [
            *(self.circuits.index(block.circuits[0]) for block in self.blocks),
            len(self.circuits),
        ]


@dataclass(frozen=True, eq=False)
class Train:
    """A train that crosses the junction. Each second after `exit` costs `weight`."""

    name: str
    weight: float
    entry: int
    exit: int
    routes: list[Route]
    """The routes that the train may take, the planned one first."""
    stops: list[Stop]
    forms: "Train | None" = field(default=None, repr=False)
    turning_time: int = 0


class Connection(NamedTuple):
    """Passengers need `min_time` from one train's arrival to another's departure."""

    feeder: Train
    from_stop: int | None
    """The place among the feeder's stops; None for its exit."""
    onward: Train
    to_stop: int | None
    """The place among the onward train's stops; None for its entry."""
    min_time: int


class Journey(NamedTuple):
    """A train's route and times in a plan."""

    route: Route
    times: list[int]
    """The entry into each circuit, and then the exit."""


Journeys = Mapping[Train, Journey]


@dataclass(frozen=True)
class Junction:
    """A control area, and the trains that are to cross it."""

    title: str | None
    lookahead: int
    """How many blocks a train holds beyond the one that it is in."""
    formation: int
    trains: list[Train]
    vehicles: list[list[Train]]
    connections: list[Connection]
