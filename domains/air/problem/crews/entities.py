"""What an airline publishes about its crews."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from typing import NamedTuple

from domains.air.problem.crews.rules import CrewRules
from domains.air.problem.entities import Aircraft, Key

ANY_RANK = "crew"
"""The rank of those for whom none is given."""


class Work(NamedTuple):
    """A duty, or a sum of duties. The minutes are those of the three MEASURES."""

    start: int
    end: int
    duty: int
    duty_period: int
    flying: int
    is_sum: bool = False
    """A sum says nothing about the last rest."""


class Crew(NamedTuple):
    """One person, or several who always work together."""

    id: str
    base: str
    rank: str = ANY_RANK
    types: frozenset[str] = frozenset()
    """The models and families that it may operate. With none, it may operate any."""
    persons: int = 1
    standby: tuple[int, int] | None = None
    """When a reserve may be asked to report at its base, both ends included. Else None."""
    history: tuple[Work, ...] = ()
    """What it has done before the schedule's flights."""
    next_report: int | None = None
    """For its first duty after the schedule's flights."""

    def is_qualified(self, aircraft: Aircraft) -> bool:
        return not self.types or not self.types.isdisjoint((aircraft.model, aircraft.family))


class Assignment(NamedTuple):
    """A flight that a crew operates or deadheads on, by its key."""

    key: Key
    is_deadhead: bool = False


class Reporting(NamedTuple):
    """A duty that has begun. Later rounds cannot tell its times from its flights alone."""

    report: int
    held_until: int
    """The crew was not released before this, whatever it flew."""


Rosters = Mapping[str, Sequence[Assignment]]
"""Each crew's flights, in order. A crew with none may be left out."""


@dataclass(frozen=True)
class Crewing:
    """A schedule's crews, with their rosters and their rules."""

    crews: Mapping[str, Crew]
    rosters: Rosters
    """The published rosters. Each flight leaves from where, and after, the one before lands."""
    rules: CrewRules
    zones: Mapping[str, tzinfo] = field(compare=False)
    """The local time of the airports. One that is missing is taken to be in UTC."""
    complements: Mapping[str, Mapping[str, int]] = field(default_factory=dict)
    """By model: how many crews of each rank it needs. The rosters show it for other models."""
