"""Finding the best service."""

from domains.rail.methods.scoping import Method, within_scope
from domains.rail.methods.service.standing import keep_service
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.solving.run import Run


def with_best_service(method: Method, instance: RailInstance, run: Run) -> None:
    if isinstance(instance, TimetableInstance) and instance.service_rules:
        keep_service(method, instance, run)
    else:
        within_scope(method, instance, run)
