"""One move: cut a few trains around a conflict, and route them again one after the other."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.conflicts import (
    pick_costly_event,
    pick_event,
    pick_neighbour,
    pick_own_wait,
    pick_wait,
    walk,
)
from domains.rail.engine.labels import Router
from domains.rail.engine.paths import cut
from domains.rail.engine.router import route
from domains.rail.engine.schedule import LAST_STAMP, Schedule, second, stamp
from domains.rail.engine.timing import settle
from domains.rail.model.graph import NONE, Graph
from recovery.kernels.chance import below, happens, log_uniform
from recovery.kernels.jit import inline, kernel

MOST_TRAINS = 8


class Mover(NamedTuple):
    anchors: NDArray[np.int64]
    """One event of each train in the move, near the conflict."""
    P: NDArray[np.float64]
    F: NDArray[np.int64]


@kernel
def try_move(graph: Graph, schedule: Schedule, router: Router, mover: Mover) -> bool:
    """False if the move leads to no schedule. Either way, the caller commits or undoes it."""
    P, F, dice = mover.P, mover.F, router.dice
    count = _choose_trains(graph, schedule, router, mover)
    back = int(log_uniform(dice, P[0], P[1]))
    forward = int(log_uniform(dice, P[2], P[3]))
    if happens(dice, P[4]):
        forward = 10000
    F[1] = count
    F[2] = int(np.log2(back))
    F[3] = min(9, int(np.log2(forward)))
    until = 0
    for position in range(count):
        anchor = mover.anchors[position]
        train = graph.operations[anchor].train
        tail = walk(schedule, anchor, forward)
        last = graph.trains[train].exit if tail == NONE else tail
        until = max(until, stamp(second(schedule.events[last].time) + int(P[5])))
        cut(graph, schedule, train, walk(schedule, anchor, -back), tail)
    F[4] = 0
    if happens(dice, P[6]):
        F[4] = 1
        if not settle(graph, schedule, until):
            return False
    for position in range(count):
        _choose_style(router, mover)
        train = graph.operations[mover.anchors[position]].train
        if not route(graph, schedule, router, train):
            F[8] = 1
            return False
        if not settle(graph, schedule, LAST_STAMP if position == count - 1 else until):
            F[8] = 2
            return False
    return True


@inline
def _choose_style(router: Router, mover: Mover) -> None:
    P, F, dice, style = mover.P, mover.F, router.dice, router.style[0]
    style.max_push = 0 if happens(dice, P[7]) else int(log_uniform(dice, P[8], P[9]))
    style.push_weight = log_uniform(dice, P[10], P[11])
    style.noise = style.haste * log_uniform(dice, P[12], P[13])
    F[5] = int(np.log2(style.max_push + 1))
    F[6] = int(np.log2(style.push_weight) + 8)
    F[7] = int(np.log10(style.noise / style.haste) + 2)


@inline
def _choose_trains(graph: Graph, schedule: Schedule, router: Router, mover: Mover) -> int:
    P, F, dice, anchors = mover.P, mover.F, router.dice, mover.anchors
    costly = pick_costly_event(graph, schedule, router)
    train = graph.operations[costly].train
    if happens(dice, P[14]):
        F[9] = 0
        wait = pick_wait(graph, schedule, dice, costly, P[15])
    else:
        F[9] = 1
        wait = pick_own_wait(graph, schedule, dice, train)
    count = 1
    if wait == NONE or happens(dice, P[16]):
        F[0] = 0
        if happens(dice, 0.5):
            train = below(dice, len(graph.trains))
        anchors[0] = pick_event(graph, schedule, dice, train)
    elif happens(dice, P[17]):
        F[0] = 1
        anchors[0] = wait
        count = _add_train(graph, schedule, anchors, count, schedule.events[wait].cause)
    elif happens(dice, P[18]):
        F[0] = 2
        anchors[0] = wait
    else:
        F[0] = 3
        anchors[0] = wait
        count = _add_train(graph, schedule, anchors, 0, schedule.events[wait].cause)
        count = 1
    while count < MOST_TRAINS and happens(dice, P[19]):
        near = pick_neighbour(graph, schedule, dice, anchors[below(dice, count)])
        count = _add_train(graph, schedule, anchors, count, near)
    for position in range(1 if happens(dice, P[20]) else 0, count):
        other = position + below(dice, count - position)
        anchors[position], anchors[other] = anchors[other], anchors[position]
    return count


@inline
def _add_train(
    graph: Graph, schedule: Schedule, anchors: NDArray[np.int64], count: int, anchor: int
) -> int:
    if anchor == NONE or schedule.events[anchor].time == NONE:
        return count
    for position in range(count):
        if graph.operations[anchors[position]].train == graph.operations[anchor].train:
            return count
    anchors[count] = anchor
    return count + 1
