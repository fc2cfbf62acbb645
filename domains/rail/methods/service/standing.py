"""A method on the standing service alone."""

from domains.rail.methods.scoping import Method
from domains.rail.methods.service.trial import Trial
from domains.rail.model.timetable.instance import TimetableInstance
from domains.rail.problem.service.bounds import Bounds
from domains.rail.problem.service.obstacles import why_not
from recovery.solving.run import FirstPlanRefused, NoPlan, Run

UNLESS = "There is no plan unless the service changes:"


def keep_service(method: Method, instance: TimetableInstance, run: Run, advice: str = "") -> None:
    """Raises NoPlan if the service has none, which is no proof for the timetable."""
    rules, service = instance.service_rules, instance.timetable.service
    assert rules and service, "The timetable may change its service."
    bounds = Bounds(rules)
    if obstacle := why_not(rules, bounds.alone, service):
        raise NoPlan(f"{UNLESS} {obstacle.text}{advice}", obstacle.trains, proven=False)
    run.lower_bound = bounds.of_all()
    trial = Trial(run, instance, set(), is_given=True)
    try:
        trial.finish(method)
    except FirstPlanRefused:
        raise
    except NoPlan as failure:
        from domains.rail.methods.deadlock import PROVEN

        reason = str(failure).replace(PROVEN, UNLESS)
        raise NoPlan(reason + advice, failure.clash, proven=False) from None
    if trial.lower_bound is not None:
        run.lower_bound = bounds.of_all(trial.lower_bound + trial.fee)
