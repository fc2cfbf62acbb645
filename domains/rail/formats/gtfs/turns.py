"""Turn-rounds and couplings: where vehicles go from the trains that end to those that start."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from domains.rail.formats.gtfs.groups import groups
from domains.rail.formats.gtfs.stations import Station
from domains.rail.formats.gtfs.trips import Call, Trip

LONGEST_COUPLING = 3600
"""The longest coupling, since it holds its platform throughout."""


@dataclass(eq=False)
class Turn:
    """A turn-round, or with more than two trains a coupling. Each side is in order of time."""

    arriving: list[Trip]
    leaving: list[Trip]
    is_inferred: bool = False
    is_shunted: bool = False

    @property
    def first(self) -> Trip:
        return self.arriving[0]

    @property
    def second(self) -> Trip:
        return self.leaving[-1]

    @property
    def station(self) -> Station:
        return self.first.calls[-1].station

    @property
    def is_coupling(self) -> bool:
        return len(self.arriving) + len(self.leaving) > 2

    @property
    def seconds(self) -> int:
        """The time from the last arrival to the first departure."""
        return self.leaving[0].start - self.arriving[-1].end

    @property
    def reverses(self) -> bool:
        return self.first.calls[-2].station is self.second.calls[1].station

    @property
    def changes_platform(self) -> bool:
        return len({call.stop.platform for call in self.calls() if call.stop} - {""}) > 1

    def calls(self) -> list[Call]:
        return [t.calls[-1] for t in self.arriving] + [t.calls[0] for t in self.leaving]

    def among(self, trains: Collection[Trip]) -> "Turn | None":
        """What is left of the turn with these trains alone; None if a side is empty."""
        arriving = [train for train in self.arriving if train in trains]
        leaving = [train for train in self.leaving if train in trains]
        return replace(self, arriving=arriving, leaving=leaving) if arriving and leaving else None


class Wait(NamedTuple):
    """A train needs vehicles of another, where neither a turn-round nor a coupling can say so."""

    first: Trip
    second: Trip


def turns_of(
    handovers: Sequence[tuple[Trip, Trip]], separation: Callable[[Station], int]
) -> tuple[list[Turn], list[Wait]]:
    """The handovers as turn-rounds and couplings, and as waits where they can be neither."""
    turns, waits = list[Turn](), list[Wait]()
    sharing = {pair: [(pair[0], "arrival"), (pair[1], "departure")] for pair in handovers}
    for group in groups(sharing):
        arriving = sorted(dict.fromkeys(first for first, _ in group), key=lambda train: train.end)
        leaving = sorted(
            dict.fromkeys(second for _, second in group), key=lambda train: train.start
        )
        turn = Turn(arriving, leaving)
        if turn.is_coupling and _is_at_one_platform(turn, separation(turn.station)):
            turns.append(turn)
            continue
        ended, begun = set[Trip](), set[Trip]()
        for first, second in group:
            meets = first.calls[-1].station is second.calls[0].station
            if meets and first not in ended and second not in begun:
                turns.append(Turn([first], [second]))
                ended.add(first)
                begun.add(second)
            else:
                waits.append(Wait(first, second))
    return turns, waits


def _is_at_one_platform(turn: Turn, separation: int) -> bool:
    calls = [train.calls[-1] for train in turn.arriving], [train.calls[0] for train in turn.leaving]
    return (
        all(call.station is turn.station for side in calls for call in side)
        and not turn.changes_platform
        and not set(turn.arriving) & set(turn.leaving)
        and turn.seconds >= 0
        and turn.second.start - turn.first.end <= LONGEST_COUPLING
        # An arrival may yet be made a second earlier, for a crossing on single track.
        and all(b.arrival - a.arrival > separation for side in calls for a, b in pairwise(side))
    )
