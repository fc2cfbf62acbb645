"""A valid plan in a controller's words: what to do, and why."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

Courses = Mapping[str, Sequence[str]]
"""Each train's or flight's whole way, step by step, in words."""


class Action(NamedTuple):
    time: int
    """On the axis of a violation's `when`."""
    clock: str
    """That time, as the user would write it."""
    who: str
    text: str
    """An order, such as "Hold 310 at Palo Alto until 17:12; 708 goes first"."""


class Explanation(NamedTuple):
    actions: Sequence[Action]
    """In time order."""
    causes: Mapping[str, Sequence[str]]
    """For each delayed train or flight, worst first: sentences that lead back to the incident."""
    on_time: Collection[str] = ()
    """The names of all the others."""
