"""Whether a track has room for a stay whose times are given. In doubt, it has none."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from domains.rail.problem.line import Track
from domains.rail.problem.trains import Call, Run

Period = TypeVar("Period", bound=Sequence[int])


class Booking(NamedTuple):
    """A stay's hold on a track or a platform."""

    stay: Call | Run
    start: int
    end: int

    def clashes(self, other: "Booking", track: Track) -> bool:
        return not (other._may_follow(self, track) or self._may_follow(other, track))

    def first_met(self, periods: Iterable[Period]) -> Period | None:
        """The first of some closures or restrictions that it reaches into."""
        return next((own for own in periods if own[0] <= self.end and self.start < own[1]), None)

    def _may_follow(self, ahead: "Booking", track: Track) -> bool:
        if isinstance(ahead.stay, Call):  # a vehicle may turn there, so either direction counts
            gap = max(track.separation, track.opposite_separation)
        elif ahead.stay.direction != self.stay.direction:
            gap = track.opposite_separation
        elif headway := max(ahead.stay.headways, default=ahead.stay.headway):
            return self.start >= ahead.start + headway and self.end >= ahead.end + headway
        else:
            gap = track.separation
        return self.start >= ahead.end + max(gap, 1)
