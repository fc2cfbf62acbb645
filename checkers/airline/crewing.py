"""What a schedule says of its crews."""

from collections.abc import Mapping, Sequence
from datetime import tzinfo
from typing import NamedTuple

from checkers.airline.regulations import CrewRules

Assignment = tuple[str, bool]
"""A flight's id, and whether the crew deadheads on it."""


class Work(NamedTuple):
    """A duty that is over, or the sum of a period's duties."""

    end: int
    minutes: Mapping[str, int]
    """The minutes of `duty`, `duty_period` and `flying`."""
    is_sum: bool = False


class Crew(NamedTuple):
    id: str
    base: str
    rank: str
    types: frozenset[str]
    """Models and families. With none, it may operate any."""
    persons: int
    standby: tuple[int, int] | None
    history: Sequence[Work]
    next_report: int | None


class Crewing(NamedTuple):
    """A schedule's crews, with their rosters and their rules."""

    crews: Mapping[str, Crew]
    rosters: Mapping[str, Sequence[Assignment]]
    """Each crew's legs, in order of departure. A crew that has none may be missing."""
    needs: Mapping[str, Mapping[str, int]]
    """By model and rank, where they are given."""
    rules: CrewRules
    zones: Mapping[str, tzinfo]
    """The airports' local time, whichever the schedule is written in."""
