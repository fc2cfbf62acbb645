"""Where a station's vehicles wait between their trains: at a platform, or in a siding."""

from collections.abc import Callable, Collection, Sequence

from domains.rail.formats.gtfs.fitting import Misfit
from domains.rail.formats.gtfs.turns import Turn

SHUNTING_SECONDS = 600
"""A shorter layover leaves no time to go to a siding and back."""
LONGEST_STANDING = 3600
"""The longest layover at a terminus's platform. Elsewhere a vehicle clears the line."""


def has_time_to_shunt(turn: Turn) -> bool:
    return not turn.is_coupling and turn.seconds >= SHUNTING_SECONDS


class Layovers:
    """A station's layovers. Vehicles stand at first, and are shunted as platforms require."""

    def __init__(
        self,
        turns: Sequence[Turn],
        sidings: int | None,
        moving: Collection[Turn],
        *,
        is_terminus: bool,
    ) -> None:
        """`moving` are the turn-rounds that leave from another platform than they came to."""
        self._sidings = sidings
        self.standing, self.shunted = dict.fromkeys(turns), list[Turn]()
        self.stuck = list[Turn]()
        """They must move, but all sidings are taken."""
        longest = LONGEST_STANDING if is_terminus else SHUNTING_SECONDS - 1
        for turn in sorted(turns, key=lambda turn: turn not in moving):
            wishes = turn in moving or turn.seconds > longest
            if wishes and not self._shunt(turn) and turn in moving:
                del self.standing[turn]
                self.stuck += [] if turn.is_inferred else [turn]

    def make_room(self, misfits: Sequence[Misfit], gap: int, *, is_strict: bool) -> bool:
        """Takes a vehicle out of each misfit's way. Says whether any could be.

        Unless `is_strict`, a short layover is shunted too, and at last an inferred one given up.
        """
        steps: list[Callable[[Turn], bool]] = [
            lambda turn: has_time_to_shunt(turn) and self._shunt(turn)
        ]
        steps += [] if is_strict else [self._shunt, self._give_up]
        before = list(self.standing)
        for step in steps:
            for stay, _ in misfits:
                start, end = stay.enters - gap, stay.leaves + gap
                near = [
                    turn for turn in before if turn.first.end < end and start < turn.second.start
                ]
                if all(turn in self.standing for turn in near):
                    any(map(step, sorted(near, key=lambda turn: -turn.seconds)))
            if len(self.standing) < len(before):
                return True
        return False

    def _shunt(self, turn: Turn) -> bool:
        if turn.is_coupling or not self._has_siding(turn):
            return False
        del self.standing[turn]
        self.shunted.append(turn)
        return True

    def _give_up(self, turn: Turn) -> bool:
        if turn.is_inferred:
            del self.standing[turn]
        return turn.is_inferred

    def _has_siding(self, turn: Turn) -> bool:
        if self._sidings is None:
            return True
        start, end = turn.first.end, turn.second.start
        near = [own for own in self.shunted if own.first.end <= end and start <= own.second.start]
        return all(
            sum(own.first.end <= time <= own.second.start for own in near) < self._sidings
            for time in (start, *(max(start, own.first.end) for own in near))
        )
