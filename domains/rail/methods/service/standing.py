"""A method on the standing service alone, and why that may have no plan."""

from collections.abc import Iterator
from contextlib import contextmanager

from domains.rail.methods.scoping import Method
from domains.rail.methods.service.trial import Trial
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.obstacles import why_not
from domains.rail.problem.service.rules import ServiceRules
from domains.rail.problem.service.workings import Service
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

UNLESS = "There is no plan unless the service changes:"


def keep_service(method: Method, instance: TimetableInstance, run: Run, advice: str) -> None:
    rules, service = instance.service_rules, instance.timetable.service
    assert rules and service, "The timetable may change its service."
    bounds = Bounds(rules)
    require_possible(rules, bounds, service, advice)
    run.lower_bound = bounds.of_all()
    with no_plan_unless_changed(advice):
        Trial(run, instance, set(), is_given=True).finish(method)


def require_possible(rules: ServiceRules, bounds: Bounds, service: Service, advice: str) -> None:
    if obstacle := why_not(rules, bounds.alone, service):
        raise NoPlan(f"{UNLESS} {obstacle.text}{advice}", obstacle.trains, proven=False)


@contextmanager
def no_plan_unless_changed(advice: str) -> Iterator[None]:
    """A proof that one service has no plan is none for the timetable."""
    try:
        yield
    except FirstPlanRefused:
        raise
    except NoPlan as failure:
        from domains.rail.methods.deadlock import PROVEN

        reason = str(failure).replace(PROVEN, UNLESS)
        raise NoPlan(reason + advice, failure.clash, proven=False) from None
