"""A method on the part of a long day that the disruption reaches, widened while it presses."""

from collections.abc import Callable
from typing import Any

from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import Timed, TimetableInstance
from domains.rail.problem.journeys import Journeys
from domains.rail.problem.scope import Scope
from domains.rail.problem.trains import Train
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

FEWEST_TRAINS, FEWEST_WHEN_QUICK = 100, 30
"""A smaller timetable is planned whole."""

MOVES_BETWEEN_LOOKS = 300
"""Whether the best plan presses on the edge takes as long to see as some hundred moves."""
PATIENCE, PROGRESS = 1500, 0.85
"""So many moves often mend a plan that presses, and take less time than a wider graph.
They count afresh whenever its cost has fallen to that share."""

Method = Callable[[RailInstance, Run], None]


def within_scope(method: Method, instance: RailInstance, run: Run) -> None:
    if instance.due_times:  # no train can be left out, to run as published
        from domains.rail.methods.holding.method import with_holds

        with_holds(method, instance, run)
    elif isinstance(instance, TimetableInstance) and _can_be_parted(instance, run):
        ScopedSearch(instance, run).search_or_say_why(method)
    else:
        method(instance, run)


def is_hurried(instance: RailInstance, run: Run) -> bool:
    """Whether a quick run must save work. On a small line, it has the time for a proof."""
    is_parted = isinstance(instance, TimetableInstance) and _can_be_parted(instance, run)
    return run.settings.is_quick and is_parted and not instance.due_times


def _can_be_parted(instance: TimetableInstance, run: Run) -> bool:
    """SAPI's guide needs the whole day, and published trains may pay for a soft capacity."""
    is_priced = instance.timetable.line.has_soft_capacity
    fewest = FEWEST_WHEN_QUICK if run.settings.is_quick else FEWEST_TRAINS
    is_large = len(instance.timetable.trains) >= fewest
    return is_large and not is_priced and not run.parameters.get("guided")


class ScopedSearch:
    """Offers the run plans for the whole timetable. Each search goes on from the last one's."""

    def __init__(
        self,
        instance: TimetableInstance,
        run: Run,
        suspects: set[str] | None = None,
        start: Journeys | None = None,
    ) -> None:
        """`suspects` names the trains that break a rule as published, and grows as they show.

        `start` is a plan to begin with, which may be for another copy of the timetable.
        """
        self._instance, self._run = instance, run
        self._suspects = set() if suspects is None else suspects
        self._scope: Scope | None = None
        self._part: TimetableInstance | None = None
        self._pressed: _Pressing | None = None
        named = instance.timetable.named
        self._start = given = start and {
            named[train.name].taking([own.number for own in train.taken]): visits
            for train, visits in start.items()
        }
        if _can_be_parted(instance, run):
            if not given and (source := run.settings.start_from) is not None:
                given = instance.journeys_in(instance.plan_data(source))
            self._scope = Scope(instance.timetable, given)
            self._scope.add(self._suspects)

    def search_or_say_why(self, method: Method) -> None:
        """Where a part has no plan, the whole says why; or it is tried, if that is not proven."""
        try:
            self.search(method)
        except NoPlan as failure:
            if not self._scope:
                raise
            if failure.proven and failure.clash and self._run.best is None:
                raise self._diagnosed(failure.clash) from None
        if self._run.best is None and self._scope:
            self._scope = self._part = None
            self.search(method)

    def search(self, method: Method) -> None:
        run, instance, scope = self._run, self._instance, self._scope
        while run.best is None or not run.reason_to_stop():
            try:
                if scope and not scope.trains:
                    run.lower_bound = cost = round(scope.sunk_cost, 6)
                    run.offer(Timed(instance.timetable, instance.completed(scope.finished)), cost)
                    run.end_unsearched()
                else:
                    self._part = self._part or (instance.part(scope.part()) if scope else instance)
                    _PartRun(run, self._part.carrying(self._best_journeys()), scope).carry_out(
                        method
                    )
                return
            except _Pressing as signal:
                signal.scope.widen(signal.journeys, signal.trains)
                self._pressed = signal
            except FirstPlanRefused as refusal:
                run.withdraw()
                self._suspects |= {name for own in refusal.verdict.violations for name in own.who}
                if not (scope and scope.add(self._suspects)):
                    raise
            self._part = None
        run.stopped_by = run.reason_to_stop() or run.stopped_by

    def _best_journeys(self) -> Journeys | None:
        """Those of a plan that pressed on the edge before it was widened, if none is better."""
        if self._pressed and self._pressed.estimate < self._run.estimate:
            return self._pressed.journeys
        return self._run.best.journeys if self._run.best else self._start

    def _diagnosed(self, clash: tuple[str, ...]) -> NoPlan:
        from domains.rail.methods.deadlock import diagnosed

        vehicles = enumerate(self._instance.timetable.vehicles)
        suspects = [number for number, own in vehicles if any(t.name in clash for t in own)]
        return diagnosed(self._instance, suspects, self._run.clock)


