"""Neighbourhood selection: the trains of a move, and the order in which they are routed."""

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
from domains.rail.engine.timing import enqueue
from domains.rail.engine.undo_log import toggle
from domains.rail.model.graph import NONE, Graph
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, below, happens, uniform

# Probabilities of each choice, tuned on DISPLIB.
AT_A_LINK = 0.15
ANYWHERE = 0.1
AT_A_FEE = 0.15
"""The probability of a move at a fee. No wait would lead to a needless change of track."""
IN_THE_CHAIN = 0.5
"""The probability of a wait in the chain of causes behind a cost, and not the train's own."""
BOTH_TRAINS = 0.5
ONE_MORE_TRAIN = 0.25
IN_ORDER = 0.5
"""The probability of routing the waiting train first. Otherwise the order is random."""


@kernel
def select_trains(graph: Graph, schedule: Schedule, router: Router, anchors: Anchors) -> None:
    """Fills `anchors` with an event of each train to route again, in the order of routing."""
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
    """Selects a train that waits, the one that it waits for, or both. Returns how many."""
    rng, costly = router.rng, pick_costly_event(graph, schedule, router)
    train = int(graph.operations[costly].train)
    paid = pick_event(graph, schedule, rng, train, True)
    if paid != NONE and happens(rng, AT_A_FEE):
        return _add(graph, anchors, 0, paid)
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
    """Selects trains at random events, and returns how many.

    Some costs come with no wait: a cancelled train has no neighbours to find others by.
    """
    other = pick_event(graph, schedule, rng, below(rng, len(graph.trains)), False)
    draw, count = uniform(rng), 0
    if draw < 0.6:
        count = _add(graph, anchors, count, pick_event(graph, schedule, rng, train, False))
    return _add(graph, anchors, count, other) if draw > 0.4 else count


@inline
def _at_a_link(graph: Graph, schedule: Schedule, rng: Rng, anchors: Anchors) -> int:
    """Toggles a random link if it is breakable, selects some of its trains, and counts them."""
    index, count = below(rng, len(graph.links)), 0
    link = graph.links[index]
    if link.break_cost < np.inf:
        toggle(schedule, index)
    for first, end in ((link.first_source, link.end_source), (link.first_target, link.end_target)):
        event = on_path(schedule, first, end)
        enqueue(schedule, event)
        if happens(rng, 0.5):
            entry = graph.trains[graph.operations[first].train].entry
            count = _add(graph, anchors, count, entry if event == NONE else event)
    return count


@inline
def _add(graph: Graph, anchors: Anchors, count: int, anchor: int) -> int:
    """Adds an anchor unless its train has one, and returns the new count."""
    if anchor == NONE or has_train_of(graph, anchors, anchor):
        return count
    anchors[count] = anchor
    return count + 1
