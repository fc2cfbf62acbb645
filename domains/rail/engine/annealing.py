"""Simulated annealing over moves."""

import math

from domains.rail.engine.costs import total_cost
from domains.rail.engine.labels import Router
from domains.rail.engine.moves import Mover, try_move
from domains.rail.engine.schedule import Schedule
from domains.rail.engine.trail import commit, undo
from domains.rail.model.graph import Graph, Plan
from recovery.kernels.chance import uniform
from recovery.kernels.jit import entry


@entry
def anneal(graph: Graph, schedule: Schedule, router: Router, mover: Mover, work: int, temperature: float, best: float, stats) -> tuple[float, float, int]:
    cost = total_cost(graph, schedule)
    end = schedule.totals[0].work + work
    n = 0
    F = mover.F
    while schedule.totals[0].work < end:
        n += 1
        w = schedule.totals[0].work
        schedule.totals[0].work += 20
        F[8] = 0
        limit = cost - temperature * math.log(1 - uniform(router.dice))
        new = total_cost(graph, schedule) if try_move(graph, schedule, router, mover) else math.inf
        if new < math.inf:
            F[8] = 3 if new < cost else 4 if new == cost else 5 if new <= limit else 6
        for i in range(10):
            stats[i, F[i], 0] += 1
            stats[i, F[i], 1] += schedule.totals[0].work - w
            if new < cost:
                stats[i, F[i], 2] += 1
                stats[i, F[i], 3] += cost - new
        if new <= limit:
            commit(schedule)
            cost = new
            best = min(best, cost)
        else:
            undo(graph, schedule)
    return cost, best, n