class _Pressing(Exception):
    """A better plan of the part may be in conflict with a train outside."""

    def __init__(self, scope: Scope, journeys: Journeys, trains: set[Train], estimate: float):
        self.scope, self.journeys, self.trains, self.estimate = scope, journeys, trains, estimate


class _PartRun(Run):
    """Hands the whole run each better plan that keeps clear of the trains outside.

    Its own costs and bounds leave out those of the trains that are finished.
    """

    def __init__(self, whole: Run, part: TimetableInstance, scope: Scope | None) -> None:
        super().__init__(part, whole.settings, whole.clock)
        self._whole, self._part, self._scope = whole, part, scope
        self._finished, self._sunk = (scope.finished, scope.sunk_cost) if scope else ({}, 0)
        self.iterations = self._began_at = self._looked_at = whole.iterations
        self._is_handed_on = True
        self._pressing: _Pressing | None = None
        self._pressing_since, self._pressing_cost = 0, 0.0

    @property
    def _effort(self) -> int:
        return self.iterations + self.displaced_moves

    def carry_out(self, method: Method) -> None:
        try:
            method(self._part, self)
        finally:
            self._hand_on()
            self._report()
        if self._pressing and self._pressing.estimate < self._whole.estimate:
            raise self._pressing
        self._whole.stopped_by = self.stopped_by
        for note in self.notes:
            self._whole.note(note)

    def offer(self, plan: Any, estimate: float) -> None:
        if estimate >= self.estimate:
            return
        self.best, self.estimate, self._is_handed_on = plan, estimate, False
        moves = self._effort - self._looked_at
        if not self._scope or self._effort == self._began_at or moves >= MOVES_BETWEEN_LOOKS:
            self._hand_on()

    def _hand_on(self) -> None:
        if self._is_handed_on or (cost := self.estimate + self._sunk) >= self._whole.estimate:
            return
        self._is_handed_on, self._looked_at = True, self._effort
        journeys = self._part.journeys_of(self.best)
        if self._scope and (trains := self._scope.pressing(journeys)):
            if not self._pressing or self.estimate < PROGRESS * self._pressing_cost:
                self._pressing_since, self._pressing_cost = self._effort, self.estimate
            self._pressing = _Pressing(self._scope, journeys, trains, cost)
        else:
            self._pressing = None
            completed = self._part.completed({**self._finished, **journeys})
            self._whole.offer(Timed(self._part.timetable, completed), cost)

    def reason_to_stop(self, *, is_stalled: bool = False, closing: float = 0.0) -> str | None:
        if self._effort - self._looked_at >= MOVES_BETWEEN_LOOKS:
            self._hand_on()
        self._report()
        if self._pressing and self._effort - self._pressing_since >= PATIENCE:
            raise self._pressing
        reason = super().reason_to_stop(is_stalled=is_stalled, closing=closing)
        return self._whole.reason_to_stop() if self._whole.is_done else reason

    def check_best(self) -> None:
        self._hand_on()
        self._whole.check_best()

    def _report(self) -> None:
        whole = self._whole
        whole.iterations = self.iterations
        if self.lower_bound is not None:
            whole.lower_bound = max(round(self.lower_bound + self._sunk, 6), whole.lower_bound or 0)
