"""One thread's share of the search."""

import numpy as np

from domains.air.engine.annealing import anneal, new_annealer
from domains.air.methods.first_plan import Start
from domains.air.methods.planner import Planner
from domains.air.model.network import OPEN, Network
from domains.air.model.plan import Plan
from recovery.kernels.chance import new_dice

MOVES_PER_FLIGHT = 4000
"""In the first cooling cycle."""
ROUND_WORK = 5_000_000
"""About 30 ms."""


class AirWorker:
    def __init__(self, start: Start, number: int) -> None:
        self._start, self._network = start, start.network
        self._dice = new_dice(start.run.settings.seed, number + 1)
        self._scale = start.run.parameters["heat"] * usual_stake(start.network)
        self._annealer = new_annealer()
        self._first = self._best = start.run.best
        self.adopt(self._first)
        self.best_cost = self.cost
        self.advance(0.0, 0)

    @property
    def cost(self) -> float:
        return self._planner.cost

    def cycle_moves(self) -> int:
        flights = np.count_nonzero(self._network.flights["status"] == OPEN)
        return MOVES_PER_FLIGHT * (1 + int(flights))

    def advance(self, temperature: float, moves: int) -> int:
        planner = self._planner
        state = self._network, planner.schedule, planner.drafts, planner.desk, self._annealer
        made = anneal(*state, self._scale * temperature, moves, ROUND_WORK)
        if self.cost < self.best_cost - 1e-3:
            self._best, self.best_cost = self.plan(), self.cost
        return made

    def halt(self, halted: bool) -> None:
        self._annealer.course["halted"] = halted

    def plan(self) -> Plan:
        return self._planner.plan()

    def best_plan(self) -> Plan:
        return self._best

    def adopt(self, plan: Plan) -> None:
        may_create = self._start.may_create
        self._planner = Planner.of(self._network, plan, self._dice, may_create=may_create)
        self._annealer.course["next_survey"] = 0

    def start_afresh(self) -> None:
        self.adopt(self._first)


def usual_stake(network: Network) -> float:
    """What a usual move wins or loses: the cost of a few passengers."""
    return 1000.0
