"""One MILP, built and ready for a solver: its arrays, its warm start and its kinds of change."""

import math
from collections.abc import Callable

from domains.rail.methods.thesis.formulation import formulate
from domains.rail.methods.thesis.solution import Solution
from domains.rail.methods.thesis.space import SearchSpace
from domains.rail.methods.thesis.variables import orders
from domains.rail.problem.line import Track
from recovery.arrays import Floats
from recovery.milp.branching import Changes
from recovery.milp.translation import Translation

NOISE = 0.01
"""A solver's error in a time, in seconds. Rounding all times down keeps every whole gap."""


class ThesisMilp:
    """The Pyomo model of a search space, and its arrays for a solver."""

    def __init__(self, space: SearchSpace, keep_time: Callable[[], None]) -> None:
        self.space, self.model = space, formulate(space, keep_time)
        self.translation = Translation(self.model, keep_time)
        self.milp = self.translation.milp

    def changes(self) -> tuple[Changes, Changes]:
        """The columns that change a planned track (4.48), and those that change an order (4.42)."""
        space, mask = self.space, self.translation.mask
        other_tracks = {
            (k, t): is_taken
            for (k, t), is_taken in self.model.uses.items()
            if space.tracks[k][t] is not space.numbering.stays[k].source.track
        }
        return mask(other_tracks), mask(self.model.swaps_order)

    def values(self, solution: Solution) -> Floats:
        """The columns of a plan that lies within the search space."""
        model, space, numbering, times = (
            self.model,
            self.space,
            self.space.numbering,
            solution.times,
        )
        for n, time in model.time.items():
            time.value = times[n]
        for (n, start), lateness in model.lateness.items():
            lateness.value = max(0, times[n] - start)
        for (n, start), is_due in model.overdue.items():
            is_due.value = int(times[n] >= start)
        for (k, t), is_taken in model.uses.items():
            is_taken.value = int(solution.tracks[k] is space.tracks[k][t])
        for k, stops in model.stops.items():
            stops.value = int(solution.stops(numbering, k))
        for (k, p), is_in in model.in_period.items():
            (track, window), begin = space.periods[k][p], times[numbering.stays[k].begin]
            is_in.value = int(
                solution.tracks[k] is track and window.earliest <= begin <= window.latest
            )
        for train, is_cancelled in model.cancelled.items():
            is_cancelled.value = int(not solution.runs(numbering, train))
        for c, is_broken in model.broken.items():
            is_broken.value = int(not solution.keeps(numbering, numbering.links[c]))
        for ahead, behind, is_chosen in orders(model):
            is_chosen.set_value(
                int(solution.is_ahead(numbering, ahead, behind)), skip_validation=True
            )
        return self.translation.values()

    def solution(self, values: Floats) -> Solution:
        mask = self.translation.mask
        times = [math.floor(time + NOISE) for time in values[mask(self.model.time)].tolist()]
        tracks: list[Track | None] = [None] * len(self.space.tracks)
        for (k, t), is_taken in zip(self.model.uses, values[mask(self.model.uses)], strict=True):
            if is_taken:
                tracks[k] = self.space.tracks[k][t]
        return Solution(times, tracks)
