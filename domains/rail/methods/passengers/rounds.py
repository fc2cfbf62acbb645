"""Searching in rounds, each with prices from the passengers' routes in the best plan so far.

The first round uses the prices without demand. Each later one takes half of its prices from the
last round's plan, and the changes of train that this misses narrowly become priced connections.
"""

from dataclasses import replace
from functools import partial
from typing import Any

from domains.rail.methods.passengers.connections import HeldConnections
from domains.rail.methods.passengers.evaluation import Evaluator
from domains.rail.methods.passengers.forecast import forecast_alone
from domains.rail.methods.passengers.network import Routed
from domains.rail.methods.passengers.weights import queueing_in, weighed, weights_of
from domains.rail.methods.scoping import Method
from domains.rail.methods.service.search import with_best_service
from domains.rail.methods.service.trial import Trial
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.prices import Prices
from domains.rail.problem.service.workings import Service
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import NO_SEARCH, NoPlan, Run
from recovery.solving.settings import Settings

ROUND_SHARE = 0.55
"""A round's share of the time or moves left, if the rest is enough for another round."""
SHORTEST_ROUND = 15
"""The least time of a round, as a multiple of the time to evaluate a plan."""
PROPOSING_ROUND = 3
"""The time that a further search for services needs, as a multiple of that to the first plan."""
FEWEST_MOVES = 500
NEWS_SHARE = 0.5
"""The share of the weights that comes from the latest routing."""
MOST_IDLE_ROUNDS = 3
"""The search ends after so many rounds in a row that end by themselves, with no gain."""
ROUTING_SHARE = 0.15
"""The share of a timed round for routing. Plans that come faster are not all routed."""


def weighing_passengers(method: Method, instance: RailInstance, run: Run) -> None:
    """Runs a method on the best service, and with demand in rounds."""
    if isinstance(instance, TimetableInstance) and instance.timetable.travel.demand:
        _Reweighing(instance, run).search(method)
    else:
        with_best_service(method, instance, run)


def counting_passengers(method: Method, instance: RailInstance, run: Run) -> None:
    """Runs a method that decides nothing for passengers, and prices their losses."""
    if isinstance(instance, TimetableInstance) and instance.timetable.travel.demand:
        _Rounds(instance, run).search_round(method, instance, 1)
    else:
        method(instance, run)


def _as_without_demand(prices: Prices) -> Prices:
    """The prices with every stop in full, by which a blockage clears far sooner."""
    service = prices.service and prices.service._replace(share=1)
    return prices._replace(share=1, service=service)


def _keeping(service: Service | None, method: Method, instance: RailInstance, run: Run) -> None:
    """Searches only for better times and tracks."""
    if service and isinstance(instance, TimetableInstance):
        Trial(run, instance.working(service), set(), is_given=True).finish(method)
    else:
        with_best_service(method, instance, run)


class _Rounds:
    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        self.run, self._instance = run, instance
        with compilation_off(run.clock):
            self.evaluator = Evaluator(instance)
        run.lower_bound = self.evaluator.lower_bound()
        self.shortest = 0.0
        """The seconds without which a round would hardly get beyond its first plan."""

    def search_round(self, search: Method, instance: TimetableInstance, share: float) -> "_Round":
        run, settings, is_first = self.run, self.run.settings, self.run.best is None
        if not is_first:
            settings = replace(settings, start_from=self._instance.encode(run.best))
        if settings.iterations is not None:
            moves = settings.iterations - run.iterations
            is_last = (1 - share) * moves < FEWEST_MOVES
            settings = replace(settings, iterations=moves if is_last else int(share * moves))
        own = _Round(self, instance, settings, share)
        try:
            search(instance, own)
        except NoPlan:
            if is_first:
                raise
        finally:
            run.clock.finishing = 0
            run.iterations += own.iterations
        own.close()
        is_unproven = own.stopped_by == "optimal" and not run.is_optimal
        run.stopped_by = "finished" if is_unproven else own.stopped_by
        for note in own.notes if is_first else ():
            if note != NO_SEARCH or not run.clock.remaining:
                run.note(note)
        return own


