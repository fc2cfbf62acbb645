"""A reference plan, train by train, in terms of the graph's operations."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import NamedTuple


class Stop(NamedTuple):
    """An event of the reference plan, whose deviation is priced."""

    operations: Collection[int]
    """The operations that begin with the departure, or at the end with the arrival."""
    time: int


class Request(NamedTuple):
    """One train's request. A segment is a track, with its operations."""

    segments: Mapping[Hashable, Sequence[int]]
    first: Collection[Hashable]
    last: Collection[Hashable]
    planned: Collection[Hashable]
    stops: Sequence[Stop]
    crowding: Mapping[int, float]
    """The operations that exceed a soft capacity, and its price."""
