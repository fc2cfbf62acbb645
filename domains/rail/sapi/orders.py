"""The events of chapter 5: whether two trains swap their order at a station or on a section."""

import math

import numpy as np
from numpy.typing import ArrayLike

from domains.rail.methods.thesis.planner import Planner
from domains.rail.methods.thesis.solution import Solution, solution_of
from domains.rail.methods.thesis.space import SearchSpace, TooLarge
from domains.rail.methods.thesis.start import first_plan
from domains.rail.model.graph import Plan
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.sapi.order_predictors import first_plan_predictors, thesis_predictors
from domains.rail.sapi.pairs import Pairs
from recovery.arrays import Integers, Mask
from recovery.sapi.events import NO_EVENT, Events, Scale, Site, Subproblem
from recovery.solving.run import Run

RUN_UP = 4
"""A train may wait, or take another track, so many stays before the one where it gives way."""


class Orders(Events):
    """SAPI's events on a timetable: the pairs of stays that could swap their order."""

    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        if failure := first_plan(instance, run):
            raise failure
        self._instance, self._planner = instance, Planner(instance, run)
        self._numbering = self._planner.numbering
        self._pairs = pairs = Pairs(self._numbering, self._planner.earliest, self._best.times)
        listed = zip(pairs.one.tolist(), pairs.other.tolist(), strict=True)
        self._number_of = {pair: number for number, pair in enumerate(listed)}

    def predictors(self) -> dict[str, ArrayLike]:
        return thesis_predictors(self._pairs) | first_plan_predictors(self._pairs)

    def affected(self, plan: Plan | Timed) -> Mask:
        instance = self._instance
        if isinstance(plan, Timed):  # its trains are those of another copy of the timetable
            journeys = instance.journeys_in(instance.encode(plan))
            assert journeys, "The study takes no timetable whose service may change."
        else:
            journeys = instance.journeys_of(plan)
        return self._pairs.are_swapped(
            solution_of(self._numbering, journeys, self._planner.earliest)
        )

    def site(self, event: int) -> Site:
        pairs, trains = self._pairs, self._numbering.trains
        stays = [self._numbering.stays[side[event]] for side in (pairs.other, pairs.one)]
        who, where = [trains[stay.train].name for stay in stays], stays[0].source.where.name
        when = int(pairs.alone.enters[pairs.other[event]])
        return Site(f"{who[0]} goes before {who[1]} at {where}", who, where, when)

    def subproblem(self, scale: Scale) -> Subproblem | None:
        from domains.rail.methods.thesis.program import ThesisMilp

        planner, is_whole = self._planner, bool(scale.is_free.all())
        try:
            space = planner.space(planner.latest) if is_whole else self._narrowed(scale)
        except TooLarge:
            return None
        with planner.building():
            program = ThesisMilp(space, planner.keep_time)
        event_of = np.full(len(program.milp.costs), NO_EVENT)
        swaps = program.model.swaps_order
        numbers = [self._number_of.get(pair, NO_EVENT) for pair in swaps]
        event_of[program.translation.mask(swaps)] = numbers
        return Subproblem(
            program.milp,
            program.values(self._best),
            event_of,
            lambda values, _: planner.offer(program.solution(values)),
            planner.prove if is_whole else None,
        )

    @property
    def _best(self) -> Solution:
        assert self._planner.best
        return self._planner.best

    def _narrowed(self, scale: Scale) -> SearchSpace:
        """Time windows just wide enough for the free swaps. Trains far from them keep their tracks.

        Without this, a model with most orders fixed would take as long to build as the whole.
        """
        planner, pairs, best = self._planner, self._pairs, self._best
        margin = planner.run.parameters["margin_seconds"] * math.log2(1 + scale.breadth)
        extra = self._from_there_on(self._waits(scale.is_free))
        latest = np.minimum(planner.latest, np.add(best.times, extra.clip(0) + int(margin)))
        is_late = pairs.times(best.times).clears > pairs.planned.clears
        is_moved = [
            t is not stay.source.track
            for t, stay in zip(best.tracks, pairs.numbering.stays, strict=True)
        ]
        is_settled = ~(is_late | is_moved | (extra[pairs.begin] >= 0))
        return planner.space(latest.tolist(), np.flatnonzero(is_settled).tolist())

    def _waits(self, is_free: Mask) -> Integers:
        """For each stay, the longest that it would wait to let a train by, or -1 if it has none."""
        pairs = self._pairs
        enters = pairs.times(self._best.times).enters
        waits = np.full(len(enters), -1)
        one, other = pairs.one[is_free], pairs.other[is_free]
        for ahead, behind in (one, other), (other, one):
            np.maximum.at(waits, behind, (pairs.alone.clears[ahead] - enters[behind]).clip(0))
        return waits

    def _from_there_on(self, waits: Integers) -> Integers:
        """For each time, the longest wait of its train up to there."""
        numbering = self._numbering
        extra = np.full(len(numbering.events), -1)
        for k in np.flatnonzero(waits >= 0).tolist():
            own = numbering.stays_of[numbering.stays[k].train]
            first, last = numbering.stays[max(own[0], k - RUN_UP)], numbering.stays[own[-1]]
            rest = [*range(first.begin, last.end + 1), last.leaves]
            extra[rest] = extra[rest].clip(waits[k])
        return extra
