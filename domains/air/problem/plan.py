"""A plan for an airline's day: its flights, and how each party of passengers travels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from domains.air.problem.crews.entities import Reporting, Rosters
from domains.air.problem.entities import Flight, Key, Leg, Visit
from domains.air.problem.names import Names


class Party(NamedTuple):
    """Passengers of one booking who travel together."""

    booking: int
    passengers: int
    legs: tuple[Leg, ...]
    is_lost: bool = False
    """Whether the plan says that they are cancelled or stranded."""
    line: int = 0
    """The party's line in the plan's file."""


@dataclass(frozen=True)
class Plan:
    """A plan as its files have it, valid or not."""

    flights: Sequence[Flight]
    """A flight that skips a stop is here only if it is flown."""
    parties: Sequence[Party]
    names: Names = field(compare=False)
    """The schedule's, and those of the flights that the plan creates."""
    notes: Sequence[str] = ()
    ferries: frozenset[Key] = frozenset()
    """The created flights that take no passengers."""
    visits: Sequence[Visit] = ()
    diverted: frozenset[Key] = field(default=frozenset(), compare=False)
    """The flights that its files call diverted. The rules go by the incidents, not by this."""
    rosters: Rosters | None = None
    """Each crew's legs, with those that have left. None if the plan says nothing of crews."""
    reportings: Mapping[str, Sequence[Reporting]] = field(default_factory=dict, compare=False)
    """By crew: the duties that had begun when it was made. They matter once it is issued."""
