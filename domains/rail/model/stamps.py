"""Arithmetic on stamps, for kernels. `graph.Plan` says what a stamp is."""

from domains.rail.model.graph import TICK_BITS
from recovery.kernels.jit import inline


@inline
def stamp(seconds: int) -> int:
    """The first stamp of a second."""
    return seconds << TICK_BITS


@inline
def second(time: int) -> int:
    """The second in which a stamp lies."""
    return time >> TICK_BITS


@inline
def after(time: int, seconds: int) -> int:
    """The first stamp that is later than `time` by at least `seconds`, and at least a tick."""
    return max(stamp(second(time) + seconds), time + 1)
