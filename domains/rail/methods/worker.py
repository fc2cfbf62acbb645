"""One thread's share of the search."""

import numpy as np

from domains.rail.engine.annealing import anneal, change_schedule, new_annealer
from domains.rail.engine.loading import load
from domains.rail.engine.schedule import Schedule, plan_of
from domains.rail.methods.first_plan import Start
from domains.rail.methods.insertion import USUAL_PUSH_SECONDS, Inserter
from domains.rail.model.graph import Plan

HOT, COLD = 0.2, 0.01
"""Temperatures, as shares of what a usual conflict costs."""
ROUND_WORK = 200_000
"""About 30 ms."""
MOVE_LABELS = 20_000
SHUFFLED_PLACES = 4
"""How far a fresh start moves a train in the order of insertion."""


class RailWorker:
    def __init__(self, start: Start, number: int) -> None:
        run = start.run
        self._start, self._graph, self._heat = start, start.graph, run.parameters["heat"]
        self._router = start.new_router(start.graph, number + 1)
        self._annealer = new_annealer(start.graph, int(run.parameters["max_trains"]))
        self._random = np.random.default_rng([run.settings.seed, number])
        self._least_costs = start.outlook["base"][start.graph.trains["entry"]]
        schedule = load(start.graph, run.best)
        assert schedule, "The best plan came from a schedule."
        self._take(schedule)

    @property
    def cost(self) -> float:
        return float(self._annealer.course["cost"][0])

    @property
    def best_cost(self) -> float:
        return float(self._annealer.course["best_cost"][0])

    def advance(self, progress: float, moves: int) -> int:
        scale = self._router.style["scale"] = self._usual_conflict()
        self._router.style["budget"] = max(MOVE_LABELS, len(self._router.labels) // 20)
        return self._anneal(self._heat * scale * HOT * (COLD / HOT) ** progress, moves)

    def halt(self, halted: bool) -> None:
        self._annealer.course["halted"] = halted

    def plan(self) -> Plan:
        return plan_of(self._schedule)

    def best_plan(self) -> Plan:
        return self._annealer.best.copy()

    def adopt(self, plan: Plan) -> None:
        self._take(load(self._graph, plan) or self._schedule)

    def start_afresh(self) -> None:
        inserter = Inserter(self._graph, self._router)
        order = np.array(inserter.by_departure())
        places = np.arange(len(order)) + self._random.normal(0, SHUFFLED_PLACES, len(order))
        shuffled = order[np.argsort(places)].tolist()
        schedule = inserter.build(shuffled, USUAL_PUSH_SECONDS, 5, self._start.has_time)
        self._take(schedule or self._schedule)

    def _take(self, schedule: Schedule) -> None:
        self._schedule = schedule
        change_schedule(self._annealer)
        self._anneal(0.0, 0)

    def _anneal(self, temperature: float, moves: int) -> int:
        state = self._graph, self._schedule, self._router, self._annealer
        return anneal(*state, temperature, moves, ROUND_WORK)

    def _usual_conflict(self) -> float:
        """The cost beyond that of running alone, shared among the trains that bear it."""
        bearers = np.count_nonzero(self._schedule.journeys["cost"] > self._least_costs + 1e-6)
        return max(self.cost - float(self._least_costs.sum()), 0) / max(1, int(bearers))
