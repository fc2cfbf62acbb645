"""A method on the part of a long day that the disruption reaches, widened while it presses."""

from collections.abc import Callable
from typing import Any

from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.journeys import Journeys
from domains.rail.problem.scope import Scope
from domains.rail.problem.trains import Train
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

FEWEST_TRAINS = 100
"""A smaller timetable is planned whole."""

Method = Callable[[RailInstance, Run], None]


def within_scope(method: Method, instance: RailInstance, run: Run) -> None:
    """Where a part has no plan, the whole says why; or it is tried, if that is not proven."""
    if isinstance(instance, TimetableInstance) and _can_be_parted(instance, run):
        try:
            _plan_parts(method, instance, run)
        except NoPlan as failure:
            if failure.proven and failure.clash and not run.checked:
                raise _diagnosed(instance, failure.clash, run) from None
    if not run.checked:
        method(instance, run)


def _diagnosed(instance: TimetableInstance, clash: tuple[str, ...], run: Run) -> NoPlan:
    from domains.rail.methods.deadlock import diagnosed

    vehicles = enumerate(instance.timetable.vehicles)
    suspects = [number for number, own in vehicles if any(train.name in clash for train in own)]
    return diagnosed(instance, suspects, run.clock)


def _can_be_parted(instance: TimetableInstance, run: Run) -> bool:
    """SAPI's guide needs the whole day, and published trains may pay for a soft capacity."""
    line = instance.timetable.line
    is_priced = any(own.capacity.soft for own in line.places.values())
    is_priced |= any(own.capacity.soft for own in line.sections.values())
    is_large = len(instance.timetable.trains) >= FEWEST_TRAINS
    return is_large and not is_priced and not run.parameters.get("guided")


def _plan_parts(method: Method, instance: TimetableInstance, run: Run) -> None:
    source = run.settings.start_from
    given = None if source is None else instance.journeys_in(instance.plan_data(source))
    scope, pressed = Scope(instance.timetable, given), None
    while not run.checked or not run.reason_to_stop():
        try:
            if scope.trains:
                _PartRun(run, instance.part(scope.part(), pressed), scope).carry_out(method)
            else:
                run.lower_bound = 0
                run.offer(instance.completed({}), 0)
                run.end_unsearched()
            return
        except _Pressing as signal:
            scope.widen(pressed := signal.journeys, signal.trains)
        except FirstPlanRefused as refusal:
            run.withdraw()
            if not scope.add({name for own in refusal.verdict.violations for name in own.who}):
                raise
    run.stopped_by = run.reason_to_stop() or run.stopped_by


class _Pressing(Exception):
    """A better plan of the part may be in conflict with a train outside."""

    def __init__(self, journeys: Journeys, trains: set[Train]) -> None:
        self.journeys, self.trains = journeys, trains


class _PartRun(Run):
    """Hands the whole run each better plan that keeps clear of the trains outside."""

    def __init__(self, whole: Run, part: TimetableInstance, scope: Scope) -> None:
        super().__init__(part, whole.settings, whole.clock)
        self._whole, self._part, self._scope = whole, part, scope
        self.iterations = whole.iterations

    def carry_out(self, method: Method) -> None:
        try:
            method(self._part, self)
        finally:
            self._report()
        self._whole.stopped_by = self.stopped_by
        for note in self.notes:
            self._whole.note(note)

    def offer(self, plan: Any, estimate: float) -> None:
        if estimate < self._whole.estimate:
            if trains := self._scope.pressing(journeys := self._part.journeys_of(plan)):
                raise _Pressing(journeys, trains)
            self._whole.offer(self._part.completed(journeys), estimate)
        if estimate < self.estimate:
            self.best, self.estimate = plan, estimate

    def reason_to_stop(self, *, is_stalled: bool = False, closing: float = 0.0) -> str | None:
        self._report()
        reason = super().reason_to_stop(is_stalled=is_stalled, closing=closing)
        return "optimal" if self._whole.is_optimal else reason

    def check_best(self) -> None:
        self._whole.check_best()

    def _report(self) -> None:
        whole = self._whole
        whole.iterations = self.iterations
        if self.lower_bound is not None:
            whole.lower_bound = max(self.lower_bound, whole.lower_bound or 0)
