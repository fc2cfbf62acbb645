"""Simulated annealing over moves, with a copy of the best plan that it has passed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from domains.rail.engine.conflicts import Anchors
from domains.rail.engine.costs import total_cost
from domains.rail.engine.labels import Router
from domains.rail.engine.moves import try_move
from domains.rail.engine.schedule import Schedule
from domains.rail.engine.undo_log import commit, undo
from domains.rail.model.graph import Graph, Plan
from recovery.kernels.accepted_moves import SUBJECTS, AcceptedMoves, begin_move, recommend
from recovery.kernels.jit import Records, entry, inline, record
from recovery.kernels.rng import uniform

CEILING = 1.0
"""A move is given up once it is this many times `scale` beyond being accepted."""
WORK_OF_A_MOVE = 20

PROGRESS = record(cost=np.float64, best_cost=np.float64, stale=np.int64, halted=np.bool_)


class Annealer(NamedTuple):
    """One worker's annealing: its costs, the best plan that it has passed, and its moves."""

    progress: Records
    anchors: Anchors
    best: Plan
    stale: NDArray[np.int32]
    """The events in which `best` may differ from the schedule."""
    is_stale: NDArray[np.bool_]
    accepted: AcceptedMoves


def new_annealer(graph: Graph, accepted: AcceptedMoves) -> Annealer:
    count = len(graph.operations)
    return Annealer(
        progress=np.array([(np.inf, np.inf, 0, False)], PROGRESS),
        anchors=np.zeros(SUBJECTS, np.int64),
        best=np.zeros(count, np.int64),
        stale=np.zeros(count, np.int32),
        is_stale=np.zeros(count, np.bool_),
        accepted=accepted,
    )


def mark_all_stale(annealer: Annealer) -> None:
    """Marks every event as stale. Call it before the annealer goes on with another schedule."""
    annealer.stale[:] = np.arange(len(annealer.stale))
    annealer.is_stale[:] = True
    annealer.progress["stale"] = len(annealer.stale)


@entry
def anneal(
    graph: Graph,
    schedule: Schedule,
    router: Router,
    annealer: Annealer,
    temperature: float,
    moves: int,
    work: int,
) -> int:
    """Anneals for so many moves or so much work, or until halted. Returns the moves made."""
    progress, last_work = annealer.progress[0], schedule.totals[0].work + work
    _record_cost(schedule, annealer, total_cost(graph, schedule))
    for move in range(moves):
        if progress.halted or schedule.totals[0].work >= last_work:
            return move
        schedule.totals[0].work += WORK_OF_A_MOVE
        begin_move(annealer.accepted, router.rng)
        limit = progress.cost - temperature * math.log(1 - uniform(router.rng))
        ceiling = limit + CEILING * router.settings[0].scale
        is_whole = try_move(graph, schedule, router, annealer.anchors, annealer.accepted, ceiling)
        cost = total_cost(graph, schedule) if is_whole else math.inf
        if cost <= limit:
            if abs(cost - progress.cost) > 1e-6:
                recommend(annealer.accepted)
            _mark_stale(schedule, annealer)
            commit(schedule)
            _record_cost(schedule, annealer, cost)
        else:
            undo(graph, schedule)
    return moves


@inline
def _mark_stale(schedule: Schedule, annealer: Annealer) -> None:
    """Notes the events that an accepted move has changed."""
    for index in range(schedule.totals[0].logged_events):
        operation = schedule.event_log[index].operation
        if not annealer.is_stale[operation]:
            annealer.is_stale[operation] = True
            annealer.stale[annealer.progress[0].stale] = operation
            annealer.progress[0].stale += 1


@inline
def _record_cost(schedule: Schedule, annealer: Annealer, cost: float) -> None:
    """Records the schedule's cost, and copies its times if it is the best so far."""
    progress = annealer.progress[0]
    progress.cost = cost
    # The margin keeps rounding errors in the running sum from passing for progress.
    if cost + 1e-7 + 1e-10 * cost < progress.best_cost:
        progress.best_cost = cost
        for index in range(progress.stale):
            operation = annealer.stale[index]
            annealer.best[operation] = schedule.events[operation].time
            annealer.is_stale[operation] = False
        progress.stale = 0
