"""What the parts of a timetable have in common."""

from dataclasses import dataclass, field

NEVER = 1 << 41
"""A number of seconds that is later than any event and longer than any duration."""


@dataclass(frozen=True, eq=False, slots=True)
class Entity:
    """A part of a timetable. It never changes: a situation makes a revised copy of it."""

    key: object = field(default_factory=object, kw_only=True, repr=False)
    """An identity that the published entity shares with all its copies."""
