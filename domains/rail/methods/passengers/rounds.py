"""Searching in rounds, each with prices from the passengers' routes in the best plan so far."""

import math
from dataclasses import replace
from typing import Any

from domains.rail.methods.passengers.holding import Holds
from domains.rail.methods.passengers.judge import Judge
from domains.rail.methods.passengers.network import Routed
from domains.rail.methods.passengers.weights import weighed, weights_of
from domains.rail.methods.scoping import Method
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import NO_SEARCH, NoPlan, Run
from recovery.solving.settings import Settings

ROUND_SHARE = 0.5
"""Of the time or the moves that are left."""
SHORTEST_ROUND = 3
"""As a multiple of the time that the last round took to have a plan."""
FEWEST_MOVES = 500
NEWS_SHARE = 0.5
"""The share of the weights that comes from the latest routing."""
MOST_IDLE_ROUNDS = 3
"""The search ends after so many in a row that have ended by themselves, with no gain."""
ROUTING_SHARE = 0.15
"""Of a timed round. Plans that come faster are not all routed."""


def weighing_passengers(search: Method, instance: RailInstance, run: Run) -> None:
    if isinstance(instance, TimetableInstance) and instance.timetable.travel.demand:
        _search_in_rounds(search, instance, run)
    else:
        search(instance, run)


def counting_passengers(method: Method, instance: RailInstance, run: Run) -> None:
    """For a method that takes no decision for their sake."""
    if isinstance(instance, TimetableInstance) and instance.timetable.travel.demand:
        _Rounds(instance, run).play(method, instance, 1)
    else:
        method(instance, run)


def _search_in_rounds(search: Method, instance: TimetableInstance, run: Run) -> None:
    rounds, whole = _Rounds(instance, run), instance.timetable.uncut
    network, soonest = rounds.judge.network, rounds.judge.soonest
    weights = weights_of(network, network.published, soonest)
    holds, idle = Holds(network, whole, soonest), 0
    while True:
        prices, links = weighed(whole.prices, network, weights), holds.links()
        priced = replace(whole, prices=prices, connections=(*whole.connections, *links))
        before = run.estimate
        rounds.play(search, instance.repriced(priced), rounds.share())
        is_idle = run.estimate >= before and run.stopped_by not in ("time_limit", "iterations")
        idle = (idle + 1) * is_idle
        if reason := run.reason_to_stop(closing=rounds.closing()):
            run.stopped_by = reason
            return
        if idle >= MOST_IDLE_ROUNDS or not rounds.routed:
            run.stopped_by = "stalled" if run.settings.open_ended else "finished"
            return
        weights = weights.blended(weights_of(network, rounds.routed, soonest), NEWS_SHARE)
        holds.learn(rounds.routed)


class _Rounds:
    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        self.run, self._instance = run, instance
        with compilation_off(run.clock):
            self.judge = Judge(instance)
        run.lower_bound = self.judge.lower_bound()
        self.routed: Routed | None = None
        """Of the last round's own best plan."""
        self._starting_seconds = self.judging_seconds = 0.0

    def closing(self) -> float:
        """With less time left, a new round would not get beyond its first plan."""
        return self._starting_seconds + self.judging_seconds

    def share(self) -> float:
        run = self.run
        if run.settings.iterations is not None:
            is_last = run.settings.iterations - run.iterations < 2 * FEWEST_MOVES
        else:
            is_last = run.clock.remaining * ROUND_SHARE < SHORTEST_ROUND * self.closing()
        return 1 if is_last else ROUND_SHARE

    def play(self, search: Method, instance: TimetableInstance, share: float) -> None:
        run, clock, settings = self.run, self.run.clock, self.run.settings
        is_first, limit = run.best is None, clock.limit
        if not is_first:
            settings = replace(settings, start_from=self._instance.encode(run.best))
        if settings.iterations is not None:
            moves = math.ceil(share * (settings.iterations - run.iterations))
            settings = replace(settings, iterations=moves)
        elif clock.remaining < math.inf:
            clock.limit = min(limit, clock.deadline) - (1 - share) * clock.remaining
        round_ = _Round(self, instance, settings)
        try:
            search(instance, round_)
        except NoPlan:
            if is_first:
                raise
        finally:
            clock.limit, clock.finishing = limit, 0
            run.iterations += round_.iterations
        self.routed, self._starting_seconds = round_.close(), round_.starting_seconds
        is_unproven = round_.stopped_by == "optimal" and not run.is_optimal
        run.stopped_by = "finished" if is_unproven else round_.stopped_by
        for note in round_.notes if is_first else ():
            if note != NO_SEARCH or not clock.remaining:
                run.note(note)


class _Round(Run):
    """Its own costs and bounds are by the weights. The main run gets plans at their real cost."""

    def __init__(self, rounds: _Rounds, instance: TimetableInstance, settings: Settings) -> None:
        super().__init__(instance, settings, rounds.run.clock)
        self._rounds, self._main, self._priced = rounds, rounds.run, instance
        self._began, self._judged_seconds = self.clock.elapsed, 0.0
        self._routed: Routed | None = None
        """Of `best`, once that has been judged."""
        self.starting_seconds = 0.0

    @property
    def is_optimal(self) -> bool:
        return super().is_optimal or self._main.is_optimal

    def offer(self, plan: Any, estimate: float) -> None:
        spent = self.clock.elapsed - self._began
        if self.best is None:
            self.starting_seconds = spent
        is_affordable = not self.settings.is_timed or self._judged_seconds <= ROUTING_SHARE * spent
        if is_better := estimate < self.estimate:
            self.best, self.estimate, self._routed = plan, estimate, None
        if is_affordable or self._main.best is None:
            routed = self._judge(plan, estimate)
            self._routed = routed if is_better else self._routed

    def close(self) -> Routed | None:
        if self.best is not None and self._routed is None:
            self._routed = self._judge(self.best, self.estimate)
        return self._routed

    def _judge(self, plan: Any, estimate: float) -> Routed:
        began, timed = self.clock.elapsed, self._priced.timed(plan)
        cost, routed = self._rounds.judge.cost(timed, estimate)
        self.clock.finishing = self._rounds.judging_seconds = self.clock.elapsed - began
        self._judged_seconds += self._rounds.judging_seconds
        self._main.offer(timed, cost)
        return routed

    def withdraw(self) -> None:
        super().withdraw()
        self._main.withdraw()

    def check_best(self) -> None:
        self.close()
        self._main.check_best()
