"""Estimates of what it costs to delay, or *push*, other trains. `propagate` finds the true cost."""

from domains.rail.engine.labels import Router
from domains.rail.engine.schedule import Schedule
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels.jit import inline

REMEMBERED_PUSHES = 8


@inline
def push_so_far(graph: Graph, router: Router, label: int, operation: int) -> int:
    """By how much the path to `label` has already delayed another train's operation."""
    train, push = graph.operations[operation].train, 0
    label = NONE if label == NONE else router.labels[label].last_push
    for _ in range(REMEMBERED_PUSHES):
        if label == NONE:
            break
        pusher = router.labels[label]
        if graph.operations[pusher.pushed].train == train and pusher.pushed <= operation:
            push = max(push, pusher.push)
        label = router.labels[pusher.parent].last_push
    return push


@inline
def charge_push(graph: Graph, schedule: Schedule, router: Router, index: int) -> None:
    """Makes a label pay for leaving its parent's gap late, unless the path has paid already."""
    label = router.labels[index]
    parent = router.labels[label.parent]
    label.last_push = parent.last_push
    push = label.start - parent.leave_by
    if push <= 0:
        return
    train = graph.operations[parent.follower].train
    paid = push_so_far(graph, router, label.parent, graph.trains[train].exit)
    if push > paid:
        label.push = push
        label.pushed = parent.follower
        label.last_push = index
        slack = _slack(graph, schedule, router, parent.follower)
        harm = max(0.0, push - max(paid, slack)) * router.cost_to_go[parent.follower].urgency
        settings = router.settings[0]
        label.cost += settings.push_weight * (harm + settings.time_weight * (push - paid))


@inline
def _slack(graph: Graph, schedule: Schedule, router: Router, operation: int) -> float:
    """The seconds by which an event can be pushed for free.

    A train that will be late anyway, by waits further on, can do some of that waiting here.
    """
    train = graph.operations[operation].train
    whole = router.cost_to_go[graph.trains[train].entry]
    lateness = (schedule.journeys[train].cost - whole.base) / max(whole.urgency, 1e-9)
    due = router.cost_to_go[operation].due + max(0.0, lateness)
    return float(max(0.0, due - second(schedule.events[operation].time)))
