"""Choosing where to change a schedule: a wait that costs something, and the trains near it."""

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.labels import Router
from domains.rail.engine.schedule import LINKED, WAIT, Schedule
from domains.rail.engine.sequences import bookings_ahead, next_other_train
from domains.rail.model.graph import NONE, Graph
from domains.rail.model.stamps import second
from recovery.kernels.jit import inline, kernel
from recovery.kernels.rng import Rng, below, happens

Anchors = NDArray[np.int64]
"""One event of each train in a move, near the conflict, and then NONE."""

LONGEST_CHAIN = 2000
CHAIN_DECAY = 0.7
"""In a chain of causes, each wait is this much less likely than the one that it caused."""


@kernel
def pick_costly_event(graph: Graph, schedule: Schedule, router: Router) -> int:
    """An event of a train that costs more than it would alone, if a few draws find one."""
    train = 0
    for _ in range(20):
        train = below(router.rng, len(graph.trains))
        if schedule.journeys[train].cost > router.cost_to_go[graph.trains[train].entry].base + 1e-6:
            break
    chosen = operation = int(graph.trains[train].exit)
    total = 0.0
    while operation != NONE:
        cost = schedule.events[operation].cost
        total += cost
        if cost > 0 and happens(router.rng, cost / total):
            chosen = operation
        operation = schedule.events[operation].previous
    return chosen


@kernel
def pick_wait(schedule: Schedule, rng: Rng, operation: int) -> int:
    """One of the waits for another train in the chain of causes behind an event, or NONE."""
    chosen, total, weight = NONE, 0.0, 1.0
    for _ in range(LONGEST_CHAIN):
        event = schedule.events[operation]
        if event.reason == WAIT or event.reason == LINKED:
            total += weight
            if happens(rng, weight / total):
                chosen = operation
            weight *= CHAIN_DECAY
        if event.cause == NONE or schedule.events[event.cause].time == NONE or weight < 0.01:
            break
        operation = event.cause
    return chosen


@kernel
def pick_event(graph: Graph, schedule: Schedule, rng: Rng, train: int, with_fee: bool) -> int:
    """A random event on a train's path. `with_fee` takes only one that has a fee, or else NONE."""
    chosen, count, operation = NONE, 0, int(graph.trains[train].entry)
    while operation != NONE:
        if not with_fee or graph.operations[operation].fee > 0:
            count += 1
            if below(rng, count) == 0:
                chosen = operation
        operation = schedule.events[operation].next
    return chosen


@kernel
def pick_own_wait(graph: Graph, schedule: Schedule, rng: Rng, train: int) -> int:
    """One of the train's waits for another, the longer the likelier, or NONE."""
    chosen, total, operation = NONE, 0.0, int(graph.trains[train].entry)
    while operation != NONE:
        event = schedule.events[operation]
        if event.reason == WAIT or event.reason == LINKED:
            ready = graph.operations[operation].earliest
            if event.previous != NONE:
                since = second(schedule.events[event.previous].time)
                ready = max(ready, since + graph.operations[event.previous].min_duration)
            wait = 1.0 + max(0, second(event.time) - ready)
            total += wait
            if happens(rng, wait / total):
                chosen = operation
        operation = event.next
    return chosen


@kernel
def pick_neighbour(graph: Graph, schedule: Schedule, rng: Rng, operation: int) -> int:
    """An event of the train before or after this one on a resource nearby, or NONE."""
    operation = walk(schedule, operation, below(rng, 7) - 3)
    if operation == NONE:
        return NONE
    row = graph.operations[operation]
    if row.first_use == row.end_use:
        return NONE
    use = row.first_use + below(rng, row.end_use - row.first_use)
    resource, slot = graph.uses[use].resource, schedule.slots[use]
    if happens(rng, 0.5):
        for ahead in bookings_ahead(schedule, resource, slot, row.train):
            return int(schedule.bookings[ahead].operation)
        return NONE
    slot = next_other_train(schedule, resource, slot, row.train)
    return (
        int(schedule.bookings[slot].operation) if slot < schedule.sequences[resource].end else NONE
    )


@kernel
def pick_pushed(graph: Graph, schedule: Schedule, rng: Rng, moved: Anchors) -> int:
    """An event that one of the move's trains has newly held up, the longer the likelier."""
    chosen, total = NONE, 0.0
    for index in range(schedule.totals[0].logged_events):
        old = schedule.event_log[index]
        event = schedule.events[old.operation]
        if event.reason != WAIT or event.cause == old.cause or not NONE < old.time < event.time:
            continue
        is_pushed = has_train_of(graph, moved, event.cause)
        if is_pushed and not has_train_of(graph, moved, old.operation):
            push = second(event.time) - second(old.time) + 1.0
            total += push
            if happens(rng, push / total):
                chosen = old.operation
    return chosen


@inline
def has_train_of(graph: Graph, anchors: Anchors, operation: int) -> bool:
    """Whether one of the anchors belongs to the operation's train."""
    for anchor in anchors:
        if anchor != NONE and graph.operations[anchor].train == graph.operations[operation].train:
            return True
    return False


@inline
def walk(schedule: Schedule, operation: int, steps: int) -> int:
    """The event so many steps further on the path, or back; NONE beyond its ends."""
    for _ in range(abs(steps)):
        if operation == NONE:
            break
        event = schedule.events[operation]
        operation = event.next if steps > 0 else event.previous
    return operation
