"""Iterative SAPI (Algorithm 3): reduced models, each from the best plan, ever wider."""

import math
from contextlib import suppress

import numpy as np

from recovery.arrays import Floats
from recovery.milp.arrays import Outcome
from recovery.milp.highs import Highs
from recovery.sapi.events import Events, Scale, Subproblem
from recovery.sapi.strategies import Reduction, Strategies
from recovery.solving.clock import OutOfTime
from recovery.solving.run import CLOSING_SECONDS, CLOSING_SHARE, Run

LEAST_PROBABILITY = 1e-12
"""A floor under each probability, so that widening frees every event in the end."""
LEAST_BREADTH, MOST_BREADTH = 2.0**-10, 2.0**50
GROWTH = 2.0
DRAW_GROWTH = 1.2
"""The growth of a drawn model. It is slow, since new draws gain even at the same size."""
EASY_SHARE = 1 / 3
"""The share of `round_seconds` within which a drawn model counts as too small."""
NODES = 100
"""The branch-and-bound nodes that stand in for `round_seconds` under --iterations."""
DRAWN_GAP = 1e-4
LEAST_GAIN = 1e-3
STALLED_ROUNDS = 12


class Search:
    """SAPI's loop: reduce the problem by the probabilities, solve it, and widen."""

    def __init__(
        self, run: Run, events: Events, probabilities: Floats, strategy: str, highs: Highs
    ) -> None:
        self._run, self._events, self._highs = run, events, highs
        self._probabilities, self._is_drawn = probabilities, strategy == "draw"
        self._rng = np.random.default_rng(run.settings.seed)
        self._reduce = Strategies(run.parameters, self._rng).named(strategy)
        self._is_timed = run.settings.is_timed
        self._breadth, self._too_broad = 1.0, MOST_BREADTH
        self._effort = 1.0
        """Multiplies the solver's time or nodes."""
        self._stalled, self._is_finished = 0, False

    def improve(self) -> None:
        """Offers better plans to the run until it must stop."""
        with suppress(OutOfTime):
            while not self._reason_to_stop():
                self._round()
        self._run.stopped_by = self._reason_to_stop() or "time_limit"

    def _round(self) -> None:
        run, began, before = self._run, self._run.clock.elapsed, self._run.estimate
        reduction = self._reduce(self._change_probabilities(), self._breadth)
        subproblem = self._events.subproblem(Scale(reduction.is_free, self._breadth))
        if subproblem is None:
            self._narrow()
            return
        closing = CLOSING_SECONDS + CLOSING_SHARE * (run.clock.elapsed - began)
        prove = subproblem.prove if reduction.leaves_whole(subproblem) else None
        outcome = self._solve(subproblem, reduction, closing, is_last=bool(prove))
        if prove:
            prove(outcome.bound)
        is_solved, has_gained = outcome.status == "optimal", run.estimate < before
        self._stalled = 0 if has_gained else self._stalled + 1
        self._is_finished = is_solved and bool(prove)
        if self._is_drawn:
            self._seek_size(run.clock.elapsed - began, is_solved=is_solved)
        elif is_solved:
            self._widen()
        elif not has_gained:
            self._effort = min(self._effort * GROWTH, MOST_BREADTH)

    def _change_probabilities(self) -> Floats:
        if self._is_drawn:
            probabilities = self._probabilities * np.asarray(self._events.stakes(), np.float64)
        else:  # an event that the best plan affects changes back if the optimum does not
            probabilities = np.abs(self._probabilities - self._events.affected(self._run.best))
        return probabilities.clip(LEAST_PROBABILITY)

    def _solve(
        self, subproblem: Subproblem, reduction: Reduction, closing: float, *, is_last: bool
    ) -> Outcome:
        run, costs = self._run, subproblem.milp.costs
        seconds = self._effort * run.parameters["round_seconds"]
        if (left := run.clock.remaining - closing) <= 0:
            raise OutOfTime
        outcome = self._highs.solve(
            reduction.of(subproblem),
            subproblem.start,
            seconds=min(left, seconds if self._is_timed and not is_last else math.inf),
            gap=DRAWN_GAP * self._is_drawn * (not is_last),
            seed=int(self._rng.integers(2**31)),
            nodes=None if self._is_timed else min(int(self._effort * NODES), 2**31 - 1),
        )
        run.iterations += 1
        if outcome.values is not None and costs @ (subproblem.start - outcome.values) > LEAST_GAIN:
            subproblem.offer(outcome.values, self._highs)
        if outcome.status == "failed":
            run.note(self._highs.failure_note)
        return outcome

    def _widen(self) -> None:
        """Raises the breadth until more events are free, or all are."""
        probabilities = self._change_probabilities()
        count = self._reduce(probabilities, self._breadth).is_free.sum()
        while self._breadth * GROWTH < self._too_broad:
            self._breadth *= GROWTH
            is_free = self._reduce(probabilities, self._breadth).is_free
            if is_free.sum() > count or is_free.all():
                return
        self._is_finished |= self._stalled > 0

    def _seek_size(self, seconds: float, *, is_solved: bool) -> None:
        """Adapts the size of a draw to the time that the last model took (section 8.5.2)."""
        is_easy = seconds < EASY_SHARE * self._run.parameters["round_seconds"] or not self._is_timed
        if not is_solved:
            self._breadth = max(self._breadth / DRAW_GROWTH**2, LEAST_BREADTH)
        elif is_easy:
            self._breadth = min(self._breadth * DRAW_GROWTH, MOST_BREADTH)

    def _narrow(self) -> None:
        self._too_broad, self._breadth = self._breadth, self._breadth / GROWTH
        if self._breadth < LEAST_BREADTH:
            self._is_finished = True
            self._run.note("Even the narrowest model is too large. Use --method auto.")

    def _reason_to_stop(self) -> str | None:
        if self._is_finished and not self._run.is_optimal:
            return "finished"
        is_stalled = self._stalled >= STALLED_ROUNDS
        return self._run.reason_to_stop(is_stalled=is_stalled, closing=CLOSING_SECONDS)
