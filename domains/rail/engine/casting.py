"""Choosing the trains of a move, and the order in which they are routed."""

import numpy as np

from domains.rail.engine.conflicts import (
    Anchors,
    has_train_of,
    pick_costly_event,
    pick_event,
    pick_neighbour,
    pick_own_wait,
    pick_wait,
)
from domains.rail.engine.labels import Router
from domains.rail.engine.schedule import Schedule, on_path
from domains.rail.engine.timing import wake
from domains.rail.engine.trail import toggle
from domains.rail.model.graph import NONE, Graph
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, below, happens, uniform

# Probabilities, tuned on DISPLIB.
AT_A_LINK = 0.15
ANYWHERE = 0.1
IN_THE_CHAIN = 0.5
"""Of taking the wait from the chain of causes behind a cost, not from the costly train's own."""
BOTH_TRAINS = 0.5
ONE_MORE_TRAIN = 0.25
IN_ORDER = 0.5
"""Of routing the waiting train first. Otherwise the order is random."""


@kernel
def cast(graph: Graph, schedule: Schedule, router: Router, anchors: Anchors) -> None:
    """Fills `anchors`."""
    rng = router.rng
    for position in range(len(anchors)):
        anchors[position] = NONE
    if len(graph.links) and happens(rng, AT_A_LINK):
        count = _at_a_link(graph, schedule, rng, anchors)
    else:
        count = _at_a_wait(graph, schedule, router, anchors)
    while 0 < count < len(anchors) and happens(rng, ONE_MORE_TRAIN):
        near = pick_neighbour(graph, schedule, rng, anchors[below(rng, count)])
        count = _add(graph, anchors, count, near)
    for position in range(int(happens(rng, IN_ORDER)), count):
        other = position + below(rng, count - position)
        anchors[position], anchors[other] = anchors[other], anchors[position]


@inline
def _at_a_wait(graph: Graph, schedule: Schedule, router: Router, anchors: Anchors) -> int:
    rng, costly = router.rng, pick_costly_event(graph, schedule, router)
    train = int(graph.operations[costly].train)
    if happens(rng, IN_THE_CHAIN):
        wait = pick_wait(schedule, rng, costly)
    else:
        wait = pick_own_wait(graph, schedule, rng, train)
    if wait == NONE or happens(rng, ANYWHERE):
        return _anywhere(graph, schedule, rng, train, anchors)
    cause, draw = schedule.events[wait].cause, uniform(rng)
    if schedule.events[cause].time == NONE:
        cause = wait
    if draw < BOTH_TRAINS:
        return _add(graph, anchors, _add(graph, anchors, 0, wait), cause)
    return _add(graph, anchors, 0, wait if happens(rng, 0.5) else cause)


@inline
def _anywhere(graph: Graph, schedule: Schedule, rng: Rng, train: int, anchors: Anchors) -> int:
    """Some costs come with no wait: a cancelled train has no neighbours to find others by."""
    other = pick_event(graph, schedule, rng, below(rng, len(graph.trains)))
    draw, count = uniform(rng), 0
    if draw < 0.6:
        count = _add(graph, anchors, count, pick_event(graph, schedule, rng, train))
    return _add(graph, anchors, count, other) if draw > 0.4 else count


@inline
def _at_a_link(graph: Graph, schedule: Schedule, rng: Rng, anchors: Anchors) -> int:
    """Waits for a link or stops waiting, if it may be broken; and moves its trains, or not."""
    index, count = below(rng, len(graph.links)), 0
    link = graph.links[index]
    if link.break_cost < np.inf:
        toggle(schedule, index)
    for first, end in ((link.first_source, link.end_source), (link.first_target, link.end_target)):
        event = on_path(schedule, first, end)
        wake(schedule, event)
        if happens(rng, 0.5):
            entry = graph.trains[graph.operations[first].train].entry
            count = _add(graph, anchors, count, entry if event == NONE else event)
    return count


@inline
def _add(graph: Graph, anchors: Anchors, count: int, anchor: int) -> int:
    if anchor == NONE or has_train_of(graph, anchors, anchor):
        return count
    anchors[count] = anchor
    return count + 1