class _Reweighing(_Rounds):
    """Rounds whose prices and held connections learn from the routes in the last one."""

    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        super().__init__(instance, run)
        self._whole = instance.timetable.uncut
        network, soonest = self.evaluator.network, self.evaluator.soonest
        self._held = HeldConnections(network, self._whole, soonest)
        routed = network.route(guess) if (guess := forecast_alone(self._whole)) else None
        queueing = queueing_in(network, routed, soonest) if routed else None
        self._weights = weights_of(network, network.published, soonest, queueing)
        if routed:
            self._reweigh(routed)
        self._proposing_seconds = 0.0
        """With less left, a round keeps the best service. The first round measures it."""

    def search(self, method: Method) -> None:
        run, idle = self.run, 0
        while True:
            before = run.estimate
            ended = self.search_round(self._search_for(method), self._priced(), ROUND_SHARE)
            if not self._proposing_seconds:
                self._proposing_seconds = PROPOSING_ROUND * ended.starting_seconds
            idle = 0 if run.estimate < before or ended.is_cut_off else idle + 1
            if reason := run.reason_to_stop(closing=self.shortest / 2):
                run.stopped_by = reason
                return
            is_idle = idle >= (1 if run.settings.is_quick else MOST_IDLE_ROUNDS)
            if is_idle or not (routed := ended.close()):
                run.stopped_by = "stalled" if run.settings.stops_when_stalled else "finished"
                return
            self._held.learn(routed)
            self._reweigh(routed)

    def _reweigh(self, routed: Routed) -> None:
        latest = weights_of(self.evaluator.network, routed, self.evaluator.soonest)
        self._weights = self._weights.blended(latest, NEWS_SHARE)

    def _priced(self) -> TimetableInstance:
        whole = self._whole
        if self.run.best is None:
            prices = _as_without_demand(whole.prices)
        else:
            prices = weighed(whole.prices, self.evaluator.network, self._weights)
        links = (*whole.connections, *self._held.links())
        return self._instance.repriced(replace(whole, prices=prices, connections=links))

    def _search_for(self, method: Method) -> Method:
        run = self.run
        if run.best and run.settings.is_timed and run.clock.remaining < self._proposing_seconds:
            return partial(_keeping, run.best.timetable.service, method)
        return partial(with_best_service, method)


class _Round(Run):
    """One round's run, whose costs are by the weights. The main run gets the real ones."""

    def __init__(
        self, rounds: _Rounds, instance: TimetableInstance, settings: Settings, share: float
    ) -> None:
        """A round that ends after `share` of the time, once it has a plan."""
        super().__init__(instance, settings, rounds.run.clock)
        self._rounds, self._main, self._priced = rounds, rounds.run, instance
        self._began, self._evaluated_seconds = self.clock.elapsed, 0.0
        # Parts of a search shorten the clock's limit, so what it says remains is of no use later.
        self._handover = self._began + share * self.clock.remaining
        self._end = self._began + self.clock.remaining + self.clock.reserve
        self._routed: Routed | None = None
        """Of `best`, once that has been judged."""
        self.starting_seconds, self._has_had_its_time = 0.0, False

    @property
    def is_cut_off(self) -> bool:
        return self._has_had_its_time or self.stopped_by in ("time_limit", "iterations")

    @property
    def is_done(self) -> bool:
        """Whether no more search is wanted with these weights."""
        if self.best is not None and self.settings.is_timed:
            latest = self._end - self.clock.reserve - self._rounds.shortest
            self._has_had_its_time |= self._handover < self.clock.elapsed < latest
        return self._has_had_its_time or self.is_optimal or self._main.is_done

    def offer(self, plan: Any, estimate: float) -> None:
        spent = self.clock.elapsed - self._began
        if self.best is None:
            self.starting_seconds = spent
        is_affordable = (
            not self.settings.is_timed or self._evaluated_seconds <= ROUTING_SHARE * spent
        )
        if is_better := estimate < self.estimate:
            self.best, self.estimate, self._routed = plan, estimate, None
        if is_affordable or self._main.best is None:
            routed = self._evaluate(plan, estimate)
            self._routed = routed if is_better else self._routed

    def close(self) -> Routed | None:
        if self.best is not None and self._routed is None:
            self._routed = self._evaluate(self.best, self.estimate)
        return self._routed

    def _evaluate(self, plan: Any, estimate: float) -> Routed:
        began, timed = self.clock.elapsed, self._priced.timed(plan)
        cost, routed = self._rounds.evaluator.cost(timed, estimate)
        self.clock.finishing = seconds = self.clock.elapsed - began
        self._evaluated_seconds += seconds
        self._rounds.shortest = SHORTEST_ROUND * seconds * self.settings.is_timed
        self._main.offer(timed, cost)
        return routed

    def withdraw(self) -> None:
        super().withdraw()
        self._main.withdraw()

    def check_best(self) -> None:
        self.close()
        self._main.check_best()
