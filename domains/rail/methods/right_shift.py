"""Method `right-shift`: the original plan, made as late as it must be."""

from functools import partial

from domains.rail.engine.loading import load
from domains.rail.engine.schedule import plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import Inserter
from domains.rail.methods.passengers.rounds import counting_passengers
from domains.rail.methods.scoping import Method, within_scope
from domains.rail.methods.service.standing import keep_service
from domains.rail.model.graph import Graph
from domains.rail.model.instance import RailInstance
from domains.rail.model.timetable.instance import TimetableInstance
from recovery.kernels.compiling import compilation_off
from recovery.solving.run import NoPlan, Run

LAST_RESORT = 1e6
"""Multiplies the price of a change of track, so that no delay outweighs it."""
ORIGINAL_LOST = (
    "No times fit the original order, tracks and connections. This is a first plan that "
    "departs from them, and changes tracks only as a last resort."
)


def right_shift(instance: RailInstance, run: Run) -> None:
    counting_passengers(partial(_on_standing_service, shift_all), instance, run)


def keep_decisions(instance: RailInstance, run: Run) -> None:
    """Like `right_shift`, but with no plan where that would depart from the orders and tracks."""
    counting_passengers(partial(_on_standing_service, _retime), instance, run)


def _on_standing_service(method: Method, instance: RailInstance, run: Run) -> None:
    if isinstance(instance, TimetableInstance) and instance.service_rules:
        keep_service(method, instance, run, " Use --method auto, which may change it.")
    else:
        within_scope(method, instance, run)


def _retime(instance: RailInstance, run: Run) -> None:
    with compilation_off(run.clock):
        start = Start(instance, run)
        standing = start.from_original if instance.issued is None else start.from_given_plan
        if not (start.offer_if_empty() or standing()):
            raise NoPlan("No times fit the standing orders and tracks.", (), proven=False)


def shift_all(instance: RailInstance, run: Run) -> None:
    """Right-shifts every train of the instance's graph, with no scope and no change of service."""
    with compilation_off(run.clock):
        start = Start(instance, run)
        if start.offer_if_empty():
            return
        has_plan = start.from_given_plan()
        if not has_plan or instance.situation.ended:  # good news may let the original hold again
            has_plan |= start.from_original()
        if has_plan:
            return
        graph = _averse_to_change(start.graph) if instance.has_original else start.graph
        schedule = start.by_insertion(Inserter(graph, start.new_router(graph, 0)))
        start.offer(schedule if graph is start.graph else load(start.graph, plan_of(schedule)))
    if instance.has_original:
        run.note(ORIGINAL_LOST)


def _averse_to_change(graph: Graph) -> Graph:
    operations = graph.operations.copy()
    operations["fee"] *= LAST_RESORT * max(1.0, graph.pieces["rate"].max(initial=0))
    return graph._replace(operations=operations)
