"""Finding the best service: the flow's proposals, and on a small line any that may be better."""

import heapq
from collections.abc import Container, Iterator
from random import Random

from domains.rail.methods.annealing import anneal, first_plans
from domains.rail.methods.scoping import Method, within_scope
from domains.rail.methods.service.rebuilding import Rebuilder
from domains.rail.methods.service.standing import no_plan_unless_changed, require_possible
from domains.rail.methods.service.trial import Trial
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.workings import Service
from recovery.solving.run import Run

SHARES = (0.85, 0.7, 1.0, 0.55, 0.4)
"""Of a busy place's time: what the flow's proposals may fill, in the order of trying them."""
PROPOSING = 0.5
"""The share of the time, or of the moves, after which no further service is tried."""
TRIAL_MOVES = 2000
LEAST_SECONDS = 1.5
"""With less left, a run that has a plan keeps its service."""
LONG_WAIT = 30 * 60
"""If some train would wait for longer, the standing service is tried last."""
FEW_CALLS = 120
"""A line with no more has services rebuilt at random."""
REBUILDS, IDLE_ROUNDS = 40, 40
"""How many in a round; and how many rounds in a row may find none that is worth a trial."""
PARENTS, FINALISTS = 12, 4
SMALL_TRIAL_MOVES = 200


def with_best_service(method: Method, instance: RailInstance, run: Run) -> None:
    """Runs a method on the best service, if the instance may have more than one."""
    if isinstance(instance, TimetableInstance) and instance.service_rules:
        ServiceSearch(instance, run).carry_out(method)
    else:
        within_scope(method, instance, run)


class ServiceSearch:
    def __init__(self, instance: TimetableInstance, run: Run) -> None:
        rules, standing = instance.service_rules, instance.timetable.service
        assert rules and standing, "The timetable may change its service."
        self._instance, self._run, self._rules, self._standing = instance, run, rules, standing
        self._bounds, self._suspects = Bounds(rules), set[str]()
        source = run.settings.start_from
        given = None if source is None else instance.service_in(instance.plan_data(source))
        is_other = given and source is not instance.issued and rules.allow(given)
        self._given = given if given and is_other else standing
        self._seconds, self._moves = run.clock.remaining, run.settings.iterations or 0
        self._is_small = sum(len(train.calls) for train in rules.whole.trains) <= FEW_CALLS
        self._tried: set[object] = set()
        self._trials: list[Trial] = []
        """The best of those that have a plan, the cheapest first."""

    @property
    def _best(self) -> Trial | None:
        return self._trials[0] if self._trials else None

    def carry_out(self, method: Method) -> None:
        run = self._run
        run.lower_bound = self._bounds.of_all()
        is_promising = self._rules.allow(self._given) and self._longest_wait() <= LONG_WAIT
        if is_promising:
            self._try(self._given, first_plans)
        if not self._best or self._is_worth_proposing():
            for service in self._proposals():
                self._try(service, anneal)
        for service in self._given, self._standing:
            if not self._best or self._has_time():
                self._try(service, anneal)
        if self._is_small:
            self._rebuild()
        if not self._best:
            self._say_why(method)
            return
        self._finish(self._best, method)

    def _longest_wait(self) -> int:
        waits = [0]
        for working, passings in self._bounds.alone.timings(self._given).items():
            if len(passings) <= working.last - working.first:
                return LONG_WAIT + 1
            train = self._rules.train(self._given, working.train)
            if self._bounds.alone.course(train).hindered:
                waits.append(passings[-1].arrival - train.call(working.last).start.planned)
        return max(waits)

    def _is_worth_proposing(self) -> bool:
        is_hurried = self._run.clock.remaining < LEAST_SECONDS and not self._is_small
        return self._has_time() and not is_hurried

    def _has_time(self) -> bool:
        run = self._run
        if run.is_optimal or run.clock.remaining <= 0:
            return False
        if run.settings.is_timed:
            return run.clock.remaining > (1 - PROPOSING) * self._seconds
        return run.iterations <= PROPOSING * self._moves

    def _proposals(self) -> Iterator[Service]:
        from domains.rail.methods.service.flow import Flow
        from domains.rail.methods.service.trouble import Trouble

        trouble = Trouble(self._rules, self._given)
        if trouble.upset:
            flow = Flow(trouble, self._seconds_for_flow)
            for share in SHARES:
                if self._best and not self._has_time():
                    break
                if service := flow.propose(share):
                    yield service

    def _seconds_for_flow(self) -> float:
        """With a plan in hand, the flow must leave the engine some time."""
        is_timed = self._best and self._run.settings.is_timed
        return self._run.clock.remaining - (self._seconds * PROPOSING / 2 if is_timed else 0)

    def _rebuild(self) -> None:
        """Tries services near the best ones, in the order of their bounds."""
        run, rebuilder = self._run, Rebuilder(self._rules, self._run.settings.seed)
        random, seen, idle = Random(run.settings.seed), set(self._tried), 0
        waiting, latest = list[tuple[float, int, Service]](), self._standing
        while idle < IDLE_ROUNDS and self._has_time():
            parents = [
                latest,
                *(own.service for own in self._trials),
                *(own[2] for own in waiting[:PARENTS]),
            ]
            for service in (rebuilder.near(random.choice(parents)) for _ in range(REBUILDS)):
                if service.identity not in seen and self._rules.allow(service):
                    seen.add(service.identity)
                    heapq.heappush(
                        waiting, (self._bounds.of_service(service), len(seen), latest := service)
                    )
            idle += 1
            if waiting and waiting[0][0] < run.estimate - 1e-6:
                self._try(heapq.heappop(waiting)[2], anneal)
                idle = 0
        for trial in self._trials[:FINALISTS]:
            trial.sample(anneal, 10 * SMALL_TRIAL_MOVES)
        self._trials.sort(key=lambda trial: trial.cost)

    def _try(self, service: Service, method: Method) -> None:
        """Gives a service a short search, unless it has had one or cannot be the best."""
        run, key = self._run, service.identity
        if key in self._tried or not self._rules.allow(service):
            return
        self._tried.add(key)
        if self._bounds.of_service(service) >= run.estimate:
            return
        trial = self._trial(service, self._rules.whole.named if self._is_small else ())
        trial.sample(method, SMALL_TRIAL_MOVES if self._is_small else TRIAL_MOVES)
        if trial.best:
            self._trials = sorted([*self._trials, trial], key=lambda own: own.cost)
            del self._trials[PARENTS if self._is_small else 1 :]

    def _trial(self, service: Service, skipping: Container[str]) -> Trial:
        is_standing = service is self._standing and not skipping
        instance = self._instance if is_standing else self._instance.working(service, skipping)
        return Trial(self._run, instance, self._suspects, is_given=service is self._given)

    def _finish(self, best: Trial, method: Method) -> None:
        run = self._run
        best.finish(method)
        if best.service is self._standing and best.lower_bound is not None:
            run.lower_bound = self._bounds.of_all(best.lower_bound + best.fee)
        if run.is_optimal:
            run.stopped_by = "optimal"

    def _say_why(self, method: Method) -> None:
        """No service has a plan so far. The standing one gets the time that is left."""
        advice = " No other service was found."
        require_possible(self._rules, self._bounds, self._standing, advice)
        with no_plan_unless_changed(advice):
            self._finish(self._trial(self._standing, ()), method)
