"""What reading a feed of live data gives."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

LIVE = " (live)"
"""Ends the text of a flag that a feed gave. The next full snapshot replaces those."""


class FeedUse(NamedTuple):
    """How many of the feeds' updates were taken into account."""

    used: int
    total: int

    @property
    def is_partial(self) -> bool:
        return self.used < self.total

    def __str__(self) -> str:
        used = f"Used {self.used:,} of {self.total:,} live update{'s' * (self.total != 1)}."
        return used + " The notes name those that were left out." * self.is_partial


class FeedReading(NamedTuple):
    flags: Mapping[str, Sequence[str]]
    """The given flags, with what each file reports in place of its path."""
    notes: Sequence[str] = ()
    use: FeedUse | None = None
    plan: Mapping[str, Any] | None = None
    """The plan that the feed was written from, if the feed is our own and carries it."""
