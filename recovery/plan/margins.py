"""How near a valid plan comes to the limits that a further delay would break."""

from typing import NamedTuple


class Margin(NamedTuple):
    who: str
    limit: str
    minutes: int
    """What is left of the limit. Below 0, by how much the plan is allowed to exceed it."""
    time: int
    """When so little is left, on the axis of a violation's `when`."""
    text: str
    """A sentence that stands without the other fields."""
